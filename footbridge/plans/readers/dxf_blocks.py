"""Expands the blocks of a DXF drawing."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import ezdxf
from ezdxf.math import Matrix44
from shapely.errors import ShapelyError

from footbridge.errors import InputError
from footbridge.plans.context import counted
from footbridge.plans.readers.dxf_bodies import Clip, clip_of
from footbridge.plans.readers.dxf_curves import FILLS, LINES
from footbridge.plans.size_limits import MAX_ENTITIES, MAX_NESTING

# What a damaged entity may raise.
DAMAGE = (
    *(ezdxf.DXFError, ShapelyError, ValueError, TypeError, AttributeError),
    *(ArithmeticError, LookupError, RecursionError),
)


class Placed(NamedTuple):
    """An entity, the way from its block to the model, and the clips of the blocks round it."""

    entity: Any
    matrix: Matrix44
    clips: tuple[Clip, ...] = ()


def expanded(space: Any, frozen: set[str]) -> Iterator[tuple[str, str, Placed]]:
    """Each visible entity's layer, kind and place. A block that is elsewhere is an "XREF"."""
    if _size(space, {}, ())[0] > MAX_ENTITIES:
        raise InputError(
            f"with its blocks expanded the drawing has more than {MAX_ENTITIES:,} entities. "
            "Save the deck alone in a new drawing."
        )
    return _expanded(space, Placed(None, Matrix44()), None, frozen)


def _block(insert: Any) -> Any:
    return insert.block() if insert.dxf.name else None


def _size(
    entities: Iterable[Any], known: dict[str, tuple[int, int]], within: tuple[str, ...]
) -> tuple[int, int]:
    """The number of entities and the depth of blocks, found without expanding any."""
    count = depth = 0
    for entity in entities:
        count += 1
        if entity.dxftype() != "INSERT" or (block := _block(entity)) is None:
            continue
        if block.name in within:
            raise InputError(f"the block {block.name!r} contains itself. Explode or remove it.")
        if block.name not in known and len(within) < MAX_NESTING:
            known[block.name] = _size(block, known, (*within, block.name))
        inner, below = known.get(block.name, (0, MAX_NESTING))
        copies = max(entity.dxf.row_count, 1) * max(entity.dxf.column_count, 1)
        count, depth = count + copies * (inner + 1), max(depth, below + 1)
        if depth > MAX_NESTING:
            raise InputError(
                f"blocks nest over {counted(MAX_NESTING, 'level')} deep. Explode some."
            )
    return count, depth


def _expanded(
    entities: Iterable[Any], within: Placed, inherited: str | None, frozen: set[str]
) -> Iterator[tuple[str, str, Placed]]:
    for entity in entities:
        kind, placed = entity.dxftype(), within._replace(entity=entity)
        if kind not in (*LINES, *FILLS, "INSERT"):
            yield "", kind, placed
            continue
        if entity.dxf.invisible:
            continue
        layer = entity.dxf.layer
        # In a block, layer 0 takes the layer of the insert; a frozen insert hides all of it.
        if inherited and (layer == "0" or inherited.casefold() in frozen):
            layer = inherited
        if kind != "INSERT":
            yield layer, kind, placed
        elif (block := _block(entity)) is None or block.block_record.is_xref:
            yield layer, "XREF", placed
        else:
            clips = within.clips + clip_of(entity, entity.matrix44() @ within.matrix)
            for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
                inner = Placed(copy, copy.matrix44() @ within.matrix, clips)
                yield from _expanded(block, inner, layer, frozen)
