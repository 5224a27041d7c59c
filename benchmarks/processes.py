"""Times whole processes on one core, of this checkout and of the last release."""

import atexit
import compileall
import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

HERE = Path(__file__).parents[1]
RELEASE = "a8557ba"

type Row = tuple[str, float, str]  # what, measured, target


@cache
def scratch() -> Path:
    """A folder that lasts as long as this process."""
    folder = tempfile.mkdtemp()
    atexit.register(shutil.rmtree, folder)
    return Path(folder)


@cache
def checkout(released: bool) -> Path:
    """The folder that holds the package, with its bytecode compiled."""
    folder = HERE
    if released:
        (folder := scratch() / RELEASE).mkdir()
        archive = subprocess.check_output(["git", "archive", RELEASE, "footbridge"], cwd=HERE)
        subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
    compileall.compile_dir(folder / "footbridge", quiet=1)
    return folder


def run(
    scenario: str, *settings: str, released: bool = False, report: bool = False, cold: bool = False
) -> dict[str, Any]:
    """The summary of `footbridge run`, with its "seconds". A `cold` run has an empty cache."""
    output = scratch() / "result"
    command = [sys.executable, "-m", "footbridge", "run", scenario, "-o", str(output)]
    command += ["--no-report"] * (not report) + [f"--set={setting}" for setting in settings]
    shutil.rmtree(output, ignore_errors=True)
    variables = {"FOOTBRIDGE_CACHE": tempfile.mkdtemp(dir=scratch())} if cold else {}
    started = time.perf_counter()
    process = call(command, released, variables)
    seconds = time.perf_counter() - started
    if not (output / "summary.json").exists():
        sys.exit(process.stderr)
    return json.loads((output / "summary.json").read_text()) | {"seconds": seconds}


def call(
    command: list[str], released: bool = False, variables: dict[str, str] | None = None
) -> subprocess.CompletedProcess[str]:
    """Run a command on one core, with either package."""
    return subprocess.run(command, capture_output=True, text=True, **_place(released, variables))


def beside_release(scenario: str, every: float = 10) -> tuple[float, float]:
    """The seconds that the last release takes, and the mean of ours.

    The release is paused for one run of ours after `every` seconds of its own. A run of minutes
    and a run of seconds then meet the same slow spells of the machine.
    """
    output = tempfile.mkdtemp(dir=scratch())
    command = [sys.executable, "-m", "footbridge", "run", scenario, "-o", output, "--no-report"]
    place, ours, paused = _place(released=True), [run(scenario)["seconds"]], 0.0
    started = time.perf_counter()
    quiet = subprocess.DEVNULL
    with subprocess.Popen(command, stdout=quiet, stderr=quiet, **place) as release:
        while not _ends(release, every):
            release.send_signal(signal.SIGSTOP)
            stopped = time.perf_counter()
            try:
                ours.append(run(scenario)["seconds"])
            finally:
                release.send_signal(signal.SIGCONT)
            paused += time.perf_counter() - stopped
    if release.returncode:
        sys.exit(f"The last release ended with status {release.returncode} on {scenario}.")
    return time.perf_counter() - started - paused, sum(ours) / len(ours)


def _ends(process: subprocess.Popen[bytes], seconds: float) -> bool:
    with suppress(subprocess.TimeoutExpired):
        process.wait(seconds)
    return process.returncode is not None


def _place(released: bool, variables: dict[str, str] | None = None) -> dict[str, Any]:
    """The arguments that give a process its folder, its package and its core."""
    core = max(os.sched_getaffinity(0))
    return {
        "cwd": scratch(),
        "env": os.environ | {"PYTHONPATH": str(checkout(released))} | (variables or {}),
        "preexec_fn": lambda: os.sched_setaffinity(0, {core}),
    }


@contextmanager
def on_one_core() -> Iterator[None]:
    """Keep this process on the core that `call` uses."""
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def quickest(*runs: Callable[[], dict[str, Any]], rounds: int = 3) -> list[dict[str, Any]]:
    """The quickest of each. Taking turns shares out a machine's slow spells."""
    taken = zip(*([each() for each in runs] for _ in range(rounds)), strict=True)
    return [min(own, key=lambda summary: summary["seconds"]) for own in taken]
