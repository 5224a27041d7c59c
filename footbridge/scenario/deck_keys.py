"""The keys of [deck]."""

import reprlib
from difflib import get_close_matches
from pathlib import PurePath
from typing import Annotated, Any, Literal, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from footbridge.errors import InputError
from footbridge.inputs.point_lists import as_lists, split_deck
from footbridge.scenario.table import Plain, Table

SHAPES = ("straight", "bottleneck", "curved", "shifted")
WAY_KINDS: tuple[str, ...] = ("bridge", "steps", "footway", "path", "pedestrian", "corridor")
WAY_KINDS += ("cycleway", "bridleway", "footbridge", "crossing", "sidewalk")
MAX_VERTICES = 200_000
MAX_COORDINATE = 1e12

type Points = list[list[float]]
type Label = str | int  # a layer or a physical group
Height = Annotated[float, Field(ge=-1e5, le=1e5)]

SOURCES = ("shape", "file", "outline", "centreline")
_PLANS = {"outline", "centreline", "drawing", "table", "mesh"}
# The kinds of deck for which a key means something.
USES = {
    **{key: {"shape"} for key in ("length", "neck_width", "neck_length", "turn_angle", "overlap")},
    "width": {"shape", "centreline", "drawing", "table"},
    "widths": {"drawing", "table"},
    "widen": {"shape", "outline", "centreline", "drawing", "table"},
    "heights": {"centreline", "drawing", "table", "mesh"},
    "entrance": _PLANS,
    "exit": _PLANS,
    "obstacles": _PLANS,
    "units": _PLANS,
    "layers": {"drawing", "table", "mesh"},
    "max_gap": {"drawing", "table"},
    "entrance_region": {"mesh"},
}
KIND_NAMES = {
    "shape": "a built-in deck",
    "outline": "an outline",
    "centreline": "a centreline",
    "drawing": "a drawing or a map",
    "table": "a CSV file",
    "mesh": "a Gmsh file",
}
FILE_KINDS = {".msh": "mesh", ".geo": "mesh", ".csv": "table"}


