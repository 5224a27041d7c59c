"""Which cells a shape covers."""

import numpy as np
import shapely

from footbridge.arrays import Floats, Ints
from footbridge.errors import InputError
from footbridge.model.domain import Domain


def shares_within(domain: Domain, shape: shapely.Geometry) -> Floats:
    """The share of each owned deck cell that lies within `shape`."""
    cells = cells_near(domain, shape)
    polygons = shapely.polygons(domain.subdomain.cells.corners[cells])
    shares = np.zeros(domain.subdomain.owned)
    shares[cells] = shapely.area(shapely.intersection(polygons, shape)) / shapely.area(polygons)
    return shares


def cells_near(domain: Domain, shape: shapely.Geometry, cells: Ints | None = None) -> Ints:
    """Those of `cells`, by default the owned deck cells, whose boxes meet that of `shape`."""
    cells = domain.deck if cells is None else cells
    (low, high), (least, most) = np.reshape(shape.bounds, (2, 2)), domain.cell_boxes
    overlap = (most >= low - 1e-6) & (least <= high + 1e-6)
    return cells[(overlap[:, 0] & overlap[:, 1])[cells]]


def off_deck(key: str) -> InputError:
    """The message for a line or outline that covers no cell."""
    return InputError(
        "this does not touch the deck. Give it in the plan's coordinates, which "
        "`footbridge check` draws.",
        key,
    )
