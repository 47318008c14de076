"""The compiled core. It runs any model from a tape, so no model is ever compiled."""
