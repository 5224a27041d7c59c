"""A matrix of people, with origins down and destinations across."""

import re
from dataclasses import replace

import numpy as np

from footbridge.arrays import Floats
from footbridge.errors import InputError
from footbridge.inputs.counts.figures import require
from footbridge.inputs.counts.request import Request
from footbridge.inputs.counts.rows import labels
from footbridge.inputs.counts.time_columns import content
from footbridge.inputs.sheet import Sheet
from footbridge.inputs.trip_tables.cells import (
    LAYOUTS,
    NOBODY,
    Groups,
    is_total,
    read_people,
)


def read_matrix(sheet: Sheet, request: Request) -> Groups:
    """A group for each cell, but for the totals."""
    if request.get("column") is not None:
        raise InputError("a matrix has no column of people. Remove trips.column.", file=sheet.path)
    if content(sheet, 1) != "number" and NOBODY.isdisjoint(map(str.lower, sheet.cells(1))):
        raise InputError(f"the second column holds no figures. {LAYOUTS}", file=sheet.path)
    sheet = _without_words(sheet, request)
    require(sheet, 0, np.array(sheet.cells(0)) != "", "names no origin. Name it, or write Total.")
    figures = np.column_stack([read_people(sheet, c) for c in range(1, len(sheet.header))])
    down, across = _bare(sheet.cells(0), "from"), _bare(sheet.header[1:], "to")
    for side, ends in (("row", down), ("column", across)):
        for end in ends:
            if not end or (ends.count(end) > 1 and not is_total(end)):
                fault = f"two {side}s are called {end[:60]!r}" if end else f"a {side} has no name"
                raise InputError(f"{fault}. Name each end once.", file=sheet.path)
    origins, destinations = (np.array([not is_total(e) for e in ends]) for ends in (down, across))
    for ends, table, kept, summed in (
        (down, figures, origins, destinations),
        (across, figures.T, destinations, origins),
    ):
        if (~summed).sum() == 1:
            _check_totals(request, np.array(ends)[kept], table[kept], summed)
    pairs = [(o, d) for o in down if not is_total(o) for d in across if not is_total(d)]
    people = figures[origins][:, destinations].ravel()
    return Groups(pairs, people, "a matrix, with origins down and destinations across")


def _without_words(sheet: Sheet, request: Request) -> Sheet:
    """The matrix without a row of units, or a column of remarks."""

    def wordy(cells: list[str]) -> bool:
        return not re.search(r"\d", "".join(cells)) and not {*map(str.lower, cells)} <= NOBODY

    rows = [(n, cells) for n, cells in sheet.rows if cells[0] or not wordy(cells)]
    left_out = [c for c in range(2, len(sheet.header)) if wordy([cells[c] for _, cells in rows])]
    if left_out:
        request.warn(f"column {labels(sheet, left_out)} holds words, and was left out.")
    kept = [c for c in range(len(sheet.header)) if c not in left_out]
    rows = [(n, [cells[c] for c in kept]) for n, cells in rows]
    return replace(sheet, header=[sheet.header[c] for c in kept], rows=rows)


def _bare(ends: list[str], lead: str) -> list[str]:
    """Without the word with which all begin, as in "To west"."""
    bare = [re.sub(rf"(?i)^{lead}:? ", "", end) for end in ends]
    led = all(new != old or is_total(old) for new, old in zip(bare, ends, strict=True))
    return bare if led else ends


def _check_totals(request: Request, ends: np.ndarray, table: Floats, summed: np.ndarray) -> None:
    """Warn of the first total that rounding cannot explain."""
    for end, row in zip(ends, table, strict=True):
        stated, total = row[~summed][0], row[summed].sum()
        if stated and abs(stated - total) > 0.5 * (np.count_nonzero(row[summed]) + 1):
            request.warn(
                f"the figures of {end} add up to {total:g}, but their total says {stated:g}. The "
                "figures were used: check them."
            )
            return
