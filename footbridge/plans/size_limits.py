"""The most that a plan may hold. Each limit is far above what a footbridge needs."""

from footbridge.errors import InputError
from footbridge.inputs.text import MEGABYTE
from footbridge.scenario.deck_keys import MAX_VERTICES

MAX_PLAN_BYTES = 200 * MEGABYTE
MAX_NESTING = 32  # blocks within blocks, or collections within collections
MAX_ENTITIES = 1_000_000  # in a drawing, once its blocks are expanded
MAX_SHAPES = 20_000  # on the layers that are used
MAX_MESH_CELLS = 5_000_000


def require_few_vertices(count: float) -> None:
    """Refuse a plan with too many vertices."""
    if count > MAX_VERTICES:
        raise InputError(
            f"the plan has more than {MAX_VERTICES:,} vertices. Simplify it, choose fewer layers "
            "with deck.layers, or check deck.units."
        )
