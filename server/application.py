"""The Flask application."""

from flask import Flask

import models

from .api import api
from .refusals import MAX_BODY_BYTES, register_refusals


def create_server() -> Flask:
    """A server whose models are ready, so that its first request is as fast as any."""
    models.warm_up()
    server = Flask("epidial", static_folder=None)
    server.config["MAX_CONTENT_LENGTH"] = MAX_BODY_BYTES
    server.register_blueprint(api)
    register_refusals(server)
    return server
