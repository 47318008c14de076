"""How many connections this process can hold, since each is an open file."""

import select
import sys
from contextlib import suppress

MOST_CONNECTIONS = 1000
# For the job store, files being sent, imports and child processes.
_SPARE = 64
# What `select` takes, where there is no `poll`: sockets on Windows, and files elsewhere.
_WINDOWS_SELECT, _SELECT = 512, 1024


def most_connections() -> int:
    """The connections that this process can hold, once it has raised its limit on open files.

    macOS sets that limit to 256.
    """
    if sys.platform == "win32":
        return _WINDOWS_SELECT - _SPARE
    import resource

    wanted = MOST_CONNECTIONS + _SPARE if hasattr(select, "poll") else _SELECT
    files, most = (
        wanted if each == resource.RLIM_INFINITY else min(each, wanted)
        for each in resource.getrlimit(resource.RLIMIT_NOFILE)
    )
    with suppress(ValueError, OSError):
        if files < most:
            hard = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
            resource.setrlimit(resource.RLIMIT_NOFILE, (most, hard))
            files = most
    return max(files - _SPARE, 16)
