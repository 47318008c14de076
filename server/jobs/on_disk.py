"""The default: a queue in diskcache, and one worker process that the first job starts.

Dash's own manager forks the server for each job. A fork of a threaded server inherits whatever
locks its other threads hold, and can then wait on one for ever.
"""

import atexit
import os
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path
from typing import Any

import diskcache
from dash import DiskcacheManager

import models

from ..cores import usable_cores
from .manager import LEASE, LONGEST_WAIT, RESULT_KEPT, WORKER, Jobs

_QUEUE = "queue"
_IDLE = 0.05
# Long enough for a worker that must first compile the kernel.
_STARTING = 120


class DiskJobs(Jobs, DiskcacheManager):
    def __init__(self, folder: Path | None) -> None:
        self._worker: subprocess.Popen[bytes] | None = None
        # Each value in a file of its own, so that none lingers in the database's free pages.
        cache = diskcache.Cache(folder or _private_folder(), disk_min_file_size=0)
        # A connection must not pass through gunicorn's fork. Each use opens one again.
        cache.close()
        super().__init__(cache, expire=RESULT_KEPT)

    def work(self) -> None:
        if hasattr(os, "nice"):
            os.nice(10)  # sliders first
        threads = [threading.Thread(target=_wait_for_the_end_of_input, daemon=True)]
        threads += [
            threading.Thread(target=self._take_jobs, daemon=True)
            for _thread in range(max(usable_cores(), 2))
        ]
        for thread in threads:
            thread.start()
        try:
            while all(thread.is_alive() for thread in threads):
                self._lease(WORKER, LEASE)
                self.handle.expire()
                threads[0].join(1)
        finally:
            self.handle.clear()

    def _take_jobs(self) -> None:
        while True:
            _key, job = self.handle.pull(_QUEUE)
            if job is None:
                time.sleep(_IDLE)
            else:
                self.func_registry[job[0]](*job[1], expire=RESULT_KEPT)

    def _enqueue(self, job_fn: Any, arguments: list[Any]) -> None:
        name = next(name for name, each in self.func_registry.items() if each is job_fn)
        self.handle.push((name, arguments), _QUEUE, expire=LONGEST_WAIT)

    def _waiting(self) -> int:
        return sum(key.startswith(_QUEUE) for key in self.handle)

    def _has_worker(self) -> bool:
        """It starts one if need be. That ends with this process, which holds its input open."""
        if self._worker and self._worker.poll() is not None:
            self._worker = None
            self.handle.delete(WORKER)
            return False
        if self.handle.add(WORKER, True, expire=_STARTING):
            self._worker = subprocess.Popen(
                [sys.executable, *_own_program(), "worker"],
                stdin=subprocess.PIPE,
                env=os.environ | {"EPIDIAL_JOB_FOLDER": self.handle.directory},
                start_new_session=True,
            )
        return True

    def _lease(self, name: str, seconds: float) -> None:
        self.handle.set(name, 1, expire=seconds)

    def _renew(self, name: str, seconds: float) -> bool:
        return bool(self.handle.touch(name, seconds))

    def _release(self, name: str) -> None:
        self.handle.delete(name)

    def _holds(self, name: str) -> bool:
        return name in self.handle


def _wait_for_the_end_of_input() -> None:
    while os.read(0, 1024):
        pass


def _own_program() -> list[str]:
    is_installed = models.__name__ != "models"
    return ["-m", "epidial"] if is_installed else [str(Path(__file__).parents[2] / "app.py")]


def _private_folder() -> str:
    folder, maker = tempfile.mkdtemp(prefix="epidial-jobs-"), os.getpid()

    @atexit.register
    def remove() -> None:
        # Gunicorn's workers inherit this, and may end long before the server does.
        if os.getpid() == maker:
            shutil.rmtree(folder, ignore_errors=True)

    return folder
