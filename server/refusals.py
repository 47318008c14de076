"""Every refusal in one shape: {"error": {"code", "field", "message"}}."""

from dash.exceptions import DependencyException
from flask import Flask, Response, g
from werkzeug.exceptions import HTTPException, NotFound, RequestEntityTooLarge

from models import InputError, _

from .json_io import json_response

MAX_BODY_BYTES = 5 * 1024 * 1024


def register_refusals(server: Flask) -> None:
    server.register_error_handler(InputError, _refuse_input)
    server.register_error_handler(HTTPException, _refuse_request)
    # Dash's errors for a script that it does not have.
    for unknown_file in (DependencyException, FileNotFoundError):
        server.register_error_handler(unknown_file, lambda _error: _refuse_request(NotFound()))
    server.register_error_handler(Exception, _own_fault)


def refusal(status: int, code: str, field: str | None, message: str) -> Response:
    return json_response({"error": {"code": code, "field": field, "message": message}}, status)


def _refuse_input(error: InputError) -> Response:
    status = 404 if error.code == "unknown_model" else 422
    return refusal(status, error.code, error.field and error.field[:200], error.message)


def _refuse_request(error: HTTPException) -> Response:
    message = error.description or error.name
    if isinstance(error, NotFound):
        message = _("There is nothing at this address.")
    if isinstance(error, RequestEntityTooLarge):
        message = _("The body is larger than the limit of {n} MB.", n=MAX_BODY_BYTES // 1024**2)
    return refusal(error.code or 400, error.name.lower().replace(" ", "_"), None, message)


def _own_fault(error: Exception) -> Response:
    # For the request's line in the log.
    g.fault = error
    message = _(
        "EpiDial failed on this request, through a fault of its own. Nothing is lost: undo your "
        "last change, and tell whoever runs this site."
    )
    return refusal(500, "internal_error", None, message)
