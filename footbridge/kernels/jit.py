"""Compiles kernels with Numba."""

from collections.abc import Callable
from typing import Any, cast

from numba import types
from numba.core.registry import CPUDispatcher

from footbridge.kernels.compiler import KernelCompiler, LongKernelCompiler
from footbridge.kernels.machine_code import MachineCode

# Kernels allocate nothing, so they go without Numba's reference counts, which cost more than the
# arithmetic in the hot loops.
OPTIONS = {"nopython": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


class _Inner(CPUDispatcher):
    def __call__(self, *_: Any, **__: Any) -> Any:
        raise TypeError(f"only kernels can call {self.__name__}: wrap its py_func in `kernel`")

    def get_call_template(self, args: Any, kws: Any) -> Any:
        # Numba would compile anew for each constant argument, even a counter's first value.
        return super().get_call_template([types.unliteral(kind) for kind in args], kws)


class _Kernel(CPUDispatcher):
    def _compilation_chain_init_hook(self) -> None:
        """Kernels use no extension of Numba, so loading one need not search every package."""


def _inner(function: Callable[..., Any], **options: bool) -> Any:
    chosen = OPTIONS | options | {"no_cpython_wrapper": True}
    return _Inner(function, targetoptions=chosen, pipeline_class=KernelCompiler)


def _kernel(function: Callable[..., Any], compiler: type[KernelCompiler]) -> Any:
    compiled = _Kernel(function, targetoptions=dict(OPTIONS), pipeline_class=compiler)
    compiled._cache = MachineCode(function)
    return compiled


def inner[F: Callable[..., Any]](function: F) -> F:
    """Compile a function that only kernels call; it is cached as part of them."""
    return cast(F, _inner(function))


def inlined[F: Callable[..., Any]](function: F) -> F:
    """Like `inner`, for a few lines within a hot loop."""
    return cast(F, _inner(function, forceinline=True))


def kernel[F: Callable[..., Any]](function: F) -> F:
    """Compile a function on first use, and keep the machine code on disk."""
    return cast(F, _kernel(function, KernelCompiler))


def long_kernel[F: Callable[..., Any]](function: F) -> F:
    """Like `kernel`, for many short loops: unrolling them is slow to compile, and gains little."""
    return cast(F, _kernel(function, LongKernelCompiler))
