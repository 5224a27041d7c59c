"""Writes LLVM code for an array's element directly.

Numba's general indexing copies the array's description to the stack and builds a view, at each
access. The optimiser removes all that again, but it is most of the code that it has to read.
"""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.core.compiler_machinery import register_pass
from numba.core.lowering import Lower
from numba.core.typed_passes import NativeLowering


class _Lower(Lower):
    def lower_getitem(self, resty: Any, expr: Any, value: Any, index: Any, signature: Any) -> Any:
        if (address := self._address(value, index)) is None:
            return super().lower_getitem(resty, expr, value, index, signature)
        kind = self.typeof(value.name).dtype
        element = self.context.unpack_value(self.builder, kind, address)
        return self.context.cast(self.builder, element, kind, resty)

    def lower_setitem(self, target: Any, index: Any, value: Any, signature: Any) -> None:
        if (address := self._address(target, index)) is None:
            super().lower_setitem(target, index, value, signature)
        else:
            kind = self.typeof(target.name).dtype
            self.context.pack_value(self.builder, kind, self._cast_var(value, kind), address)

    def delvar(self, name: str) -> None:
        """There are no references to release."""

    def alloca_lltype(self, name: str, lltype: Any, datamodel: Any = None) -> Any:
        """A variable, without its size for a debugger, which Numba asks LLVM for."""
        return cgutils.alloca_once(self.builder, lltype, name=name)

    def _address(self, array: Any, index: Any) -> Any:
        """Of one number in a C-contiguous array; None for any other indexing."""
        kind, given = self.typeof(array.name), self.typeof(index.name)
        axes = list(given) if isinstance(given, types.BaseTuple) else [given]
        if not (
            isinstance(kind, types.Array)
            and isinstance(kind.dtype, types.Number | types.Boolean)
            and (kind.layout, kind.aligned, kind.ndim) == ("C", True, len(axes))
            and all(isinstance(axis, types.Integer) for axis in axes)
            and not self.context.enable_boundscheck
        ):
            return None
        builder, field = self.builder, self.context.data_model_manager[kind].get_field_position
        described, indices = self.loadvar(array.name), self.loadvar(index.name)
        places = [indices] if given in axes else cgutils.unpack_tuple(builder, indices, len(axes))
        offset = None
        for number, (axis, place) in enumerate(zip(axes, places, strict=True)):
            length = builder.extract_value(described, [field("shape"), number])
            place = self.context.cast(builder, place, axis, types.intp)
            if axis.signed:  # a negative index counts from the end
                negative = builder.icmp_signed("<", place, place.type(0))
                place = builder.select(negative, builder.add(place, length), place)
            offset = place if offset is None else builder.add(builder.mul(offset, length), place)
        return builder.gep(builder.extract_value(described, field("data")), [offset])


@register_pass(mutates_CFG=True, analysis_only=False)
class KernelLowering(NativeLowering):
    """The compiler's pass from typed code to LLVM's."""

    _name = "footbridge_lowering"
    lowering_class = _Lower
