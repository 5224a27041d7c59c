"""The people in each row."""

from dataclasses import replace

import numpy as np

from footbridge.arrays import Floats
from footbridge.inputs.counts import names
from footbridge.inputs.counts.request import Question, Request
from footbridge.inputs.counts.rows import folded
from footbridge.inputs.numbers import readings
from footbridge.inputs.sheet import Sheet

MAX_PEOPLE = 1e7
MISSING = {"", "-", "--", "–", "—", "?", "na", "n/a", "#n/a", "nan", "null", "none", "missing"}


def read_people(sheet: Sheet, request: Request, columns: list[int]) -> Floats:
    """A row of values for each column, with NaN for those that are missing."""
    return np.array([_column(sheet, request, column) for column in columns])


def require(sheet: Sheet, column: int, good: np.ndarray, problem: str) -> None:
    """Refuse the first row that is not `good`."""
    if not good.all():
        raise sheet.mistake(int(np.argmin(good)), column, problem)


def _column(sheet: Sheet, request: Request, column: int) -> Floats:
    cells, given = sheet.cells(column), request.listed("missing")
    texts = MISSING | {folded(mark) for mark in given if isinstance(mark, str)}
    numbers = {-1, *(mark for mark in given if not isinstance(mark, str))}
    absent = set()
    for cell in dict.fromkeys(cells):
        found = readings(cell).values()
        if folded(cell) in texts or numbers.intersection(found):
            absent.add(cell)
        elif not found or min(found) < 0:
            what = "negative" if found else "not a number"
            raise Question(
                sheet.mistake(cells.index(cell), column, f"is {what}.").problem
                + " Mend it, or if it marks a missing value, write:",
                {"missing": [*given, cell]},
            )
    present = [row for row, cell in enumerate(cells) if cell not in absent]
    whole = names.kind_of(sheet.header[column]) != "rate"
    people = np.full(len(cells), np.nan)
    people[present] = replace(sheet, rows=[sheet.rows[r] for r in present]).numbers(column, whole)
    require(sheet, column, ~(people > 1e3 * MAX_PEOPLE), "is too many people. Check it.")
    return people
