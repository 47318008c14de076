"""A store in Redis, which deletes each value on time by itself."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from kombu.exceptions import KombuError
from redis import RedisError
from werkzeug.exceptions import ServiceUnavailable

from models import _

from .line import PAGE_LEASE, Line
from .store import LINE, Outcome, Store

#: Seconds for which Redis is let be once it has failed to answer.
_REST = 3


class RedisStore(Store):
    """A `Store` in Redis, which replicas and their workers share."""

    def __init__(self, client: Any) -> None:
        self._client = client
        self._rests_until = 0.0

    @contextmanager
    def reached(self) -> Iterator[Any]:
        """Give the client, and turn its faults into a 503.

        After a slow fault it refuses at once for a few seconds: while Redis is silent, each request
        would hold a thread that the sliders need.
        """
        if (began := time.monotonic()) >= self._rests_until:
            try:
                yield self._client
                return
            except (RedisError, KombuError, OSError):
                if time.monotonic() - began > 1:
                    self._rests_until = time.monotonic() + _REST
        raise ServiceUnavailable(
            _(
                "Redis, which holds long work, is full or cannot be reached. Sliders still work. "
                "Try again in a minute, and tell whoever runs this site if it lasts."
            )
        )

    def put(self, name: str, value: str | bytes, seconds: int) -> None:
        """Store a value for `seconds`."""
        with self.reached() as redis:
            redis.set(name, value, ex=seconds)

    def get(self, name: str) -> bytes | None:
        """The value, or `None` if it is missing or has expired."""
        with self.reached() as redis:
            return redis.get(name)  # type: ignore[no-any-return]

    def renew(self, name: str, seconds: int) -> None:
        """Keep a value for `seconds` from now."""
        with self.reached() as redis:
            redis.expire(name, seconds)

    def delete(self, name: str) -> None:
        """Delete a value, if it is there."""
        with self.reached() as redis:
            redis.delete(name)

    def line(self) -> Line:
        """A copy of the waiting line, by Redis's clock."""
        with self.reached() as redis:
            return _read_line(redis)

    def change_line(self, change: Callable[[Line], Outcome]) -> Outcome:
        """Apply `change` to the line, again if another came between, and give its outcome."""

        def changed(pipeline: Any) -> Outcome:
            line = _read_line(pipeline)
            outcome = change(line)
            pipeline.multi()
            pipeline.set(LINE, line.text(), ex=PAGE_LEASE)
            return outcome

        with self.reached() as redis:
            outcome: Outcome = redis.transaction(changed, LINE, value_from_callable=True)
            return outcome


def _read_line(redis: Any) -> Line:
    """By Redis's clock, since those of replicas and workers may differ."""
    seconds, microseconds = redis.time()
    return Line.read(redis.get(LINE), seconds + microseconds / 1e6)
