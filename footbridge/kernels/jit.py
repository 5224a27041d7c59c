"""Compiles kernels with Numba."""

from collections.abc import Callable
from typing import Any, cast

import numba

from footbridge.kernels.machine_code import MachineCode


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
    compiled._cache = MachineCode(function)
    return cast(F, compiled)
