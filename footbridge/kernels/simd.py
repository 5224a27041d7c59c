"""Eight single-precision numbers in one vector register.

Numba does not vectorise a short loop over accumulators, and both hot loops are of that kind.
A `table` is any C-contiguous array, taken as rows of eight.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

SIMD_WIDTH = 8
SINGLES = ir.VectorType(ir.FloatType(), SIMD_WIDTH)
_DOUBLES = ir.VectorType(ir.DoubleType(), SIMD_WIDTH)
_STORED = {
    types.float32: SINGLES,
    types.float64: _DOUBLES,
    types.int16: ir.VectorType(ir.IntType(16), SIMD_WIDTH),
}


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


LANES = _LanesType()


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, SINGLES)


def row_address(context: Any, builder: Any, kind: Any, table: Any, row: Any) -> Any:
    """LLVM code for where a table's row begins."""
    data = context.make_array(kind)(context, builder, table).data
    return builder.gep(builder.bitcast(data, _STORED[kind.dtype].as_pointer()), [row])


def repeated(builder: Any, number: Any) -> Any:
    """LLVM code for one number in all lanes."""
    empty = ir.Constant(ir.VectorType(number.type, SIMD_WIDTH), None)
    first = builder.insert_element(empty, number, ir.IntType(32)(0))
    everywhere = ir.Constant(ir.VectorType(ir.IntType(32), SIMD_WIDTH), [0] * SIMD_WIDTH)
    return builder.shuffle_vector(first, first, everywhere)


def across_lanes(builder: Any, vector: Any, combine: Any) -> Any:
    """LLVM code that makes one number of the lanes, by halves."""
    width = SIMD_WIDTH
    while width := width // 2:
        pattern = ir.Constant(
            ir.VectorType(ir.IntType(32), SIMD_WIDTH), [i ^ width for i in range(SIMD_WIDTH)]
        )
        vector = combine(builder, vector, builder.shuffle_vector(vector, vector, pattern))
    return builder.extract_element(vector, ir.IntType(32)(0))


def vector_call(builder: Any, name: str, *vectors: Any) -> Any:
    """LLVM code that calls one of its own functions."""
    kind = ir.FunctionType(vectors[0].type, [vector.type for vector in vectors])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), vectors)


@intrinsic
def zeros(_: Any) -> Any:
    """`zeros()`: eight zeros."""
    return LANES(), lambda *_: ir.Constant(SINGLES, [0.0] * SIMD_WIDTH)


@intrinsic
def add(_: Any, one: Any, other: Any) -> Any:
    """`add(one, other)`."""
    return LANES(LANES, LANES), lambda _, builder, __, values: builder.fadd(*values)


@intrinsic
def add_row(_: Any, total: Any, table: Any, row: Any, factor: Any) -> Any:
    """`add_row(total, table, row, factor)`: total + factor · table[row], of float32 or int16."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        total, table, row, factor = values
        numbers = builder.load(
            row_address(context, builder, signature.args[1], table, row), align=2
        )
        if numbers.type != SINGLES:
            numbers = builder.sitofp(numbers, SINGLES)
        return vector_call(builder, "llvm.fmuladd.v8f32", numbers, repeated(builder, factor), total)

    fits = table.layout == "C" and table.dtype in (types.float32, types.int16)
    return (LANES(LANES, table, types.intp, types.float32), generate) if fits else None


@intrinsic
def store_row(_: Any, table: Any, row: Any, lanes: Any) -> Any:
    """`store_row(table, row, lanes)`: table[row] = lanes."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        table, row, lanes = values
        if signature.args[0].dtype == types.float64:
            lanes = builder.fpext(lanes, _DOUBLES)
        builder.store(lanes, row_address(context, builder, signature.args[0], table, row), align=4)
        return context.get_dummy_value()

    fits = table.layout == "C" and table.dtype in (types.float32, types.float64)
    return (types.void(table, types.intp, LANES), generate) if fits else None


@intrinsic
def portion(_: Any, out: Any, shares: Any, quanta: Any, quantum: Any) -> Any:
    """`portion(out, shares, quanta, quantum)`: out = ⌊max(shares, 0) · quanta⌋ · quantum.

    In double precision. Returns the sum of `out`.
    """

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        out, shares, quanta, quantum = values
        nothing = ir.Constant(SINGLES, [0.0] * SIMD_WIDTH)
        shares = builder.select(builder.fcmp_ordered(">", shares, nothing), shares, nothing)
        parts = builder.fmul(builder.fpext(shares, _DOUBLES), repeated(builder, quanta))
        parts = builder.fmul(
            vector_call(builder, "llvm.floor.v8f64", parts), repeated(builder, quantum)
        )
        first = context.get_constant(types.intp, 0)
        builder.store(parts, row_address(context, builder, signature.args[0], out, first), align=8)
        return across_lanes(builder, parts, ir.IRBuilder.fadd)

    fits = out.layout == "C" and out.dtype == types.float64
    return (types.float64(out, LANES, types.float64, types.float64), generate) if fits else None