class DeckKeys(Table):
    """Where people walk: a built-in shape, a file, or an outline or centreline typed in."""

    shape: Literal["straight", "bottleneck", "curved", "shifted"] | None = Field(
        None, description="A built-in deck; straight when no other deck is given"
    )
    file: str | None = Field(
        None, min_length=1, description="A plan: DXF, a GIS or OSM file, WKT, CSV, .msh or .geo"
    )
    outline: Points | None = Field(None, description="The deck's corners, [[x, y], [x, y], ...]")
    centreline: Points | None = Field(
        None, description="From entrance to exit, [[x, y], ...] or [[x, y, width], ...]"
    )
    heights: Annotated[list[Height], Plain] | None = Field(
        None, description="Of each point of the centreline, m; [] takes a plan as level"
    )
    length: float | None = Field(
        None, ge=0.5, le=20_000, description="L, m along the centreline; 100 for a built-in deck"
    )
    width: float | None = Field(
        None, ge=0.3, le=500, description="B, m, of a built-in deck (4), or of lines that have none"
    )
    widths: dict[str, Annotated[float, Field(ge=0.3, le=500)]] | None = Field(
        None, description="m, by kind of way, for a map's ways that have none; deck.width"
    )
    widen: float | None = Field(
        None, ge=-100, le=100, description="Metres added to the width, half at each wall; 0"
    )
    neck_width: float | None = Field(
        None, ge=0.3, le=500, description="bottleneck: width at mid-span, m; 5/8 of the width"
    )
    neck_length: float | None = Field(
        None, gt=0, le=20_000, description="bottleneck: length that narrows, m; 2/5 of the length"
    )
    turn_angle: float | None = Field(
        None, ge=-330, le=330, description="curved: turn to the left, degrees; 60"
    )
    overlap: float | None = Field(
        None, ge=0.3, le=20_000, description="shifted: length that the lanes share, m; 8"
    )
    entrance: Points | list[Points | Label] | None = Field(
        None, description="[[x, y], [x, y]] in the plan, a layer or group, or a list; as marked"
    )
    exit: Points | list[Points | Label] | None = Field(
        None, description="Like entrance; a list gives several exits"
    )
    obstacles: list[Points | Label] | None = Field(
        None, description="A list of outlines, layers or groups that people walk round; as marked"
    )
    units: Literal["m", "cm", "mm", "km", "ft", "us-ft", "in", "yd", "degrees"] | None = Field(
        None, description="Of the plan's coordinates; what the file says, or else m"
    )
    layers: list[Label] | None = Field(
        None, description="The layers or surface groups that make the deck; chosen by their names"
    )
    max_gap: float | None = Field(
        None, ge=0, le=5, description="Loose lines are joined across gaps up to this, m; 0.05"
    )
    entrance_region: Annotated[list[Label], Field(min_length=1)] | None = Field(
        None, description="The surface group of a Gmsh file where people gather; by its name"
    )

    @property
    def kind(self) -> str:
        """What the deck is made from: a key of KIND_NAMES."""
        if self.file:
            return FILE_KINDS.get(PurePath(self.file).suffix.lower(), "drawing")
        return "outline" if self.outline else "centreline" if self.centreline else "shape"

    @property
    def built_in(self) -> str | None:
        """The name of the built-in shape, or None when the deck comes from a plan."""
        return self.shape or "straight" if self.kind == "shape" else None

    @model_validator(mode="before")
    @classmethod
    def _from_geometry(cls, table: Any) -> Any:
        return split_deck(table)

    @field_validator("outline", "centreline", mode="before")
    @classmethod
    def _one_line(cls, value: Any, info: ValidationInfo) -> Any:
        if value is None:
            return None
        key, outline = f"deck.{info.field_name}", info.field_name == "outline"
        return _points(as_lists(value), key, 3 if outline else 2, (2,) if outline else (2, 3))

    @field_validator("entrance", "exit", "obstacles", mode="before")
    @classmethod
    def _marks(cls, value: Any, info: ValidationInfo) -> Any:
        return as_marks(value, f"deck.{info.field_name}", solid=info.field_name == "obstacles")

    @field_validator("layers", "entrance_region", mode="before")
    @classmethod
    def _labels(cls, value: Any, info: ValidationInfo) -> Any:
        labels = as_lists(value) if isinstance(value, list | tuple) else [value]
        if value is not None and not (labels and all(map(_is_label, labels))):
            raise InputError(
                f'{reprlib.repr(value)} names nothing. Write "name", a group\'s number, or a list.',
                f"deck.{info.field_name}",
            )
        return value if value is None else labels

    @field_validator("widths")
    @classmethod
    def _kinds_of_way(cls, widths: dict[str, float] | None) -> dict[str, float] | None:
        for kind in (kind for kind in widths or () if kind not in WAY_KINDS):
            near = get_close_matches(kind.lower().replace("stair", "step"), WAY_KINDS, n=1)
            guess = f" Did you mean {near[0]}?" if near else ""
            raise InputError(
                f"{kind[:40]!r} is no kind of way.{guess} The kinds are {', '.join(WAY_KINDS)}.",
                "deck.widths",
            )
        return widths

    @model_validator(mode="after")
    def _agree(self) -> Self:
        given = [key for key in SOURCES if getattr(self, key) is not None]
        if len(given) > 1:
            raise InputError(f"{' and '.join(given)} are both given. Keep one.", f"deck.{given[1]}")
        if self.widen is not None and self.kind == "mesh":
            raise InputError(
                "a Gmsh file is used as it is, and cannot be widened. Change the width in that "
                "file, or give the deck as deck.outline or a drawing.",
                "deck.widen",
            )
        for key, kinds in USES.items():
            if getattr(self, key) is not None and self.kind not in kinds:
                cure = ", or give deck.file" if self.kind == "shape" else ""
                raise InputError(
                    f"this key does not apply to {KIND_NAMES[self.kind]}. Remove it{cure}.",
                    f"deck.{key}",
                )
        if self.centreline and (len(self.centreline[0]) == 3) == (self.width is not None):
            raise InputError(
                "a centreline needs its width once: here, or as a third number in every point.",
                "deck.width",
            )
        if self.heights and len(self.heights) != len(self.centreline or ()):
            raise InputError(
                f"there are {len(self.heights)} heights for {len(self.centreline)} points of "
                "deck.centreline. Give one for each."
                if self.centreline
                else "a file gives its own heights. Remove this key, or write [] for a level deck.",
                "deck.heights",
            )
        for key in ("entrance", "exit", "obstacles"):
            labels = [mark for mark in self.marks(key) if _is_label(mark)]
            if labels and self.kind not in USES["layers"]:
                raise InputError(
                    f"{KIND_NAMES[self.kind]} has no layer or group {labels[0]!r}. "
                    "Give points, as in [[0, -2], [0, 2]].",
                    f"deck.{key}",
                )
        return self

    def marks(self, key: str) -> list[Points | Label]:
        """The lines, layers and groups given for "entrance", "exit" or "obstacles"."""
        return listed_marks(getattr(self, key))


def as_marks(value: Any, key: str, solid: bool = False) -> Any:
    """The value of a key that marks an end or, if `solid`, obstacles: lines, layers or groups."""
    value = as_lists(value)
    if value is None or (solid and value == []):
        return value
    single = not isinstance(value, list) or not value or _is_point(value[0])
    marks = [
        item if _is_label(item) else _points(item, key, 2 if solid else 1, (2,))
        for item in ([value] if single else value)
    ]
    return marks[0] if single and not solid and not _is_label(value) else marks


def listed_marks(value: Any) -> list[Points | Label]:
    """What `as_marks` gave, as a list even if it is one line or nothing."""
    return [value] if value and _is_point(value[0]) else value or []


def _is_label(value: Any) -> bool:
    return type(value) is int or (isinstance(value, str) and bool(value.strip()))


def _is_point(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and not isinstance(value[0], list)


def _points(value: Any, key: str, least: int, sizes: tuple[int, ...]) -> Points:
    """`value` as a list of at least `least` points, which all have one of `sizes`."""
    form = f"Write {least} or more points, as in [[0, -2], [0, 2], ...]."
    if not isinstance(value, list) or len(value) < least or not _is_point(value[0]):
        raise InputError(f"{reprlib.repr(value)} is not a list of points. {form}", key)
    if len(value) > MAX_VERTICES:
        raise InputError(f"more than {MAX_VERTICES:,} points. Simplify the line.", key)
    for point in value:
        sized = _is_point(point) and len(point) in sizes and len(point) == len(value[0])
        if not sized or not all(type(x) in (int, float) and abs(x) < MAX_COORDINATE for x in point):
            raise InputError(f"{reprlib.repr(point)} is not a point here. {form}", key)
    return [[float(x) for x in point] for point in value]
