"""Compression and caching, so that a server with no proxy before it is quick too."""

import gzip
from functools import lru_cache
from pathlib import PurePosixPath

from flask import Flask, Response, request

from components import ASSETS, dash_internals

_YEAR, _HOUR = 365 * 24 * 3600, 3600
# A larger one would take seconds, and is most often a workbook, which is a zip file already.
_COMPRESSED_SIZES = range(500, 12_000_000)
# Python asks the system, and Windows's registry may say that a script is plain text.
_TYPES = {
    ".css": "text/css",
    ".js": "text/javascript",
    ".json": "application/json",
    ".map": "application/json",
    ".png": "image/png",
    ".svg": "image/svg+xml",
    ".txt": "text/plain",
    ".woff2": "font/woff2",
}


def register_delivery(server: Flask) -> None:
    """Give each response its Cache-Control, and gzip it if the browser takes that."""
    server.after_request(_deliver)


def _deliver(response: Response) -> Response:
    is_file = dash_internals.is_file_endpoint(request.endpoint or "") and response.status_code < 400
    if is_file and (kind := _TYPES.get(PurePosixPath(request.path).suffix)):
        response.mimetype = kind
    response.headers["Cache-Control"] = _cache_rule(response) if is_file else "no-cache"
    if response.status_code != 200 or response.mimetype == "font/woff2":
        return response
    response.headers.add(
        "Vary", "Accept-Encoding" if is_file else "Accept-Encoding, Accept-Language"
    )
    accepts = "Accept-Encoding" in request.headers and request.accept_encodings["gzip"]
    if accepts and (response.content_length or 0) in _COMPRESSED_SIZES:
        response.direct_passthrough = False
        # A file is worth compressing well, once; a reply is worth only the quickest level.
        body = response.get_data()
        response.set_data(_compressed_file(body) if is_file else gzip.compress(body, 1))
        response.content_encoding = "gzip"
        if tag := response.get_etag()[0]:
            response.set_etag(tag, weak=True)
    return response


@lru_cache(maxsize=48)
def _compressed_file(body: bytes) -> bytes:
    return gzip.compress(body, 6, mtime=0)


def _cache_rule(response: Response) -> str:
    """A file's Cache-Control: for good if its address changes with it, and else for an hour."""
    is_stamped = response.cache_control.max_age == _YEAR
    stamp = request.args.get(dash_internals.STAMP_KEY)
    if stamp is not None and (name := (request.view_args or {}).get("filename")):
        # During an upgrade, an old replica may be asked for the new file.
        if stamp != dash_internals.asset_stamp(ASSETS / name):
            return "no-store"
        is_stamped = True
    return f"public, max-age={_YEAR}, immutable" if is_stamped else f"public, max-age={_HOUR}"
