"""A cache of whole replies: a room that opens one link asks for the same files all at once.

A file whose address changes with it is kept for good; the page and its first answer, for seconds.
"""

import io
import time
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

import orjson
from werkzeug.test import run_wsgi_app

from components import dash_internals

from .monitoring import RECORDERS_KEY

_MOST_BYTES, _MOST_REPLIES = 32 * 1024**2, 500
_SECONDS, _LONGEST_CALL = 3, 20_000
_FOLDERS = ("/assets/", dash_internals.LIBRARY_FOLDER)
_PAGE = ("/", *dash_internals.STARTUP_PATHS)
_CONDITIONS = ("RANGE", "IF_MATCH", "IF_NONE_MATCH", "IF_MODIFIED_SINCE", "IF_UNMODIFIED_SINCE")

Key = tuple[object, ...]


@dataclass(frozen=True)
class _Reply:
    headers: list[tuple[str, str]]
    body: bytes
    #: Logs and counts it once more, given the seconds that it took.
    record: Callable[[float], None]


def file_key(method: str, path: str, query: str, headers: Mapping[str, str]) -> Key | None:
    """The cache key of a plain request for a file; `None` for any other request.

    Headers are named as in WSGI, less the `HTTP_`.
    """
    is_file = method == "GET" and any(folder in path for folder in _FOLDERS)
    if not is_file or any(name in headers for name in _CONDITIONS):
        return None
    return path, query, headers.get("ACCEPT_ENCODING")


class KeptReplies:
    """A WSGI cache that stands before an application, and answers for it where it can."""

    def __init__(self, application: WSGIApplication) -> None:
        self._application = application
        self._files: dict[Key, _Reply] = {}
        self._recent: dict[Key, _Reply] = {}
        self._forgot_at = time.monotonic()

    def holds_file(self, key: Key | None) -> bool:
        """Whether the reply for this `file_key` is kept."""
        return key in self._files

    def forget_old(self) -> None:
        """Drop the kept pages and first answers, once every few seconds. Files stay."""
        if time.monotonic() - self._forgot_at > _SECONDS:
            self._recent, self._forgot_at = {}, time.monotonic()

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        """Answer from what is kept, or ask the application and keep its reply if that is safe."""
        began = time.perf_counter()
        sent = {name[5:]: value for name, value in environ.items() if name.startswith("HTTP_")}
        asked = environ["REQUEST_METHOD"], environ["PATH_INFO"], environ["QUERY_STRING"]
        kept, key = self._files, file_key(*asked, sent)
        if key is None and (call := _opening_call(environ)) is not None:
            varying = ("ACCEPT_ENCODING", "ACCEPT_LANGUAGE", "CONTENT_ENCODING")
            kept = self._recent
            key = (*asked, call, environ.get("CONTENT_TYPE"), *map(sent.get, varying))
        if key is None:
            return self._application(environ, start_response)
        if reply := kept.get(key):
            start_response("200 OK", reply.headers)
            reply.record(time.perf_counter() - began)
            return [reply.body]
        records: list[Callable[[float], None]] = []
        environ[RECORDERS_KEY] = records
        chunks, status, headers = run_wsgi_app(self._application, environ, buffered=True)
        body = b"".join(chunks)
        may_change = kept is self._files and "immutable" not in headers.get("Cache-Control", "")
        if records and status.startswith("200") and not may_change:
            undated = [(name, value) for name, value in headers if name != "Date"]
            _keep(kept, key, _Reply(undated, body, records[0]))
        start_response(status, [*headers])
        return [body]


def _keep(kept: dict[Key, _Reply], key: Key, reply: _Reply) -> None:
    """Keep a reply, within limits: a file has endless addresses, since any query may follow it."""
    sizes = [len(each.body) for each in [*kept.values()]]
    if len(sizes) >= _MOST_REPLIES or sum(sizes) > _MOST_BYTES:
        kept.clear()
    kept[key] = reply


def _opening_call(environ: WSGIEnvironment) -> bytes | None:
    """The body of a request that a page makes as it opens, unless that holds counts."""
    method, path = environ["REQUEST_METHOD"], environ["PATH_INFO"]
    if method == "GET":
        return b"" if path.endswith(_PAGE) else None
    size = int(environ.get("CONTENT_LENGTH") or 0)
    if not path.endswith(dash_internals.CALLBACK_PATH) or size > _LONGEST_CALL:
        return None
    body: bytes = environ["wsgi.input"].read(size)
    environ["wsgi.input"] = io.BytesIO(body)
    with suppress(ValueError, AttributeError):
        call = dash_internals.read_call(orjson.loads(body))
        if call and call.input == "request":
            return None if call.value.get("mounted") or call.value.get("cases") else body
    return None
