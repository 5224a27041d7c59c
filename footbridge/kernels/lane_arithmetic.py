"""Lets kernels calculate with the eight lanes of `simd` as they do with single numbers.

`+`, `-`, `*`, `/`, `min` and `max` work lane by lane, and a plain number stands for all lanes.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import intrinsic, lower_builtin

from footbridge.kernels.simd import LANES, SINGLES, across_lanes, repeated, row_address, vector_call


def _as_lanes(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    if kind == LANES:
        return value
    return repeated(builder, context.cast(builder, value, kind, types.float32))


def _define(function: Any, instruction: Callable[[Any, Any, Any], Any]) -> None:
    class Template(AbstractTemplate):
        def generic(self, args: Any, _: Any) -> Any:
            return LANES(*args) if len(args) == 2 and LANES in args else None

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(signature.args, values, strict=True)
        return instruction(builder, *(_as_lanes(context, builder, *pair) for pair in pairs))

    infer_global(function)(Template)
    for kinds in ((LANES, LANES), (LANES, types.Number), (types.Number, LANES)):
        lower_builtin(function, *kinds)(generate)


def _larger(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", a, b), a, b)


_define(operator.add, ir.IRBuilder.fadd)
_define(operator.sub, ir.IRBuilder.fsub)
_define(operator.mul, ir.IRBuilder.fmul)
_define(operator.truediv, ir.IRBuilder.fdiv)
_define(min, lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))
_define(max, _larger)


@intrinsic
def load_row(_: Any, table: Any, row: Any) -> Any:
    """`load_row(table, row)`: table[row], in single precision."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        row = builder.load(row_address(context, builder, signature.args[0], *values), align=4)
        return row if row.type == SINGLES else builder.fptrunc(row, SINGLES)

    fits = table.layout == "C" and table.dtype in (types.float32, types.float64)
    return (LANES(table, types.intp), generate) if fits else None


@intrinsic
def root(_: Any, lanes: Any) -> Any:
    """`root(lanes)`: the square roots."""
    return LANES(LANES), lambda _, builder, __, v: vector_call(builder, "llvm.sqrt.v8f32", *v)


@intrinsic
def if_negative(_: Any, test: Any, then: Any, otherwise: Any) -> Any:
    """`if_negative(test, then, otherwise)`: chooses lane by lane."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(signature.args, values, strict=True)
        test, then, otherwise = (_as_lanes(context, builder, *pair) for pair in pairs)
        return builder.select(_negative(builder, test), then, otherwise)

    return LANES(LANES, then, otherwise), generate


@intrinsic
def any_negative(_: Any, lanes: Any) -> Any:
    """`any_negative(lanes)`."""

    def generate(_: Any, builder: Any, __: Any, values: Any) -> Any:
        bits = builder.bitcast(_negative(builder, values[0]), ir.IntType(SINGLES.count))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return types.boolean(LANES), generate


@intrinsic
def greatest(_: Any, lanes: Any) -> Any:
    """`greatest(lanes)`: the largest of the eight."""

    def generate(_: Any, builder: Any, __: Any, values: Any) -> Any:
        return across_lanes(builder, values[0], _larger)

    return types.float32(LANES), generate


def _negative(builder: Any, lanes: Any) -> Any:
    return builder.fcmp_ordered("<", lanes, ir.Constant(SINGLES, [0.0] * SINGLES.count))
