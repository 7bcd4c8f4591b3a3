"""How many cores this process can keep busy."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path, PurePosixPath

MEMBERSHIP = Path("/proc/self/cgroup")
HIERARCHY = Path("/sys/fs/cgroup")


def usable_cores() -> int:
    """Return the cores that the process may run on, or its CPU quota if that is less."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _quota(MEMBERSHIP, HIERARCHY) or cores or 1)


@cache
def _quota(membership: Path, hierarchy: Path) -> int | None:
    """Return the tightest quota of the process's control groups in cores, rounded up."""
    quotas = []
    for files in _quota_files(membership, hierarchy):
        with suppress(OSError, ValueError):  # no limit is "max" in version 2, and -1 in version 1
            time, period = (int(word) for file in files for word in file.read_bytes().split())
            if time > 0 and period > 0:
                quotas.append(math.ceil(time / period))
    return min(quotas, default=None)


def _quota_files(membership: Path, hierarchy: Path) -> Iterator[list[Path]]:
    try:
        lines = os.fsdecode(membership.read_bytes()).splitlines()
    except OSError:
        return
    for line in lines:
        controllers, _, name = line.partition(":")[2].partition(":")
        group = PurePosixPath(name.lstrip("/"))
        # Ancestors bind too, and a container may see its own group as the root.
        for level in (group, *group.parents):
            if not controllers:
                yield [hierarchy / level / "cpu.max"]
            elif "cpu" in controllers.split(","):
                for folder in {hierarchy / controllers / level, hierarchy / "cpu" / level}:
                    yield [folder / "cpu.cfs_quota_us", folder / "cpu.cfs_period_us"]
