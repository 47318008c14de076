"""What Dash's managers lack: turns, a bounded line, a worker's loss noticed, and a safe cancel.

A job has a ticket in the line. The page renews that each time it asks after the job, and the
worker as it works; if either falls silent, the job is over. So no process is ever killed by a
number that came from a browser.
"""

import hashlib
import json
import re
import threading
from abc import abstractmethod
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from dash.background_callback.managers import BaseBackgroundCallbackManager
from dash.exceptions import PreventUpdate
from flask import after_this_request, request
from werkzeug.exceptions import HTTPException, ServiceUnavailable, TooManyRequests

from models import _

from ..cores import usable_cores
from ..logs import log
from ..refusals import DiskFull, refuse_request
from .line import LEASE, LONGEST_WAIT, MOST_AT_ONCE, MOST_WAITING, RESULT_KEPT, WANTED, Line
from .store import Store

__all__ = ["LEASE", "LONGEST_WAIT", "MOST_WAITING", "RESULT_KEPT", "WORKER", "Jobs"]

WORKER = "epidial-worker"
BEAT = 0.3
# A page asks four times a second. Writing down each would keep the store busy.
_NOTED_EVERY = 5
_ID = re.compile("[0-9a-f]{64}")
#: In place of a result.
_FAULT, _NO_ROOM = "fault", "no room"

Progress = Callable[[float], None]


def jobs_at_once() -> int:
    """More than one visitor may have, so that the next visitor's starts at once."""
    return max(usable_cores(), MOST_AT_ONCE + 1)


class Jobs(BaseBackgroundCallbackManager):
    """A job's id is its result's key."""

    def __init__(self, store: Store) -> None:
        self.store = store
        super().__init__(cache_by=None)

    @abstractmethod
    def work(self) -> None:
        """Be a worker, until told to stop."""

    @abstractmethod
    def _has_worker(self) -> bool:
        """Whether there is one, or one can be started."""

    @abstractmethod
    def _call_worker(self, line: Line) -> None:
        """See that a worker comes for the job that is due."""

    def start_upkeep(self) -> None:
        """For each process that is about to answer requests."""

    def check_room(self) -> None:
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

    def get_or_create_signing_secret(self, generate: Any) -> bytes:
        """An id is itself 128 random bits, and nothing else is looked up. So its signature adds
        nothing, and the page need not wait for the store to fetch a secret."""
        return b"epidial"

    def make_job_fn(self, fn: Any, progress: Any, key: Any = None) -> Any:
        return fn

    def call_job_fn(self, key: str, job_fn: Any, args: Any, context: Any) -> str:
        name = next(name for name, each in self.func_registry.items() if each is job_fn)
        try:
            # Without Dash's context, which holds the request's address and headers.
            self._submit(key, json.dumps([name, args]).encode())
        except HTTPException as error:
            # Dash would print it, and answer with a 200 that gives no reason.
            refusal = refuse_request(error)
            after_this_request(lambda _response: refusal)
        return key

    def _submit(self, job: str, order: bytes) -> None:
        visitor = _visitor()
        self.store.put(_order_of(job), order, WANTED)
        if turned_away := self.store.change_line(lambda line: line.join(job, visitor)):
            self.store.delete(_order_of(turned_away))
        if turned_away == job:
            raise TooManyRequests(_("Too much work is waiting already. Try again in a minute."))
        self._call_worker(self.store.line())

    def job_running(self, job: str) -> bool:
        if not _ID.fullmatch(job):
            return False
        line = self.store.line()
        if ticket := line.tickets.get(job):
            if line.now - ticket.asked_at > _NOTED_EVERY:
                self.store.change_line(lambda line: line.note_asked(job))
                self.store.renew(_order_of(job), WANTED)
            self._call_worker(line)
            if self._has_worker():
                return True
            self.terminate_job(job)
        # It may have ended since Dash looked for its result.
        return self.result_ready(job)

    def terminate_job(self, job: str | None) -> None:
        if job and _ID.fullmatch(job):
            self.store.change_line(lambda line: line.leave(job))
            self.store.delete(_order_of(job))
            self.store.delete(job)

    def get_progress(self, key: str) -> list[float] | None:
        ticket = self.store.line().tickets.get(key)
        return [ticket.share] if ticket and ticket.worked_at is not None else None

    def get_updated_props(self, key: str | None) -> dict[str, Any]:
        """A waiting job's place in line, which the page gets as `sideUpdate`."""
        line = self.store.line()
        place = line.place_of(key or "")
        # Alone in the line, it waits only for the worker to start.
        if place is None or len(line.tickets) == 1:
            return {}
        message = _("Waiting for a turn: number {place} in line.", place=place)
        return {"line": {"place": place, "message": message}}

    def result_ready(self, key: str) -> bool:
        return self.store.get(key) is not None

    def get_result(self, key: str, job: str | None) -> Any:
        kept = self.store.get(key) if _ID.fullmatch(key) else None
        if kept is None:
            return self.UNDEFINED
        self.store.delete(key)
        try:
            result = json.loads(kept)
        except ValueError:
            return self.UNDEFINED
        if result == _NO_ROOM:
            raise DiskFull
        if result == _FAULT:
            return {"background_callback_error": {"msg": "see the worker's log", "tb": ""}}
        return result

    def _carry_out(self, job: str) -> None:
        """For a job that was taken from the line. One that leaves no result counts as lost."""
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
            function = self.func_registry[name]
        except (ValueError, KeyError):  # damaged, or from another release
            return None
        try:
            return json.dumps(self._watch(job, lambda tell: function(tell, *arguments))).encode()
        except PreventUpdate:
            return None
        except Exception:
            log.exception("A job failed")
            return json.dumps(_FAULT)

    def _watch(self, job: str, work: Callable[[Progress], Any]) -> Any:
        """From a thread, since one step of the work may be longer than a lease."""
        done, is_over = 0.0, threading.Event()

        def report(share: float) -> None:
            nonlocal done
            done = float(share)
            if is_over.is_set():
                raise PreventUpdate

        def beat() -> None:
            while not is_over.wait(BEAT):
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
    """By the name that the page made up, since a whole class may share one address."""
    name = request.args.get("visitor") or request.headers.get("X-Forwarded-For")
    return hashlib.blake2s(ascii(name or request.remote_addr).encode(), digest_size=8).hexdigest()
