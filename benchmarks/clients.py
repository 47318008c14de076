"""Many people dragging at once. Like the page, each has one request in flight."""

import asyncio
import random
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field

import aiohttp
import numpy as np

#: From a client's number and its count of updates so far, the body to post.
Update = Callable[[int, int], bytes]


@dataclass
class Load:
    seconds: float
    #: Of each good reply, in milliseconds since its update was due, not since it was sent.
    delays: list[float] = field(default_factory=list)
    errors: int = 0
    received: int = 0

    @property
    def rate(self) -> float:
        return len(self.delays) / self.seconds

    @property
    def p95(self) -> float:
        return float(np.percentile(self.delays, 95))


def drive(
    url: str, update: Update, clients: int, seconds: float, each: float | None, tries: int = 1
) -> Load:
    """`each` is a client's updates a second; with `None`, as many as it is answered."""
    load = Load(seconds)

    async def post(session: aiohttp.ClientSession, data: bytes) -> bytes | None:
        for _try in range(tries):
            with suppress(aiohttp.ClientError):
                async with session.post(url, data=data) as response:
                    if response.status == 200:
                        return await response.read()
        return None

    async def client(session: aiohttp.ClientSession, number: int, began: float) -> None:
        due = began + random.Random(number).random() / (each or 5)
        for count in range(10**9):
            if due >= began + seconds or time.perf_counter() >= began + seconds + 2:
                return
            await asyncio.sleep(due - time.perf_counter())
            body = await post(session, update(number, count))
            now = time.perf_counter()
            load.errors += body is None
            load.received += len(body or b"")
            load.delays += [1000 * (now - due)] if body else []
            due = due + 1 / each if each else now

    async def everyone() -> None:
        headers = {"Content-Type": "application/json", "Accept-Encoding": "gzip"}
        async with aiohttp.ClientSession(headers=headers, auto_decompress=False) as session:
            began = time.perf_counter()
            await asyncio.gather(*(client(session, each, began) for each in range(clients)))
            load.seconds = max(time.perf_counter() - began, seconds)

    asyncio.run(everyone())
    return load
