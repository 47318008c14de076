"""Gunicorn's workers."""

import os
import selectors
import tempfile
import time
from functools import partial
from typing import Any

from gunicorn.workers import gthread  # type: ignore[import-untyped]

from models import _


def heartbeat_folder() -> str:
    """A folder for the workers' heartbeat files.

    Gunicorn ends if it cannot make a worker's file there, so memory is safer than a disk.
    """
    if os.access("/dev/shm", os.W_OK):
        return "/dev/shm"
    try:
        return tempfile.gettempdir()
    except FileNotFoundError:
        message = _("Gunicorn needs a folder that it can write to. Name one in TMPDIR.")
        raise SystemExit(message) from None


class Worker(gthread.ThreadWorker):  # type: ignore[misc]
    """Gunicorn's threaded worker, but a connection takes no thread until it has a request."""

    def enqueue_req(self, conn: Any) -> None:
        """Give a connection a thread if it has sent something, and else set it aside.

        Browsers open spare connections. Gunicorn's own gives each a thread for five seconds, and
        only then sets it aside like this.
        """
        if conn.initialized or conn.data_ready:
            super().enqueue_req(conn)
            return
        conn.timeout = time.monotonic() + gthread.DEFAULT_WORKER_DATA_TIMEOUT
        self.pending_conns.append(conn)
        on_request = partial(self.on_pending_socket_readable, conn)
        self.poller.register(conn.sock, selectors.EVENT_READ, on_request)
