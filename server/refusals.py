"""Every refusal in one shape: {"error": {"code", "field", "message"}}."""

from flask import Flask, Response
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from models import InputError, _

from .json_io import json_response

MAX_BODY_BYTES = 5 * 1024 * 1024


def register_refusals(server: Flask) -> None:
    server.register_error_handler(InputError, _refuse_input)
    server.register_error_handler(HTTPException, _refuse_request)


def refusal(status: int, code: str, field: str | None, message: str) -> Response:
    return json_response({"error": {"code": code, "field": field, "message": message}}, status)


def _refuse_input(error: InputError) -> Response:
    status = 404 if error.code == "unknown_model" else 422
    return refusal(status, error.code, error.field and error.field[:200], error.message)


def _refuse_request(error: HTTPException) -> Response:
    message = error.description or error.name
    if isinstance(error, RequestEntityTooLarge):
        message = _("The body is larger than the limit of {n} MB.", n=MAX_BODY_BYTES // 1024**2)
    return refusal(error.code or 400, error.name.lower().replace(" ", "_"), None, message)
