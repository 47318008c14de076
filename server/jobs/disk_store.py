"""A store in diskcache, which is made again whenever it is found lost or damaged."""

import os
import sqlite3
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import diskcache
from werkzeug.exceptions import ServiceUnavailable

from models import _

from ..process.folders import make_folder
from ..process.logs import log
from ..web.refusals import DiskFull, is_disk_full
from .line import LONGEST_WAIT, PAGE_LEASE, Line
from .store import LINE, Outcome, Store

_SETTINGS = {
    "timeout": 3,
    "cull_limit": 0,
    "eviction_policy": "none",
    # One file, and none of it mapped: a mapped file that is cut short ends its reader by SIGBUS.
    "sqlite_journal_mode": "memory",
    "sqlite_mmap_size": 0,
    "sqlite_synchronous": 0,
    # So that the room which it has taken is still its own when the disk fills.
    "sqlite_auto_vacuum": 0,
}
_FAULTS = (sqlite3.Error, diskcache.Timeout, OSError, ValueError, TypeError)
_VALUE_FILES = "[0-9a-f][0-9a-f]/[0-9a-f][0-9a-f]/*.val"


class _Disk(diskcache.Disk):  # type: ignore[misc]
    """Text goes in the database. Bytes go in a file, so that none linger in its free pages."""

    def store(self, value: str | bytes, read: bool, key: Any = None) -> tuple[Any, ...]:
        if isinstance(value, str):
            return 0, diskcache.core.MODE_RAW, None, value
        name, path = self.filename(key, value)
        try:
            self._write(path, [value], "xb")
        except OSError:
            self.remove(name)
            raise
        return len(value), diskcache.core.MODE_BINARY, name, None


class DiskStore(Store):
    """A `Store` in a folder, which the processes of one computer share."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._database = folder / diskcache.core.DBNAME
        self._lock = threading.RLock()
        self._cache: Any = None
        self._opened: tuple[int, int] | None = None
        self._is_closed = False

    def put(self, name: str, value: str | bytes, seconds: int) -> None:
        """Store a value for `seconds`: text in the database, and bytes in a file."""
        self.use(lambda cache: cache.set(name, value, expire=seconds))

    def get(self, name: str) -> str | bytes | None:
        """The value, or `None` if it is missing or has expired."""
        return self.use(lambda cache: cache.get(name))  # type: ignore[no-any-return]

    def renew(self, name: str, seconds: int) -> None:
        """Keep a value for `seconds` from now."""
        self.use(lambda cache: cache.touch(name, seconds))

    def delete(self, name: str) -> None:
        """Delete a value, if it is there."""
        self.use(lambda cache: cache.delete(name))

    def line(self) -> Line:
        """A copy of the waiting line, by this computer's clock."""
        return Line.read(self.get(LINE), time.time())

    def change_line(self, change: Callable[[Line], Outcome]) -> Outcome:
        """Apply `change` to the line in one transaction, and give its outcome."""

        def changed(cache: Any) -> Outcome:
            line = Line.read(cache.get(LINE), time.time())
            outcome = change(line)
            cache.set(LINE, line.text(), expire=PAGE_LEASE)
            return outcome

        return self.in_transaction(changed)

    def in_transaction(self, action: Callable[[Any], Outcome]) -> Outcome:
        """`use`, with nobody else's change in between."""

        def whole(cache: Any) -> Outcome:
            with cache.transact():
                return action(cache)

        return self.use(whole)

    def use(self, action: Callable[[Any], Outcome]) -> Outcome:
        """Call `action` with the open cache, and give its outcome.

        After a fault it opens the store again, which another process may have mended, and after a
        second it makes a new one.
        """
        with self._lock:
            for is_damaged in (False, False, True):
                try:
                    if is_damaged:
                        self._erase()
                    outcome = action(self._open())
                except _FAULTS as error:
                    self._let_go()
                    # A failed rollback may hide the fault that called for it.
                    if is_disk_full(error) or is_disk_full(error.__context__):
                        raise DiskFull from None
                    reason = getattr(error, "strerror", None) or type(error).__name__
                else:
                    if is_damaged:
                        log.error("The job store was damaged, and has been made again")
                    return outcome
        raise ServiceUnavailable(
            _(
                "The server cannot write to its folder on disk for long work ({reason}). Sliders "
                "still work. Tell whoever runs this site to check EPIDIAL_JOB_FOLDER.",
                reason=reason,
            )
        )

    def sweep(self) -> None:
        """Delete what has expired, even if the database cannot be written or has forgotten it."""
        self._delete_files(older_than=LONGEST_WAIT)
        self.use(lambda cache: cache.expire())

    def close(self) -> None:
        """Empty it, for good: no other thread will make it again."""
        with self._lock:
            with suppress(*_FAULTS):
                if self._database.exists():
                    self._open().clear()
            self._delete_files()
            self._let_go()
            self._is_closed = True

    def _open(self) -> Any:
        if self._is_closed:
            raise OSError
        if self._cache is None or self._opened != self._identity():
            self._let_go()
            make_folder(self.folder)
            if not (self._database.exists() and self._database.stat().st_size):
                self._delete_files()
            self._cache = diskcache.Cache(self.folder, disk=_Disk, **_SETTINGS)
            self._opened = self._identity()
        return self._cache

    def _identity(self) -> tuple[int, int] | None:
        """The database's device and inode: SQLite would go on reading a deleted file."""
        try:
            found = self._database.stat()
        except FileNotFoundError:
            return None
        return found.st_dev, found.st_ino

    def _let_go(self) -> None:
        if self._cache is not None:
            self._cache.close()
        self._cache = None

    def _erase(self) -> None:
        make_folder(self.folder)
        self._delete_files()
        for file in self.folder.glob(f"{self._database.name}*"):
            try:
                file.unlink(missing_ok=True)
            except PermissionError:  # Windows deletes no file that another process has open.
                os.truncate(file, 0)

    def _delete_files(self, older_than: float = -1) -> None:
        with suppress(OSError):
            for file in [*self.folder.glob(_VALUE_FILES)]:
                with suppress(OSError):
                    if time.time() - file.stat().st_mtime > older_than:
                        file.unlink()
                        file.parent.rmdir()
                        file.parent.parent.rmdir()
