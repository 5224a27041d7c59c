"""Limits on memory and cores, with folders that stand in for Linux's control groups."""

import os
from types import SimpleNamespace

import psutil
import pytest

from footbridge.parallel import machine
from footbridge.studies.workers.core_pool import affordable_workers

GB = 10**9
NO_LIMIT = 2**63 - 4096  # as version 1 writes it


@pytest.fixture
def groups(tmp_path, monkeypatch):
    """A machine with 500 GB and 64 cores. Each mount is a branch, a folder and a file system."""
    monkeypatch.setattr(machine, "PROCESS", tmp_path)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(available=500 * GB))
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)

    def lay_out(memberships, mounts, files):
        lines = ["22 1 8:1 / / rw - ext4 /dev/sda1 rw"]
        for branch, folder, system in mounts:
            escaped = str(tmp_path / folder).replace(" ", r"\040")
            lines.append(f"30 22 0:26 {branch} {escaped} rw shared:9 - {system}")
        for name, text in (files | {"cgroup": memberships, "mountinfo": "\n".join(lines)}).items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{text}\n")

    return lay_out


def test_a_jobs_limit_binds_its_tasks_in_version_2(groups):
    files = {
        "v 2/slurm/memory.max": 400 * GB,
        "v 2/slurm/job_7/memory.max": 4 * GB,
        "v 2/slurm/job_7/memory.stat": f"anon {GB}\nfile {2 * GB}",
        "v 2/slurm/job_7/cpu.max": "800000 100000",
        "v 2/slurm/job_7/task_0/memory.max": "max",
        "v 2/slurm/job_7/task_0/cpu.max": "max 100000",
        "v 2/slurm/job_8/memory.max": GB,
    }
    groups("0::/slurm/job_7/task_0", [("/", "v 2", "cgroup2 cgroup2 rw")], files)
    assert machine.available_memory() == 3 * GB  # cached files give way
    assert machine.usable_cores() == 8
    assert affordable_workers() == 5


def test_a_jobs_limit_binds_its_tasks_in_version_1(groups):
    files = {
        "memory/memory.limit_in_bytes": NO_LIMIT,
        "memory/job_7/memory.limit_in_bytes": 6 * GB,
        "memory/job_7/memory.stat": f"rss 0\ntotal_rss {2 * GB}",
        "memory/job_7/task_0/memory.limit_in_bytes": NO_LIMIT,
        "memory/other/memory.limit_in_bytes": GB,
        "cpu/cpu.cfs_quota_us": -1,
        "cpu/cpu.cfs_period_us": 100000,
        "cpu/other/cpu.cfs_quota_us": 300000,
        "cpu/other/cpu.cfs_period_us": 100000,
    }
    mounts = [
        ("/", "memory", "cgroup cgroup rw,memory"),
        ("/", "cpu", "cgroup cgroup rw,cpu,cpuacct"),
        ("/", "unified", "cgroup2 cgroup2 rw"),
    ]
    groups("5:memory:/job_7/task_0\n4:cpu,cpuacct:/other\n3:cpuset:/\n0::/", mounts, files)
    assert machine.available_memory() == 4 * GB
    assert machine.usable_cores() == 3


@pytest.mark.parametrize("own", ["/docker/abc", "/"])
def test_a_container_sees_its_own_group_as_the_root(groups, own):
    files = {"memory/memory.limit_in_bytes": 20 * GB}
    groups(f"5:memory:{own}", [("/docker/abc", "memory", "cgroup cgroup ro,memory")], files)
    used = psutil.Process().memory_info().rss
    assert machine.available_memory() == pytest.approx(20 * GB - used, abs=1e7)


def test_without_control_groups_the_machine_is_the_limit(groups, monkeypatch):
    monkeypatch.delattr(psutil.Process, "rlimit", raising=False)  # as on macOS
    assert (machine.available_memory(), machine.usable_cores()) == (500 * GB, 64)
