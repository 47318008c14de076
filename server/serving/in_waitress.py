"""Serving through Waitress, since gunicorn does not run on Windows."""

import logging
import socket
import threading
import time
from collections.abc import Sequence
from typing import Any

from flask import Flask
from waitress import create_server, wasyncore
from waitress.channel import HTTPChannel
from waitress.task import ThreadedTaskDispatcher

from ..process.open_files import most_connections
from ..web.kept_replies import KeptReplies, Key, file_key
from ..web.refusals import MAX_BODY_BYTES

_THREADS, _TICK = 4, 0.1
# Seconds of silence after which a connection may be closed for a newcomer: between requests,
# before the first, and in the middle of one.
_IDLE, _UNUSED, _STALLED = 0.25, 1, 10
_LONGEST_FAREWELL = 5


class _Dispatcher(ThreadedTaskDispatcher):  # type: ignore[misc]
    """Leaves a kept file to the main loop: handing it to a thread costs more than sending it."""

    def __init__(self, kept: KeptReplies) -> None:
        super().__init__()
        self.set_thread_count(_THREADS)
        self._kept = kept
        self._quick: list[Any] = []

    def add_task(self, connection: Any) -> None:
        asked = connection.requests[0]
        if not asked.error and self._kept.holds_file(_key(asked)):
            self._quick.append(connection)
        else:
            super().add_task(connection)

    def send_kept_files(self) -> None:
        while self._quick:
            connection = self._quick.pop()
            # Between requests sent in a row, Waitress may wait for the main loop to send a reply.
            if len(connection.requests) == 1 and not connection.total_outbufs_len:
                connection.service()
            else:
                super().add_task(connection)


class Waitress:
    """A Waitress server on sockets that are bound. It listens once made, and answers in `run`."""

    def __init__(self, application: Flask, sockets: Sequence[socket.socket]) -> None:
        # A page load asks for more files than there are threads, and a room may fill every
        # connection. Neither is cause for a warning.
        logging.getLogger("waitress").setLevel(logging.ERROR)
        self._limit = most_connections()
        self._open: dict[int, Any] = {}
        self._kept = KeptReplies(application)
        self._dispatcher = _Dispatcher(self._kept)
        create_server(
            self._kept,
            _dispatcher=self._dispatcher,
            map=self._open,
            sockets=[*sockets],
            connection_limit=self._limit,
            # In memory: the disk may be full, and a request may hold counts.
            inbuf_overflow=2 * MAX_BODY_BYTES,
            outbuf_overflow=1024**3,
            # Nothing trusts them, but /metrics must see that a request came through a proxy.
            clear_untrusted_proxy_headers=False,
        )

    def run(self, stop: threading.Event) -> None:
        """Serve until `stop` is set, and the requests in flight are answered."""
        while not stop.is_set():
            self._turn()
        deadline = time.monotonic() + _LONGEST_FAREWELL
        while time.monotonic() < deadline and any(map(_is_busy, self._connections())):
            self._turn()
        self._dispatcher.shutdown(timeout=1)
        wasyncore.close_all(self._open)

    def _turn(self) -> None:
        if len(self._open) >= self._limit:
            self._make_room()
        wasyncore.loop(_TICK, use_poll=True, map=self._open, count=1)
        self._dispatcher.send_kept_files()
        self._kept.forget_old()

    def _connections(self) -> list[Any]:
        return [each for each in [*self._open.values()] if isinstance(each, HTTPChannel)]

    def _make_room(self) -> None:
        """Close the stillest tenth. A browser keeps six, and opens another when it needs one."""
        now = time.time()
        stillest = sorted(self._connections(), key=lambda each: each.last_activity)
        idle = [
            each
            for each in stillest
            if not _is_busy(each) and now - each.last_activity > _patience(each)
        ]
        for each in idle[: self._limit // 10 + 1]:
            if not _has_spoken(each.socket):
                each.handle_close()


def _key(asked: Any) -> Key | None:
    return file_key(asked.command, asked.path, asked.query, asked.headers)


def _is_busy(connection: Any) -> bool:
    return bool(connection.requests or connection.total_outbufs_len)


def _patience(connection: Any) -> float:
    if connection.request:
        return _STALLED
    return _UNUSED if connection.last_activity == connection.creation_time else _IDLE


def _has_spoken(connection: socket.socket) -> bool:
    """Whether a request has come that is not yet read."""
    try:
        return bool(connection.recv(1, socket.MSG_PEEK))
    except OSError:
        return False
