"""The files in which gunicorn's workers keep their metrics, for Prometheus's client to add up."""

import atexit
import os
import secrets
import threading
import time
from contextlib import suppress
from pathlib import Path

from prometheus_client import CollectorRegistry, generate_latest, multiprocess, values

from .folders import is_running, make_folder, remove_abandoned, remove_folder, temporary_folder

FOLDER_VARIABLE = "PROMETHEUS_MULTIPROC_DIR"
# Twice what the figures of every route take.
_SIZE = 256 * 1024
_CHECKED_EVERY = 1


def share_metrics() -> None:
    """Name a folder for the workers' metrics, to go at exit. Call it before the server forks."""
    if FOLDER_VARIABLE in os.environ:
        return
    folder, server = temporary_folder("metrics"), os.getpid()
    os.environ[FOLDER_VARIABLE] = str(folder)
    remove_abandoned(folder)

    @atexit.register
    def remove() -> None:
        # Its workers inherit this, and may end long before it does.
        if os.getpid() == server or not is_running(server):
            remove_folder(folder)


class MetricFiles:
    """This process's own files of metrics, which are written out in full before use.

    The client maps them into memory without taking their room on the disk, and so would end the
    process by SIGBUS once that is full.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._pid, self._name = 0, ""
        self._checked_at, self._are_ready = -float(_CHECKED_EVERY), False

    def are_ready(self) -> bool:
        """Whether metrics can be written. Files that have been deleted are made again."""
        if FOLDER_VARIABLE not in os.environ:
            return True
        with self._lock:
            if self._pid != os.getpid() or time.monotonic() - self._checked_at > _CHECKED_EVERY:
                self._are_ready = self._are_whole() or self._make()
                self._checked_at = time.monotonic()
            return self._are_ready

    def _paths(self, name: str) -> list[Path]:
        return [
            Path(os.environ[FOLDER_VARIABLE], f"{kind}_{name}.db")
            for kind in ("counter", "histogram")
        ]

    def _are_whole(self) -> bool:
        with suppress(OSError):
            if self._pid == os.getpid():
                return all(path.stat().st_size >= _SIZE for path in self._paths(self._name))
        return False

    def _make(self) -> bool:
        name = f"{os.getpid()}-{secrets.token_hex(4)}"
        if not self._pid:
            # The client opens other files whenever this gives another name.
            values.ValueClass = values.MultiProcessValue(lambda: self._name)
        self._pid = os.getpid()
        try:
            make_folder(Path(os.environ[FOLDER_VARIABLE]))
            for path in self._paths(name):
                path.write_bytes(bytes(_SIZE))
        except OSError:
            _delete(self._paths(name))
            return False
        self._name = name
        return True


def summed_metrics() -> bytes:
    """All workers' metrics, summed. A damaged file is deleted, and its worker starts another."""
    files = [*Path(os.environ[FOLDER_VARIABLE]).glob("*.db")]
    for file in [*files]:
        try:
            multiprocess.MultiProcessCollector.merge([file])
        except Exception:
            _delete([file])
            files.remove(file)
    registry = CollectorRegistry()
    if files:
        multiprocess.MultiProcessCollector(registry)
    return generate_latest(registry)


def _delete(files: list[Path]) -> None:
    for file in files:
        with suppress(OSError):
            file.unlink()
