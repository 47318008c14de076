"""The web server beneath the page: the JSON API, health and the command line."""

from .application import create_server

__all__ = ["create_server"]
