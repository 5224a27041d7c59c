"""Names for a deck's dead ends."""

import math
from collections import defaultdict
from collections.abc import Sequence

from shapely import LineString, Point

COMPASS = ("east", "northeast", "north", "northwest", "west", "southwest", "south", "southeast")


def end_names(
    openings: Sequence[LineString], centre: Point, kinds: Sequence[str] = ()
) -> dict[str, LineString]:
    """Each opening by its bearing from `centre` and its kind, as in "north_stair".

    Those that would share a name are numbered from west to east, or from south to north where
    they are spread more that way. So no name depends on the order in the file.
    """
    groups = defaultdict(list)
    for opening, kind in zip(openings, kinds or [""] * len(openings), strict=True):
        middle = opening.centroid
        eighths = round(math.atan2(middle.y - centre.y, middle.x - centre.x) / (math.pi / 4))
        groups[f"{COMPASS[eighths % 8]}_{kind}".rstrip("_")].append(opening)
    named = {}
    for name, group in sorted(groups.items()):
        x, y = zip(*(opening.centroid.coords[0] for opening in group), strict=True)
        along = x if max(x) - min(x) >= max(y) - min(y) else y
        for number, index in enumerate(sorted(range(len(group)), key=along.__getitem__), 1):
            named[f"{name}_{number}" if len(group) > 1 else name] = group[index]
    return named
