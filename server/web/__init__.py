"""What every request gets: its language, headers, compression, metrics and form of refusal."""
