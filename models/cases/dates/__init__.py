"""Reading dates: month names, the Buddhist era, the order of day and month, and periods."""
