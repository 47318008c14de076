"""The Dash app, the shell around the views, and each request from start to end."""
