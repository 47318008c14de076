"""Finding the table among a file's cells: its headings, its times and its counts."""
