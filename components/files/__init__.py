"""Saving and opening scenario files, and exporting results as CSV and Excel."""
