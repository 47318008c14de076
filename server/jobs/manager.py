"""What Dash's managers lack: a bounded queue, a worker's loss noticed, and a safe way to cancel.

All three rest on leases, which are keys that expire. The page renews `wanted` each time it asks
after a job, and the job stops once that is gone. The job renews `alive`, and counts as lost
once that is gone. So no process is ever killed by a number that came from a browser.
"""

import re
import threading
from abc import abstractmethod
from collections.abc import Callable
from typing import Any

from dash.background_callback.managers import BaseBackgroundCallbackManager
from dash.exceptions import PreventUpdate
from werkzeug.exceptions import ServiceUnavailable, TooManyRequests

from models import _

MOST_WAITING = 60
WORKER = "epidial-worker"
# In seconds. These and a job's own time limit add up to less than the 15 minutes that we promise.
LONGEST_WAIT, RESULT_KEPT = 180, 120
LEASE, BEAT = 12, 0.3
# A hidden tab may ask only once a minute.
_WANTED = 90
_ID = re.compile("[0-9a-f]{64}")

Progress = Callable[[float], None]


class Jobs(BaseBackgroundCallbackManager):
    """Comes before one of Dash's managers among a class's bases. A job's id is its result's key."""

    @abstractmethod
    def work(self) -> None:
        """Be a worker, until told to stop."""

    @abstractmethod
    def _enqueue(self, job_fn: Any, arguments: list[Any]) -> None: ...

    @abstractmethod
    def _waiting(self) -> int: ...

    @abstractmethod
    def _has_worker(self) -> bool: ...

    @abstractmethod
    def _lease(self, name: str, seconds: float) -> None: ...

    @abstractmethod
    def _renew(self, name: str, seconds: float) -> bool:
        """Only if it is still held."""

    @abstractmethod
    def _holds(self, name: str) -> bool: ...

    @abstractmethod
    def _release(self, name: str) -> None: ...

    def check_room(self) -> None:
        if not self._has_worker():
            raise ServiceUnavailable(
                _(
                    "No worker is running for long work, so this cannot start. Try again in a "
                    "minute, and tell whoever runs this site if it lasts."
                )
            )
        if self._waiting() >= MOST_WAITING:
            raise TooManyRequests(_("Too much work is waiting already. Try again in a minute."))

    def get_or_create_signing_secret(self, generate: Any) -> bytes:
        """An id is itself 128 random bits, and nothing else is looked up. So its signature adds
        nothing, and the page need not wait for the store to fetch a secret."""
        return b"epidial"

    def make_job_fn(self, fn: Any, progress: Any, key: Any = None) -> Any:
        def watched(set_progress: Progress, job: str, *arguments: Any) -> Any:
            return self._watch(job, set_progress, lambda report: fn(report, *arguments))

        return super().make_job_fn(watched, progress, key)

    def call_job_fn(self, key: str, job_fn: Any, args: Any, context: Any) -> str:
        self._lease(f"{key}-wanted", _WANTED)
        self._lease(f"{key}-alive", LONGEST_WAIT)
        # Without Dash's context, which holds the request's address and headers.
        self._enqueue(job_fn, [key, self._make_progress_key(key), [key, *args], {}])
        return key

    def job_running(self, job: str) -> bool:
        return bool(
            _ID.fullmatch(job)
            and self._holds(f"{job}-alive")
            and self._renew(f"{job}-wanted", _WANTED)
            and self._has_worker()
        )

    def terminate_job(self, job: str | None) -> None:
        if job and _ID.fullmatch(job):
            self._release(f"{job}-wanted")

    def get_progress(self, key: str) -> Any:
        return super().get_progress(key) if _ID.fullmatch(key) else None

    def get_result(self, key: str, job: str | None) -> Any:
        return super().get_result(key, job) if _ID.fullmatch(key) else self.UNDEFINED

    def get_updated_props(self, key: str | None) -> dict[str, Any]:
        return {}

    def _watch(self, job: str, set_progress: Progress, work: Callable[[Progress], Any]) -> Any:
        """From a thread, since one step of the work may be longer than a lease."""
        done, is_over = 0.0, threading.Event()

        def report(share: float) -> None:
            nonlocal done
            done = float(share)
            if is_over.is_set():
                raise PreventUpdate

        def beat() -> None:
            try:
                while self._holds(f"{job}-wanted") and self._renew(f"{job}-alive", LEASE):
                    set_progress(done)
                    if is_over.wait(BEAT):
                        return
            finally:
                is_over.set()

        if not self._holds(f"{job}-wanted"):
            raise PreventUpdate
        beating = threading.Thread(target=beat, daemon=True)
        beating.start()
        try:
            return work(report)
        finally:
            is_over.set()
            beating.join()
