"""Numba's compiler, without the work that kernels do not need.

Numba optimises every function three times and makes machine code of it, and does all that again
within each caller. Here a kernel and all that it calls are optimised together, once.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from typing import Any

from llvmlite.binding import Linkage, create_pass_builder, create_pipeline_tuning_options
from numba.core import typed_passes, untyped_passes
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.compiler_machinery import PassManager
from numba.core.types import BaseFunction

from footbridge.kernels.lowering import KernelLowering

# Enough for loops over numbers, arrays and records. Left out: closures, comprehensions, `with`,
# array expressions, and branches on an argument's type.
PASSES = (
    untyped_passes.TranslateByteCode,
    untyped_passes.FixupArgs,
    untyped_passes.IRProcessing,
    untyped_passes.GenericRewrites,
    untyped_passes.ReconstructSSA,
    typed_passes.NopythonTypeInference,
    typed_passes.PreLowerStripPhis,
    typed_passes.AnnotateTypes,
    KernelLowering,
    typed_passes.NoPythonBackend,
)
_resolve_call = BaseFunction.get_call_type
_signatures: dict[Any, Any] = {}


class _InnerCode(JITCodeLibrary):
    """A function's LLVM code as it was written, for kernels to link."""

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0

    @property
    def codegen(self) -> Any:
        # Numba would write the address of the function's globals into its missing machine code.
        codegen = copy(self._codegen)
        codegen.set_env = lambda *_: None
        return codegen


class _KernelCode(JITCodeLibrary):
    """The machine code of a kernel, with private copies of what it calls."""

    unrolled = True
    _optimize_functions = _InnerCode._optimize_functions

    def _optimize_final_module(self) -> None:
        # A private function loses the arguments that it does not use: most of a record's.
        for function in self._final_module.functions:
            if not function.is_declaration and function.linkage == Linkage.linkonce_odr:
                function.linkage = Linkage.internal
        tuning = create_pipeline_tuning_options(speed_level=3)
        tuning.loop_vectorization, tuning.slp_vectorization = True, False
        tuning.loop_unrolling = self.unrolled
        builder = create_pass_builder(self._codegen._tm, tuning)
        builder.getModulePassManager().run(self._final_module, builder)


class KernelCompiler(Compiler):
    """The `pipeline_class` of kernels and inner functions. Only the former have a wrapper."""

    unrolled = True

    def compile_extra(self, func: Any) -> Any:
        """Compile a Python function."""
        state = self.state
        code = _InnerCode if state.flags.no_cpython_wrapper else _KernelCode
        state.library = code(state.targetctx.codegen(), func.__qualname__)
        state.library.unrolled = self.unrolled
        state.library.enable_object_caching()
        with _remembering_signatures():
            return super().compile_extra(func)

    def define_pipelines(self) -> list[Any]:
        """The passes to run."""
        pipeline = PassManager("kernel")
        for each in PASSES:
            pipeline.add_pass(each)
        pipeline.finalize()
        return [pipeline]


class LongKernelCompiler(KernelCompiler):
    """Leaves loops as they are."""

    unrolled = False


@contextmanager
def _remembering_signatures() -> Iterator[None]:
    """Numba searches all meanings of `+` at each use. Its lock keeps other compiles out of here."""

    def remembered(function: Any, context: Any, args: Any, kws: Any) -> Any:
        key = (function, *args, *dict(kws).items())
        if key not in _signatures:
            _signatures[key] = _resolve_call(function, context, args, kws)
        return _signatures[key]

    before, BaseFunction.get_call_type = BaseFunction.get_call_type, remembered
    try:
        yield
    finally:
        BaseFunction.get_call_type = before
