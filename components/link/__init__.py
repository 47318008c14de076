"""The address bar's format, which holds the whole state of the page."""
