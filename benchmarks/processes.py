"""Times whole processes on one core, of this checkout and of the last release."""

import atexit
import compileall
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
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
    core = max(os.sched_getaffinity(0))
    return subprocess.run(
        command,
        cwd=scratch(),
        env=os.environ | {"PYTHONPATH": str(checkout(released))} | (variables or {}),
        capture_output=True,
        text=True,
        preexec_fn=lambda: os.sched_setaffinity(0, {core}),
    )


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
