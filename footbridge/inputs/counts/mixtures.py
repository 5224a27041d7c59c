"""Rows that count different things, or the same time twice, are not added in silence."""

from collections import Counter

import numpy as np

from footbridge.inputs.counts import names
from footbridge.inputs.counts.request import Question, Request, listing
from footbridge.inputs.counts.rows import filtered_columns, labels, where_answer
from footbridge.inputs.counts.timeline import Timeline
from footbridge.inputs.sheet import Sheet, words


def require_walkers(sheet: Sheet, request: Request, others: list[int]) -> None:
    """Ask for a filter if a column sorts the rows into walkers and other traffic."""
    for column in (c for c in others if c not in filtered_columns(sheet, request)):
        values = [value for value, _ in Counter(sheet.cells(column)).most_common(50)]
        wheeled = [v for v in values if len(words(v)) <= 2 and names.is_traffic(v)]
        on_foot = [v for v in values if names.has(v, names.PEOPLE | names.PERSON)]
        sorts = on_foot or names.has(sheet.header[column], {"class", "type", "mode", "category"})
        if wheeled and sorts:
            raise Question(
                f"column {labels(sheet, [column])} holds {listing(values)}, so not every row "
                "counts walkers. Choose the rows, as in:",
                where_answer(sheet, request, column, _likeliest(values)),
            )


def warn_of_sources(sheet: Sheet, request: Request, others: list[int]) -> None:
    """Say so if rows of several counters or directions were taken together."""
    for column in (c for c in others if c not in filtered_columns(sheet, request)):
        values, name = list(dict.fromkeys(sheet.cells(column))), sheet.header[column]
        several = 1 < len(values) < len(sheet.rows) and request.get("repeats") is None
        if several and names.has(name, names.SOURCES) and names.is_aside(name):
            request.warn(
                f"rows with {listing(values, 6)} in column {labels(sheet, [column])} were taken "
                "together, as one crowd. Check that this is meant.",
                **where_answer(sheet, request, column, _likeliest(values)),
            )


def settle_repeats(
    sheet: Sheet, request: Request, line: Timeline, rows: np.ndarray, others: list[int], kind: str
) -> np.ndarray:
    """Those of `rows` to leave out, as repeats of an earlier row's time."""
    times = np.c_[line.starts, line.starts if line.ends is None else line.ends][rows]
    _, first, group, sizes = np.unique(times, True, True, True, axis=0)
    again, group = np.delete(rows, first), group.ravel()
    if not len(again) or request.get("repeats") == "add":
        if len(again):
            request.notes.append("rows with the same time were added")
        return again[:0]
    if request.get("repeats") == "first":
        request.notes.append(f"{len(again)} left out of the rows with the same time")
        return again
    pairs = zip(rows, rows[first[group]], strict=True)
    twins = [(sheet.rows[a][1], sheet.rows[b][1]) for a, b in pairs if a != b]
    problem = (
        f"{line.text(line.starts[again[0]])} comes again on line {sheet.rows[again[0]][0]}"
        + (f", and {len(again) - 1} more rows repeat a time" if again[1:].size else "")
    )
    apart = [c for c in others if all(one[c] != other[c] for one, other in twins)]
    # A column that sorts the rows has few values; a row's own number or a remark has many.
    few = max(0.75 * len(sheet.rows), float(sizes.max()))
    apart = [c for c in apart if len({*sheet.cells(c)}) <= few]
    apart.sort(key=lambda c: sheet.cells(c)[0][:1].isdigit())
    chosen = filtered_columns(sheet, request) & {*apart}
    gates = apart and all(names.has(sheet.header[c], names.GATES) for c in apart)
    stray = not apart and (sizes > 1).mean() <= 0.5 and all(one != other for one, other in twins)
    if chosen or (kind in ("batch", "cumulative") and (gates or not apart or kind == "batch")):
        if kind != "cumulative":
            request.notes.append("rows with the same time were added")
    elif kind != "rate" and (gates or stray):
        request.warn(f"{problem}. Such rows were added. Check that this is meant.", repeats="first")
    elif apart:
        values = list(dict.fromkeys(sheet.cells(apart[0])))
        raise Question(
            f"{problem}, since column {labels(sheet, apart[:1])} holds {listing(values)}. Choose "
            "the rows, or add them all:",
            where_answer(sheet, request, apart[0], _likeliest(values)),
            *[{"repeats": "add"}] * (kind != "cumulative"),
        )
    else:
        cure = "Add such rows, keep the first of each, or choose among them with `where`:"
        raise Question(f"{problem}. {cure}", {"repeats": "add"}, {"repeats": "first"})
    return again[:0]


def _likeliest(values: list[str]) -> str:
    return min(
        values,
        key=lambda v: (names.is_traffic(v), not names.has(v, names.PEOPLE | names.PERSON), not v),
    )
