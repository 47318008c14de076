"""A store in Redis, which deletes each value on time by itself."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from kombu.exceptions import KombuError
from redis import RedisError
from werkzeug.exceptions import ServiceUnavailable

from models import _

from .line import WANTED, Line
from .store import LINE, Outcome, Store

#: Seconds for which Redis is let be once it has failed to answer.
_REST = 3


class RedisStore(Store):
    def __init__(self, client: Any) -> None:
        self._client = client
        self._rests_until = 0.0

    @contextmanager
    def reached(self) -> Iterator[Any]:
        """While Redis is silent, each request would hold a thread that the sliders need."""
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
        with self.reached() as redis:
            redis.set(name, value, ex=seconds)

    def get(self, name: str) -> bytes | None:
        with self.reached() as redis:
            return redis.get(name)  # type: ignore[no-any-return]

    def renew(self, name: str, seconds: int) -> None:
        with self.reached() as redis:
            redis.expire(name, seconds)

    def delete(self, name: str) -> None:
        with self.reached() as redis:
            redis.delete(name)

    def line(self) -> Line:
        with self.reached() as redis:
            return _read_line(redis)

    def change_line(self, change: Callable[[Line], Outcome]) -> Outcome:
        def changed(pipeline: Any) -> Outcome:
            line = _read_line(pipeline)
            outcome = change(line)
            pipeline.multi()
            pipeline.set(LINE, line.text(), ex=WANTED)
            return outcome

        with self.reached() as redis:
            outcome: Outcome = redis.transaction(changed, LINE, value_from_callable=True)
            return outcome


def _read_line(redis: Any) -> Line:
    """By Redis's clock, since those of replicas and workers may differ."""
    seconds, microseconds = redis.time()
    return Line.read(redis.get(LINE), seconds + microseconds / 1e6)
