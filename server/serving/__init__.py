"""The two WSGI servers: Waitress for `epidial`, and gunicorn for the container."""
