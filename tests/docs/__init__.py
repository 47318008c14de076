"""The docs: their links resolve, and their examples give what they show."""
