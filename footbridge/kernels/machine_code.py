"""Keeps compiled kernels on disk, for any number of jobs and kinds of node at once.

Numba's own cache numbers its files through an index, which it rewrites without a lock: two
processes can take the same number, and one then loads code for the other's processor or
arguments. Older releases also stamp the index with file times, which an image's layers round.
Here a file is named by all that its code depends on, and appears whole or not at all.
"""

import hashlib
import pickle
import sys
import uuid
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from llvmlite import binding as llvm
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps

from footbridge.cache import announce_compile, cache_folder

# A kernel holds the code of all that it calls, so an edit to any file outdates every kernel.
_SOURCES = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
FOLDER = f"kernels-{hashlib.sha256(_SOURCES).hexdigest()[:16]}"
VERSIONS = (sys.implementation.cache_tag, numba.__version__, llvmlite.__version__, np.__version__)
CHECKSUM_BYTES = hashlib.sha256().digest_size


class MachineCode(NullCache):
    """The cache of one kernel. A damaged file or a full disk costs a compile, never the run."""

    def __init__(self, function: Callable[..., Any]):
        self._name = f"{function.__module__.rpartition('.')[2]}.{function.__qualname__}"

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        """The kernel for these types of arguments and this processor, or None to compile it."""
        with suppress(Exception):  # unpickling can raise anything
            content = self._file(sig, target_context.codegen()).read_bytes()
            checksum, pickled = content[:CHECKSUM_BYTES], content[CHECKSUM_BYTES:]
            if checksum == hashlib.sha256(pickled).digest():
                types, parts = pickle.loads(pickled)
                # Numba would first load its whole library for compiling. That takes longer than
                # a run's stepping, and cached kernels do not use it.
                if types == sig:
                    return _put_together(target_context, *parts)
        announce_compile()
        return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        """Keep a kernel that has just been compiled."""
        if cres.library.has_dynamic_globals:  # addresses that hold in this process only
            return
        pickled = dumps((sig, _taken_apart(cres)))
        with suppress(OSError):
            file = self._file(sig, cres.codegen)
            draft = file.with_suffix(f".{uuid.uuid4().hex}")
            try:
                draft.write_bytes(hashlib.sha256(pickled).digest() + pickled)
                draft.replace(file)
            finally:
                draft.unlink(missing_ok=True)

    def _file(self, types: Any, codegen: Any) -> Path:
        processor = codegen.magic_tuple()  # the system, the model and its instruction sets
        key = repr((VERSIONS, processor, [str(kind) for kind in types]))
        stamp = hashlib.sha256(key.encode()).hexdigest()[:24]
        return cache_folder(FOLDER) / f"{self._name}-{stamp}.code"


def _taken_apart(compiled: Any) -> tuple[Any, ...]:
    """Numba's own record of a kernel, arranged so that loading skips what a call does not need."""
    (name, kind, (code, bitcode)), *parts, environments = compiled._reduce()
    functions = compiled.library._get_module_for_linking().functions
    symbols = {function.name for function in functions if not function.is_declaration}
    library = name, kind, (code, llvm.parse_assembly("").as_bitcode())
    # An environment holds a callee's Python objects, and most hold none. Yet loading one imports
    # its module, and for `min` or a slice that is much of Numba's library.
    return (library, *parts, [each for each in environments if each.consts]), symbols, bitcode


def _put_together(context: Any, record: Any, symbols: set[str], bitcode: bytes) -> Any:
    """The kernel. Its bitcode is slow to parse, so that waits until a new kernel calls this one."""
    context.codegen()._engine._defined_symbols.update(symbols)  # Numba reads them from the bitcode
    compiled = CompileResult._rebuild(context, *record)
    compiled.library._get_module_for_linking = cache(lambda: llvm.parse_bitcode(bitcode))
    return compiled
