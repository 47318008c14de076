"""The default: a line in diskcache, and one worker process that the first job starts.

Dash's own manager forks the server for each job. A fork of a threaded server inherits whatever
locks its other threads hold, and can then wait on one for ever.
"""

import atexit
import itertools
import os
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil  # type: ignore[import-untyped]
from werkzeug.exceptions import HTTPException

import models

from ..process.folders import is_running, remove_abandoned, remove_folder, temporary_folder
from ..process.logs import log
from ..process.signals import stop_signal
from .disk_store import DiskStore
from .line import LEASE, Line
from .manager import WORKER, Jobs, jobs_at_once

#: Tells a worker which process it must not outlive.
_SERVER = "SERVER_OF_EPIDIAL_WORKER"
#: How many workers in a row have been started, and have not come up.
_STARTS, _MOST_STARTS, _REST = "epidial-starts", 3, 60
_IDLE, _SWEPT_EVERY = 0.05, 2
# Long enough for a worker that must first compile the kernel.
_STARTING = 300


class DiskJobs(Jobs):
    """Runs jobs on the threads of one worker process, which it starts and replaces as needed."""

    store: DiskStore

    def __init__(self, folder: Path | None) -> None:
        super().__init__(DiskStore(folder or temporary_folder("jobs")))
        #: Gunicorn's workers inherit this, and may end long before the server does.
        self._server = int(os.environ.get(_SERVER) or os.getpid())
        self._worker: subprocess.Popen[bytes] | None = None
        self._swept_by: int | None = None
        atexit.register(self._clear_up)

    def start_upkeep(self) -> None:
        """Start deleting what has expired. The server and its worker both do: either may die."""
        if self._swept_by == os.getpid():
            return
        self._swept_by = os.getpid()
        threading.Thread(target=self._sweep, name="sweeper", daemon=True).start()

    def _sweep(self) -> None:
        was_failing = False
        for count in itertools.count():
            if count % 15 == 0:
                remove_abandoned(self.store.folder)
            try:
                self.store.sweep()
                was_failing = False
            except HTTPException as fault:
                if not was_failing:
                    log.error(fault.description)
                was_failing = True
            time.sleep(_SWEPT_EVERY)

    def work(self) -> None:
        """Take each job that is due, until told to stop or the server has ended."""
        # It watches the server's process, not a pipe from it: on Windows, while a thread waits on
        # standard input, SciPy cannot load (github.com/numpy/numpy/issues/24290).
        if hasattr(os, "nice"):
            os.nice(10)  # sliders first
        stop, places, leased_at = stop_signal(), jobs_at_once(), -float(LEASE)
        running: list[threading.Thread] = []
        self.start_upkeep()
        while not stop.wait(_IDLE) and is_running(self._server):
            running = [each for each in running if each.is_alive()]
            with suppress(HTTPException):
                is_due = len(running) < places and self.store.line().due()
                # Before it takes a job too: a store that was made again knows of no worker.
                if is_due or time.monotonic() - leased_at > 1:
                    if not self.store.in_transaction(_renew_lease):
                        return
                    leased_at = time.monotonic()
                if is_due and (job := self.store.change_line(Line.take)):
                    thread = threading.Thread(target=self._carry_out, args=[job], daemon=True)
                    thread.start()
                    running.append(thread)

    def _has_worker(self) -> bool:
        return self.store.use(lambda cache: bool(_live_worker(cache)) or _may_start(cache))

    def _call_worker(self, line: Line) -> None:
        self.start_upkeep()
        if not self.store.use(_live_worker):
            self.store.in_transaction(self._replace_worker)

    def _replace_worker(self, cache: Any) -> None:
        if _live_worker(cache) or not _may_start(cache):
            return
        # Their pages start them again.
        self.store.change_line(Line.drop_running)
        cache.set(_STARTS, cache.get(_STARTS, "") + "|", expire=_REST)
        self._end_own_worker()
        try:
            self._worker = subprocess.Popen(
                [sys.executable, *_own_program(), "worker"],
                stdin=subprocess.DEVNULL,
                env=os.environ
                | {"EPIDIAL_JOB_FOLDER": str(self.store.folder), _SERVER: str(self._server)},
                start_new_session=True,
            )
        except OSError:
            log.exception("A worker for long work could not be started")
        else:
            cache.set(WORKER, str(self._worker.pid), expire=_STARTING)

    def _end_own_worker(self) -> None:
        if self._worker:
            self._worker.kill()
            self._worker.wait()
            self._worker = None

    def _clear_up(self) -> None:
        """End the worker and delete the store: by the server, or a process that outlives it."""
        if os.getpid() != self._server and is_running(self._server):
            return
        self._end_own_worker()
        with suppress(HTTPException, psutil.Error, OSError):
            pid = self.store.folder.is_dir() and self.store.use(_live_worker)
            if pid and pid != os.getpid():
                worker = psutil.Process(pid)
                # Another server is using this folder. A worker that is dying has no variables.
                if (given := worker.environ()) and given.get(_SERVER) != str(self._server):
                    return
                # A gunicorn worker started it, and it would make the store again.
                worker.kill()
        self.store.close()
        remove_folder(self.store.folder)


def _live_worker(cache: Any) -> int | None:
    pid = int(cache.get(WORKER) or 0)
    return pid if pid and is_running(pid) else None


def _may_start(cache: Any) -> bool:
    return len(cache.get(_STARTS, "")) < _MOST_STARTS


def _renew_lease(cache: Any) -> bool:
    """Record that this process is the worker. False if another has taken its place."""
    # On Windows, what the server started may be a launcher, and this process its child.
    if _live_worker(cache) not in (None, os.getpid(), os.getppid()):
        return False
    cache.set(WORKER, str(os.getpid()), expire=LEASE)
    cache.delete(_STARTS)
    return True


def _own_program() -> list[str]:
    is_installed = models.__name__ != "models"
    return ["-m", "epidial"] if is_installed else [str(Path(__file__).parents[2] / "app.py")]
