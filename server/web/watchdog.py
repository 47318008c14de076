"""Ends a worker in which a request has outrun the time limit; gunicorn then starts another.

The time limit is checked between steps of work, so it cannot stop one step that never ends.
"""

import os
import threading
import time

from flask import Flask

from ..process.logs import log

_EXIT_STATUS = 70
#: By thread: when its request began.
_began: dict[int, float] = {}


def register_watch(server: Flask) -> None:
    """Note when each request begins and ends, for the watchdog."""

    @server.before_request
    def begin() -> None:
        _began[threading.get_ident()] = time.monotonic()

    @server.teardown_request
    def end(_error: BaseException | None) -> None:
        _began.pop(threading.get_ident(), None)


def start_watchdog(seconds: float) -> None:
    """Start the thread that ends this process once any request has run for `seconds`."""

    def watch() -> None:
        while all(time.monotonic() - began < seconds for began in [*_began.values()]):
            time.sleep(0.2)
        log.error("A request outran the time limit, so its worker is ended")
        os._exit(_EXIT_STATUS)

    threading.Thread(target=watch, name="watchdog", daemon=True).start()
