"""The job runner, with what Dash's own lack: turns, a bounded line and a safe cancel.

A job has a ticket in the line. The page renews that each time it asks after the job, and the
worker as it works; if either falls silent, the job is over. So no process is ever killed by a
number that came from a browser.
"""

import hashlib
import json
import re
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from flask import request
from werkzeug.exceptions import HTTPException, ServiceUnavailable, TooManyRequests

from models import _

from ..process.cores import usable_cores
from ..process.logs import log
from ..web.refusals import DiskFull
from .line import MOST_AT_ONCE, PAGE_LEASE, RESULT_KEPT, Line
from .store import Store

#: In the store for as long as a worker is alive.
WORKER = "epidial-worker"
# Seconds between a running job's reports.
_BEAT = 0.3
# A page asks four times a second. Writing down each would keep the store busy.
_NOTED_EVERY = 5
_ID = re.compile("[0-9a-f]{64}")
#: In place of a result.
_FAULT, _NO_ROOM = "fault", "no room"

Progress = Callable[[float], None]


def jobs_at_once() -> int:
    """How many jobs a worker runs: more than one visitor may, so that the next starts at once."""
    return max(usable_cores(), MOST_AT_ONCE + 1)


class _CancelledError(Exception):
    """Raised inside a job that nobody wants any more, when it next reports its progress."""


class Jobs(ABC):
    """Submits jobs, answers the page's questions about them, and in a worker carries them out.

    Dash reaches it through `BackgroundManager`, in components/dash_internals.py.
    """

    def __init__(self, store: Store) -> None:
        self.store = store
        #: By name. Each takes a function to report its progress to, then its own arguments.
        self.functions: dict[str, Callable[..., Any]] = {}

    @abstractmethod
    def work(self) -> None:
        """Be a worker, until told to stop."""

    @abstractmethod
    def _has_worker(self) -> bool:
        """Whether there is one, or one can be started."""

    @abstractmethod
    def _call_worker(self, line: Line) -> None:
        """See that a worker comes for the job that is due."""

    def start_upkeep(self) -> None:  # noqa: B027 (Redis needs none)
        """Start any housekeeping, in each process that is about to answer requests."""

    def check_room(self) -> None:
        """Raise a 503 unless there is a worker, or one can be started."""
        if not self._has_worker():
            raise ServiceUnavailable(
                _(
                    "No worker is running for long work, so this cannot start. Try again in a "
                    "minute, and tell whoever runs this site if it lasts."
                )
            )

    def check_health(self) -> None:
        """Raises the refusal that a job would meet, other than for a full line."""
        self.store.put("epidial-probe", b"?", 1)
        self.store.delete("epidial-probe")
        self.check_room()

    def submit(self, job: str, function: str, arguments: Any) -> None:
        """Put a call of one of the `functions` in line, under the id `job`. A full line refuses."""
        order = json.dumps([function, arguments]).encode()
        visitor = _visitor()
        self.store.put(_order_of(job), order, PAGE_LEASE)
        if turned_away := self.store.change_line(lambda line: line.join(job, visitor)):
            self.store.delete(_order_of(turned_away))
        if turned_away == job:
            raise TooManyRequests(_("Too much work is waiting already. Try again in a minute."))
        self._call_worker(self.store.line())

    def is_running(self, job: str) -> bool:
        """Whether a result may yet be taken. Asking renews the job's ticket."""
        if not _ID.fullmatch(job):
            return False
        line = self.store.line()
        if ticket := line.tickets.get(job):
            if line.now - ticket.asked_at > _NOTED_EVERY:
                self.store.change_line(lambda line: line.note_asked(job))
                self.store.renew(_order_of(job), PAGE_LEASE)
            self._call_worker(line)
            if self._has_worker():
                return True
            self.cancel(job)
        # It may have ended since its result was looked for.
        return self.store.get(job) is not None

    def cancel(self, job: str) -> None:
        """Take a job out of the line, and delete its order and any result."""
        if _ID.fullmatch(job):
            self.store.change_line(lambda line: line.leave(job))
            self.store.delete(_order_of(job))
            self.store.delete(job)

    def share_done(self, job: str) -> float | None:
        """From 0 to 1; `None` unless a worker has the job."""
        ticket = self.store.line().tickets.get(job)
        return ticket.share if ticket and ticket.worked_at is not None else None

    def place_in_line(self, job: str) -> dict[str, Any] | None:
        """A waiting job's `place`, and a `message` that tells it."""
        line = self.store.line()
        place = line.place_of(job)
        # Alone in the line, it waits only for the worker to start.
        if place is None or len(line.tickets) == 1:
            return None
        message = _("Waiting for a turn: number {place} in line.", place=place)
        return {"place": place, "message": message}

    def take_result(self, job: str) -> Any:
        """A finished job's result, which is given only once; else `None`. Raises if it failed."""
        kept = self.store.get(job) if _ID.fullmatch(job) else None
        if kept is None:
            return None
        self.store.delete(job)
        try:
            result = json.loads(kept)
        except ValueError:
            return None
        if result == _NO_ROOM:
            raise DiskFull
        if result == _FAULT:
            raise RuntimeError("A job failed: see the worker's log")
        return result

    def _carry_out(self, job: str) -> None:
        """Run a job taken from the line, and store its result. With none, it counts as lost."""
        with suppress(HTTPException):
            try:
                if result := self._result_of(job):
                    self.store.put(job, result, RESULT_KEPT)
            except DiskFull:
                self.store.put(job, json.dumps(_NO_ROOM), RESULT_KEPT)
            finally:
                self.store.change_line(lambda line: line.leave(job))

    def _result_of(self, job: str) -> str | bytes | None:
        order = self.store.get(_order_of(job))
        self.store.delete(_order_of(job))
        try:
            name, arguments = json.loads(order or "")
            function = self.functions[name]
        except (ValueError, KeyError):  # damaged, or from another release
            return None
        try:
            return json.dumps(self._watch(job, lambda tell: function(tell, *arguments))).encode()
        except _CancelledError:
            return None
        except Exception:
            log.exception("A job failed")
            return json.dumps(_FAULT)

    def _watch(self, job: str, work: Callable[[Progress], Any]) -> Any:
        """Do the work while a thread renews its lease, since one step may be longer than that."""
        done, is_over = 0.0, threading.Event()

        def report(share: float) -> None:
            nonlocal done
            done = float(share)
            if is_over.is_set():
                raise _CancelledError

        def beat() -> None:
            while not is_over.wait(_BEAT):
                # The store may be back before the lease runs out.
                with suppress(HTTPException):
                    if not self.store.change_line(lambda line: line.note_progress(job, done)):
                        is_over.set()

        beating = threading.Thread(target=beat, daemon=True)
        beating.start()
        try:
            result = work(report)
            report(1)
            return result
        finally:
            is_over.set()
            beating.join()


def _order_of(job: str) -> str:
    return f"{job}-order"


def _visitor() -> str:
    """A hash of who is asking: the name that the page made up, as a class may share one address."""
    name = request.args.get("visitor") or request.headers.get("X-Forwarded-For")
    return hashlib.blake2s(ascii(name or request.remote_addr).encode(), digest_size=8).hexdigest()
