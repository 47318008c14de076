"""Pictures of the model itself: its flow diagram, still or playing, and its equations."""
