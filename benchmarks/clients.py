"""Many people dragging at once. Like the page, each has one request in flight."""

import asyncio
import random
import time
from collections.abc import Callable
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


def drive(url: str, update: Update, clients: int, seconds: float, each: float | None) -> Load:
    """`each` is a client's updates a second; with `None`, as many as it is answered."""
    load = Load(seconds)

    async def client(session: aiohttp.ClientSession, number: int, began: float) -> None:
        due = began + random.Random(number).random() / (each or 5)
        for count in range(10**9):
            if due >= began + seconds or time.perf_counter() >= began + seconds + 2:
                return
            await asyncio.sleep(due - time.perf_counter())
            try:
                async with session.post(url, data=update(number, count)) as response:
                    body = await response.read()
                is_good = response.status == 200
            except aiohttp.ClientError:
                body, is_good = b"", False
            now = time.perf_counter()
            load.errors += not is_good
            load.received += len(body)
            load.delays += [1000 * (now - due)] if is_good else []
            due = due + 1 / each if each else now

    async def everyone() -> None:
        headers = {"Content-Type": "application/json", "Accept-Encoding": "gzip"}
        async with aiohttp.ClientSession(headers=headers, auto_decompress=False) as session:
            began = time.perf_counter()
            await asyncio.gather(*(client(session, each, began) for each in range(clients)))
            load.seconds = max(time.perf_counter() - began, seconds)

    asyncio.run(everyone())
    return load
