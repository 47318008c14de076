"""Logs: one line of JSON for each event, with nothing in it that a user sent."""

import json
import logging
import sys
import traceback
from datetime import UTC, datetime
from pathlib import Path

from ..settings import Settings

log = logging.getLogger("epidial")


class JsonLines(logging.Formatter):
    """Formats each log record as one line of JSON."""

    def format(self, record: logging.LogRecord) -> str:
        """The time, level, event and fields, and for an error its type and place."""
        time = datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds")
        event = record.getMessage()
        # Gunicorn quotes the request line, and so the link, when it cannot read a request.
        for opening in ("Invalid request", "Error handling request"):
            event = opening if event.startswith(opening) else event
        line = {"time": time, "level": record.levelname.lower(), "event": event}
        line |= getattr(record, "fields", {})
        if record.exc_info and (error := record.exc_info[1]):
            return json.dumps(line | {"error": type(error).__name__, "at": _places(error)})
        return json.dumps(line)


def _places(error: BaseException) -> list[str]:
    """Where it was raised. Its message is left out, since that may quote a scenario."""
    return [
        f"{'/'.join(Path(frame.filename).parts[-2:])}:{frame.lineno}"
        for frame in traceback.extract_tb(error.__traceback__)
    ]


def log_request(fields: dict[str, object], fault: Exception | None) -> None:
    """Log a request: as an error if it met a `fault`, and else only if requests are logged."""
    if fault:
        log.error("request", extra={"fields": fields}, exc_info=fault)
    elif log.isEnabledFor(logging.INFO):
        # `log.info` would first search the stack for its caller, which nothing here prints.
        record = log.makeRecord(log.name, logging.INFO, "", 0, "request", (), None)
        record.fields = fields
        log.handle(record)


class _Output(logging.StreamHandler):  # type: ignore[type-arg]
    def handleError(self, record: logging.LogRecord) -> None:
        """A line that cannot be written, as on a full disk, is dropped without a traceback."""
        if not isinstance(sys.exception(), OSError):
            super().handleError(record)


def write_json_lines(logger: logging.Logger) -> None:
    """Send a logger's records to standard output as JSON, and nowhere else."""
    handler = _Output(sys.stdout)
    handler.setFormatter(JsonLines())
    logger.handlers, logger.propagate = [handler], False


def start_logs(settings: Settings) -> None:
    """Set up the log: every request, or in a terminal only errors, unless the settings choose."""
    write_json_lines(log)
    # In a terminal, a line for each step of a drag would bury the page's address.
    wanted = settings.log or ("errors" if sys.stdout is None or sys.stdout.isatty() else "requests")
    log.setLevel(logging.INFO if wanted == "requests" else logging.ERROR)
