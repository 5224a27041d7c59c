"""Compiles kernels, with a cache that outlives edits, kills and read-only installs."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, cast

import numba
from numba.core.caching import FunctionCache

from footbridge.cache import cache_folder

# Numba only notices edits to a function's own file, not to the kernels that it calls.
_SOURCES = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
FOLDER = f"kernels-{hashlib.sha256(_SOURCES).hexdigest()[:16]}"


class _ForgivingCache(FunctionCache):
    """A torn cache file or a full disk costs a compile, never the run."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            # The public method first loads all of Numba's library for compiling, which takes
            # longer than a run's stepping, and which cached kernels do not use.
            return self._load_overload(sig, target_context)
        except Exception:
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError):
            super().save_overload(sig, data)


def inner[F: Callable[..., Any]](function: F) -> F:
    """Compile a function that only kernels call; it is cached as part of them.

    Kernels allocate nothing, so they go without Numba's reference counts, which cost more than
    the arithmetic in the hot loops.
    """
    return cast(F, numba.njit(error_model="numpy", _nrt=False)(function))


def inlined[F: Callable[..., Any]](function: F) -> F:
    """Like `inner`, for a few lines within a hot loop."""
    return cast(F, numba.njit(error_model="numpy", _nrt=False, forceinline=True)(function))


def kernel[F: Callable[..., Any]](function: F) -> F:
    """Compile a function on first use, and keep the machine code on disk."""
    compiled: Any = inner(function)
    config: Any = numba.config
    users, config.CACHE_DIR = config.CACHE_DIR, str(cache_folder(FOLDER))
    try:
        compiled._cache = _ForgivingCache(function)
    finally:
        config.CACHE_DIR = users
    return cast(F, compiled)
