"""The server's temporary folders: made when needed, and removed even after a crash."""

import errno
import os
import re
import secrets
import shutil
import stat
import tempfile
import time
from contextlib import suppress
from functools import cache
from pathlib import Path

import psutil  # type: ignore[import-untyped]

_NAME = re.compile(r"epidial-(?:jobs|metrics)-(?P<server>[0-9]+)-[0-9a-f]{16}")
#: A dead server's number may be another process's by now, so a folder this still is not in use.
_STILL_FOR = 300


def temporary_folder(kind: str) -> Path:
    """The path for a temporary folder of this process's own. It is not made yet."""
    return _temporary_place() / f"epidial-{kind}-{os.getpid()}-{secrets.token_hex(8)}"


def make_folder(folder: Path) -> None:
    """Make a private folder if it is missing. Refuses a temporary one that another user owns."""
    folder.mkdir(0o700, parents=True, exist_ok=True)
    # Once it has been deleted, any user of this computer could take its name.
    if _NAME.fullmatch(folder.name) and not _is_own(folder):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))


def remove_folder(folder: Path) -> None:
    """Delete a folder if `temporary_folder` named it, and leave any other."""
    if _NAME.fullmatch(folder.name):
        shutil.rmtree(folder, ignore_errors=True)


def remove_abandoned(in_use: Path) -> None:
    """Remove those of servers that were killed outright, and mark that `in_use` is not one."""
    with suppress(OSError):
        os.utime(in_use)
    for folder in _temporary_folders():
        with suppress(OSError):
            name = _NAME.fullmatch(folder.name)
            if name and folder != in_use and _is_own(folder):
                is_still = time.time() - folder.stat().st_mtime > _STILL_FOR
                if not is_running(int(name["server"])) or (is_still and "-jobs-" in folder.name):
                    remove_folder(folder)


def is_running(pid: int) -> bool:
    """Whether a process with this id exists, and is not a zombie."""
    try:
        return bool(psutil.Process(pid).status() != psutil.STATUS_ZOMBIE)
    except psutil.AccessDenied:
        return True
    except (psutil.Error, OverflowError):
        return False


def _temporary_folders() -> list[Path]:
    with suppress(OSError):
        return [*_temporary_place().glob("epidial-*")]
    return []


@cache
def _temporary_place() -> Path:
    try:
        return Path(tempfile.gettempdir())
    except FileNotFoundError:
        # None can be written now. The usual one may have room later.
        return Path(os.environ.get("TMPDIR") or os.environ.get("TEMP") or "/tmp")


def _is_own(folder: Path) -> bool:
    found = folder.lstat()
    is_mine = not hasattr(os, "geteuid") or found.st_uid == os.geteuid()
    return is_mine and stat.S_ISDIR(found.st_mode)
