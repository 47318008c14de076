"""How many cores this process may use. In a container, that is fewer than it can see."""

import math
import os
from contextlib import suppress
from pathlib import Path

# With no limit set, a large host would get a worker, and its memory, for every core.
_MOST_UNLIMITED = 4


def usable_cores(cgroup: Path = Path("/sys/fs/cgroup"), visible: int | None = None) -> int:
    """The cores that are visible, up to the container's quota, or up to four if it has none."""
    if visible is None:
        has_affinity = hasattr(os, "sched_getaffinity")
        visible = len(os.sched_getaffinity(0)) if has_affinity else os.cpu_count() or 1
    return min(visible, _quota(cgroup) or _MOST_UNLIMITED)


def _quota(cgroup: Path) -> int | None:
    """The CPU quota in whole cores, from control groups of version 2 or 1; `None` if unlimited."""
    for files in (["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]):
        # With no limit, version 2 says "max" and version 1 says -1.
        with suppress(OSError, ValueError):
            quota, period = map(int, " ".join((cgroup / x).read_text() for x in files).split())
            if quota > 0:
                return math.ceil(quota / period)
    return None
