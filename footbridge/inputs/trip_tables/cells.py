"""What the cells of an origin-destination table say, in either layout."""

from dataclasses import dataclass, field, replace

import numpy as np

from footbridge.arrays import Floats
from footbridge.inputs.counts import names
from footbridge.inputs.counts.figures import require
from footbridge.inputs.sheet import TOTALS, Sheet, words

# In order of preference, since "from" and "to" may also head times.
ORIGIN = ("origin", "origins", "orig", "source", "quelle", "from", "von", "o")
DESTINATION = ("destination", "destinations", "dest", "target", "ziel", "to", "nach", "d")
PLACE = {"end", "zone", "name", "id", "node", "place", "gate", "platform"}
PEOPLE = names.PEOPLE | names.COUNT | {"trips", "size", "demand", "volume", "alighting"}
NOBODY = {"", "-", "--", "–", "—", "−", ".", "x", "n/a"}
LAYOUTS = (
    "Give a matrix, with origins down and destinations across, or columns headed from, to and "
    "people."
)


@dataclass(frozen=True)
class Groups:
    """People who share an origin, a destination and a time."""

    pairs: list[tuple[str, str]]
    people: Floats
    how: str  # a few words for the note
    timed: Sheet | None = None  # a row for each group, if the table has times
    time_columns: list[int] = field(default_factory=list)


def headed(header: list[str], known: tuple[str, ...]) -> list[int]:
    """The columns that one of the `known` words heads, the likeliest first."""
    named = [[word for word in words(name) if word not in PLACE] for name in header]
    return [c for word in known for c, own in enumerate(named) if own == [word]]


def is_total(name: str) -> bool:
    around = {"grand", "row", "column", "in", "out", "of", *ORIGIN, *DESTINATION, *PEOPLE}
    totals = TOTALS | {"all", "σ"}
    return names.has(name, totals) and {*words(name)} <= totals | around


def read_people(sheet: Sheet, column: int) -> Floats:
    """One column's figures. Blanks and dashes are nobody."""
    rows = [
        (n, [*cells[:column], "0", *cells[column + 1 :]])
        if cells[column].lower() in NOBODY
        else (n, cells)
        for n, cells in sheet.rows
    ]
    people = np.array(replace(sheet, rows=rows).numbers(column, whole=True))
    require(sheet, column, people >= 0, "is negative. Give the people, or leave it empty.")
    require(sheet, column, people < 1e12, "is too many people. Check it.")
    return people
