"""Compiles forms with FFCx, in a cache that survives killed and simultaneous compiles.

A compile has a folder to itself, which takes its lasting name only when it is complete. That
needs no lock, which a cluster's file system may lack, or hold within one node only.
"""

import hashlib
import platform
import shutil
import sysconfig
import uuid
from contextlib import suppress
from pathlib import Path
from typing import Any

import dolfinx
import ffcx
from dolfinx import fem
from mpi4py import MPI

from footbridge.cache import announce_compile, cache_folder
from footbridge.errors import FootbridgeError


def compile_forms(*forms: Any) -> list[Any]:
    """Compile or load on this rank alone, so that nodes need not share a file system."""

    def compiled(folder: Path) -> list[Any]:
        # The timeout is FFCx's wait for a compile in progress, and there never is one.
        options = {"cache_dir": folder, "timeout": 1}
        return [fem.form(form, jit_options=options, jit_comm=MPI.COMM_SELF) for form in forms]

    kept = cache_folder("forms") / _stamp(forms)
    if kept.exists():
        with suppress(Exception):
            return compiled(kept)
        shutil.rmtree(kept, ignore_errors=True)
    announce_compile()
    draft = kept.with_suffix(f".{uuid.uuid4().hex}")
    try:
        result = compiled(draft)
    except Exception as error:  # cffi, setuptools and FFCx each have their own kinds.
        raise FootbridgeError(
            f"DOLFINx could not compile its forms in {kept.parent} ({str(error)[-200:]}). It needs "
            "a C compiler and Python's headers: on Debian, `apt-get install gcc python3-dev`."
        ) from None
    else:
        with suppress(OSError):  # another process was first
            draft.rename(kept)
        return result
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def _stamp(forms: tuple[Any, ...]) -> str:
    """Names the forms and what loads them, since unlike nodes and images may share a home."""
    system = sysconfig.get_config_var("EXT_SUFFIX"), platform.libc_ver()
    key = (system, dolfinx.__version__, ffcx.__version__, [form.signature() for form in forms])
    return hashlib.sha256(repr(key).encode()).hexdigest()[:24]
