"""Each request is answered in its own language: `?lang=`, or else the browser's."""

from collections.abc import Iterable
from functools import lru_cache
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug.http import parse_accept_header

import models
from components import language_named_in

_LONGEST_HEADER = 200


def in_readers_language(application: WSGIApplication) -> WSGIApplication:
    """Wrap an application so that each request runs in the language that it asks for."""

    def serve(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        named = language_named_in(environ.get("QUERY_STRING", ""))
        accepted = environ.get("HTTP_ACCEPT_LANGUAGE", "")[:_LONGEST_HEADER]
        with models.use_language(named or _best_of(accepted)):
            return application(environ, start_response)

    return serve


@lru_cache(maxsize=256)
def _best_of(header: str) -> str:
    return models.match_language(*(tag for tag, quality in parse_accept_header(header) if quality))
