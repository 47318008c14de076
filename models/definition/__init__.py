"""A model file: its text, its schema, the checks on its meaning, and edits to it."""
