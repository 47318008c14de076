"""Taking a scenario elsewhere: files, tables and the brief."""
