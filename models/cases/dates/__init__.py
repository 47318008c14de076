"""Reading dates: month names, the Buddhist era, the order of day and month, and periods.

`stamps.py` parses a file's cell, and `calendar_dates.py` settles a whole column of them. `typed.py`
reads one date that someone typed.
"""
