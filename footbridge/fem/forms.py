"""Compiles forms with FFCx, in a cache that survives killed and simultaneous compiles."""

import fcntl
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from dolfinx import fem
from mpi4py import MPI

from footbridge.cache import cache_folder
from footbridge.errors import FootbridgeError


def compile_forms(*forms: Any) -> list[Any]:
    """Compile or load on this rank alone, so that nodes need not share a file system."""
    folder = cache_folder("forms")

    def compiled() -> list[Any]:
        options = {"cache_dir": folder, "timeout": 60}
        return [fem.form(form, jit_options=options, jit_comm=MPI.COMM_SELF) for form in forms]

    with _locked(folder) as alone:
        # FFCx takes a C file without its ".cached" twin for a compile in progress, and waits.
        for source in folder.glob("*.c"):
            if alone and not source.with_suffix(".c.cached").exists():
                source.unlink()
        with suppress(Exception):
            return compiled()
        for stale in folder.glob("libffcx*"):
            stale.unlink(missing_ok=True)
        try:
            return compiled()
        except Exception as error:  # cffi, setuptools and FFCx each have their own kinds.
            raise FootbridgeError(
                f"DOLFINx could not compile its forms in {folder} ({str(error)[-200:]}). It needs "
                "a C compiler and Python's headers: on Debian, `apt-get install gcc python3-dev`."
            ) from None


@contextmanager
def _locked(folder: Path) -> Iterator[bool]:
    """Hold the folder's lock, which a kill releases. False on file systems without locks."""
    with (folder / "lock").open("w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX)
        except OSError:
            yield False
        else:
            yield True
