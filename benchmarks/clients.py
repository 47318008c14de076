"""Many people at once: opening the page, and dragging with one request in flight each."""

import asyncio
import random
import re
import time
from collections.abc import Callable
from contextlib import AsyncExitStack, suppress
from dataclasses import dataclass, field
from functools import partial

import aiohttp
import numpy as np

from tests.components.calls import ROUTE, call
from tests.harness import fetch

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


def open_page(url: str, browsers: int, at_once: bool) -> list[float]:
    """The seconds that each browser takes to get the page, its files and its first answer.

    Like a real one, each opens six connections and keeps them. Its cache is empty.
    """
    files = {*re.findall(r'"(/(?:assets|_dash-component-suites)/[^"]+)"', fetch(url).decode())}
    # The whole of Plotly comes later, for the 3-D chart.
    paths = [path for path in files if "package_data" not in path]
    paths += ["/_dash-layout", "/_dash-dependencies"]

    async def ask(session: aiohttp.ClientSession, path: str, body: object = None) -> None:
        send = partial(session.request, "POST" if body else "GET", url + path, json=body)
        try:
            response = await send()
        except (aiohttp.ServerDisconnectedError, aiohttp.ClientOSError):
            # So does a browser, when a connection that it kept turns out to be closed.
            response = await send()
        response.raise_for_status()
        await response.read()

    async def browse(session: aiohttp.ClientSession) -> float:
        began = time.perf_counter()
        await ask(session, "/")
        first_answer = ask(session, ROUTE, call({"link": ""}))
        await asyncio.gather(first_answer, *(ask(session, path) for path in paths))
        return time.perf_counter() - began

    async def everyone() -> list[float]:
        async with AsyncExitStack() as kept:
            sessions = [
                await kept.enter_async_context(
                    aiohttp.ClientSession(
                        connector=aiohttp.TCPConnector(limit=6, keepalive_timeout=300),
                        headers={"Accept-Encoding": "gzip"},
                        auto_decompress=False,
                    )
                )
                for _browser in range(browsers)
            ]
            if at_once:
                return await asyncio.gather(*map(browse, sessions))
            return [await browse(session) for session in sessions]

    return asyncio.run(everyone())
