"""The memory and cores that this process may use, within a container's or a scheduler's limits."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

import psutil

PROCESS = Path("/proc/self")
# The file of a control group's limit, and its statistic of the memory that cannot be reclaimed.
MEMORY_FILES = {"memory.max": "anon", "memory.limit_in_bytes": "total_rss"}  # versions 2 and 1
QUOTA_FILES = (("cpu.max",), ("cpu.cfs_quota_us", "cpu.cfs_period_us"))


def available_memory() -> float:
    """Bytes that this process may still take, within its control groups and its ulimit."""
    process = psutil.Process()
    limits, used = [float(psutil.virtual_memory().available)], process.memory_info()
    for group in _control_groups("memory"):
        for name, statistic in MEMORY_FILES.items():
            with suppress(OSError, ValueError):  # the other version's file, or "max"
                limit = float((group / name).read_text())
                limits.append(limit - _statistics(group).get(statistic, used.rss))
    with suppress(AttributeError):  # psutil has no rlimit on macOS
        if (ceiling := process.rlimit(psutil.RLIMIT_AS)[0]) > 0:
            limits.append(ceiling - used.vms)
    return max(min(limits), 1.0)


def usable_cores() -> int:
    """The cores that this process may run on, within its control groups' quotas of time."""
    affinity = getattr(os, "sched_getaffinity", None)
    cores = len(affinity(0)) if affinity else os.cpu_count() or 1
    for group in _control_groups("cpu"):
        for names in QUOTA_FILES:
            with suppress(OSError, ValueError):
                words = " ".join((group / name).read_text() for name in names).split()
                quota, period = map(int, words)
                if quota > 0:
                    cores = min(cores, round(quota / period))
    return max(cores, 1)


def _control_groups(controller: str) -> Iterator[Path]:
    """The folders of this process's group and of its ancestors, whose limits bind it too.

    Slurm, for one, limits the job and the step, and puts each task in a group below them.
    """
    try:
        memberships, mounts = (
            os.fsdecode((PROCESS / name).read_bytes()).splitlines()
            for name in ("cgroup", "mountinfo")
        )
    except OSError:  # not Linux
        return
    own = {}
    for line in memberships:
        _, controllers, path = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            own["cgroup" if controllers else "cgroup2"] = PurePosixPath(path)
    for line in mounts:
        place, _, system = line.partition(" - ")
        kind, options = system.split(" ")[0], system.split(" ")[-1].split(",")
        if kind in own and (kind == "cgroup2" or controller in options):
            # A container sees only a branch of the tree, mounted as if it were the whole.
            branch, folder = map(_unescaped, place.split(" ")[3:5])
            below = own[kind].relative_to(branch) if own[kind].is_relative_to(branch) else Path()
            yield from (Path(folder, level) for level in (below, *below.parents))


def _unescaped(field: str) -> str:
    """The table of mounts writes a space or a backslash as an octal code."""
    return re.sub(r"\\([0-7]{3})", lambda code: chr(int(code[1], 8)), field)


def _statistics(group: Path) -> dict[str, float]:
    try:
        lines = (group / "memory.stat").read_text().splitlines()
    except OSError:
        return {}
    return {name: float(value) for name, value in map(str.split, lines)}
