"""Eight single-precision numbers in one vector register.

Numba does not vectorise a short loop over accumulators, and both hot loops are of that kind.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, register_model

LANES = 8
_VECTOR = ir.VectorType(ir.FloatType(), LANES)


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


_LANES = _LanesType()


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


def _address(context: Any, builder: Any, kind: Any, array: Any, row: Any) -> Any:
    data = context.make_array(kind)(context, builder, array).data
    return builder.gep(builder.bitcast(data, _VECTOR.as_pointer()), [row])


def _is_table(kind: Any) -> bool:
    return bool(kind.dtype == types.float32 and kind.layout == "C")


@intrinsic
def zeros(_: Any) -> Any:
    """`zeros()`: eight zeros."""
    return _LANES(), lambda *_: ir.Constant(_VECTOR, [0.0] * LANES)


@intrinsic
def add_row(_: Any, total: Any, table: Any, row: Any, factor: Any) -> Any:
    """`add_row(total, table, row, factor)`: total + factor · table.reshape(-1, 8)[row]."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        total, table, row, factor = values
        numbers = builder.load(_address(context, builder, signature.args[1], table, row), align=4)
        first = builder.insert_element(ir.Constant(_VECTOR, None), factor, ir.IntType(32)(0))
        repeat = ir.Constant(ir.VectorType(ir.IntType(32), LANES), [0] * LANES)
        product = builder.fmul(numbers, builder.shuffle_vector(first, first, repeat))
        return builder.fadd(total, product)

    if _is_table(table):
        return _LANES(_LANES, table, types.intp, types.float32), generate
    return None


@intrinsic
def store_row(_: Any, table: Any, row: Any, total: Any) -> Any:
    """`store_row(table, row, total)`: table.reshape(-1, 8)[row] = total."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        table, row, total = values
        builder.store(total, _address(context, builder, signature.args[0], table, row), align=4)
        return context.get_dummy_value()

    if _is_table(table):
        return types.void(table, types.intp, _LANES), generate
    return None
