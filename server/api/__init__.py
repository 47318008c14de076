"""The JSON API: its routes, and its description for programs and for people."""
