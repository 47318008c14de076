"""Every refusal in one shape: {"error": {"code", "field", "message"}}."""

import errno
import sqlite3
from contextlib import suppress

from dash.exceptions import DependencyException
from flask import Flask, Response, g, request
from werkzeug.exceptions import HTTPException, MethodNotAllowed, NotFound, RequestEntityTooLarge

from models import InputError, _

from .json_io import json_response

MAX_BODY_BYTES = 5 * 1024 * 1024
_MOST_DISCARDED = 64


class DiskFull(HTTPException):
    """The 507 for work that needs room on a full disk."""

    code = 507

    def __init__(self) -> None:
        super().__init__(
            _(
                "The server's disk is full, so this cannot be done now. Sliders still work, and "
                "nothing of yours is lost. Tell whoever runs this site."
            )
        )


def is_disk_full(error: BaseException | None) -> bool:
    """Whether an error from the system or SQLite means that there is no room to write."""
    if isinstance(error, sqlite3.Error):
        return getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_FULL
    return isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def register_refusals(server: Flask) -> None:
    """Limit a body's size, and turn every exception into a `refusal`."""
    # One byte more: a body sent in chunks is cut off at this length, not refused.
    server.config["MAX_CONTENT_LENGTH"] = MAX_BODY_BYTES + 1
    server.before_request(_read_within_limit)
    server.register_error_handler(RequestEntityTooLarge, _refuse_size)
    server.register_error_handler(InputError, _refuse_input)
    server.register_error_handler(HTTPException, refuse_request)
    # Dash's errors for a script that it does not have.
    for unknown_file in (DependencyException, FileNotFoundError):
        server.register_error_handler(unknown_file, lambda _error: refuse_request(NotFound()))
    server.register_error_handler(Exception, _own_fault)


def refusal(status: int, code: str, field: str | None, message: str, **more: object) -> Response:
    """The JSON response for an error. `more` adds fields to it."""
    error = {"code": code, "field": field, "message": message, **more}
    return json_response({"error": error}, status)


def _read_within_limit() -> None:
    if len(request.get_data()) > MAX_BODY_BYTES:
        raise RequestEntityTooLarge


def _refuse_size(_error: RequestEntityTooLarge) -> Response:
    message = _("The body is larger than the limit of {n} MB.", n=MAX_BODY_BYTES // 1024**2)
    response = refusal(413, "request_entity_too_large", None, message)
    stream = request.input_stream

    @response.call_on_close
    def discard_the_rest() -> None:
        """Most clients read no reply until they have sent all, and would see a broken pipe."""
        with suppress(OSError):
            for _megabyte in range(_MOST_DISCARDED):
                if not stream.read(1024**2):
                    return

    return response


def _refuse_input(error: InputError) -> Response:
    status = 404 if error.code == "unknown_model" else 422
    ways_out = {name: each for name in ("options", "sheets") if (each := getattr(error, name, 0))}
    return refusal(status, error.code, error.field and error.field[:200], error.message, **ways_out)


def refuse_request(error: HTTPException) -> Response:
    """The `refusal` for an HTTP error, whose code is the status's name."""
    message = error.description or error.name
    if isinstance(error, NotFound):
        message = _("There is nothing at this address.")
    elif isinstance(error, MethodNotAllowed):
        message = _("This address does not take that method.")
    return refusal(error.code or 400, error.name.lower().replace(" ", "_"), None, message)


def _own_fault(error: Exception) -> Response:
    # For the request's line in the log.
    g.fault = error
    if is_disk_full(error):
        return refuse_request(DiskFull())
    message = _(
        "EpiDial failed on this request, through a fault of its own. Nothing is lost: undo your "
        "last change, and tell whoever runs this site."
    )
    return refusal(500, "internal_error", None, message)
