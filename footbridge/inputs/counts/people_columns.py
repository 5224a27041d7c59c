"""Which column holds the people. No column of figures is left out without saying so."""

from dataclasses import dataclass

import numpy as np

from footbridge.arrays import Floats
from footbridge.inputs.counts import names
from footbridge.inputs.counts.request import Question, Request
from footbridge.inputs.counts.rows import filtered_columns, label, labels, named_columns
from footbridge.inputs.numbers import readings
from footbridge.inputs.sheet import Sheet, words

PERSON = {"kind": "person"}
ROW_NAMES = names.SERIAL | names.PERSON | {"n", "number", "track", "tag"}


@dataclass(frozen=True)
class PeopleColumns:
    """Where the people are."""

    columns: list[int]  # to be added; none where each row is one person
    across: bool = False  # whether the one column is the sum of others in its row


def find_people_columns(
    sheet: Sheet, request: Request, contents: list[str], times: list[int]
) -> PeopleColumns:
    """The columns that the key `column` names, or the only one that can hold the people."""
    taken = {*times, *filtered_columns(sheet, request)}
    others = [c for c in range(len(contents)) if c not in taken]
    if given := named_columns(sheet, request, "column"):
        if request.get("kind") == "person":
            raise Question("one person a row needs no column. Write:", {"column": None})
        if {*given} & {*times} or any(contents[c] in ("clock", "date") for c in given):
            problem = f"{labels(sheet, given)} holds times, not people. Leave it out:"
            raise Question(problem, {"column": None})
        found = PeopleColumns(given, across=True)
    elif request.get("kind") == "person":
        found = PeopleColumns([])
    else:
        found = _guess(sheet, request, contents, others)
    if unused := [c for c in others if contents[c] == "number" and c not in found.columns]:
        request.notes.append(f"figures not used: {labels(sheet, unused, 8)}")
    return found


def _guess(sheet: Sheet, request: Request, contents: list[str], others: list[int]) -> PeopleColumns:
    header = sheet.header
    figures = [c for c in others if contents[c] == "number" and not _is_time(request, header[c])]
    serials = [c for c in others if _is_serial(sheet, c, contents[c])]
    possible = [c for c in figures if c not in serials and not _is_aside(sheet, c)]
    walkers = [c for c in possible if not names.is_traffic(header[c])]
    # Beside other figures, "interval" numbers the rows or gives their length.
    lengths = names.KINDS["interval"] | names.SECONDS_IN.keys()
    if spare := [c for c in walkers if names.only(header[c], lengths)][: len(walkers) - 1]:
        possible, walkers = ([c for c in some if c not in spare] for some in (possible, walkers))
    named = [c for c in walkers if names.kind_of(header[c])]
    whole = [c for c in walkers if c in named or _is_whole(_values(sheet, c))]
    # A column that is meant for the counts, but is blank or unreadable, is still that column.
    unread = [c for c in others if contents[c] in ("text", "nothing") and c not in serials]
    meant = [c for c in unread if names.kind_of(header[c]) and names.is_generic(header[c])]
    if meant and not named:
        return PeopleColumns(meant[:1])
    whole = [c for c in whole if not (serials and names.is_aside(header[c]) and whole == [c])]
    if not whole and possible == walkers and (serials or not possible):
        odd = [c for c in unread if any(cell[:1].isdigit() for cell in sheet.cells(c))]
        odd += [c for c in unread if header[c] and (contents[c] == "nothing" or not serials)]
        odd = [c for c in odd if not names.has(header[c], {"remark", "remarks", "note", "notes"})]
        if not odd and (serials or not figures):
            _doubt_persons(sheet, request, serials, possible)
            return PeopleColumns([])
    choices = whole or walkers
    sure = len(choices) == 1 and not names.is_aside(header[choices[0]])
    if sure and len(possible) == len(walkers) and not named:
        name = header[choices[0]]
        # Beside a number for each person, an unknown figure may be theirs, such as an age.
        personal = any(names.has(header[c], names.PERSON) for c in serials)
        distinct = len({*sheet.cells(choices[0])}) == len(sheet.rows)
        if not personal and not (distinct and names.only(name, ROW_NAMES)):
            return PeopleColumns(choices)
        raise Question(
            f"each row may be one person, or column {labels(sheet, choices)} may count them. "
            "Write one of:",
            {"column": label(sheet, choices[0])},
            PERSON,
        )
    if found := _leading(sheet, request, choices, [c for c in possible if c not in walkers]):
        return found
    shown = figures or [c for c in others if header[c] or contents[c] != "nothing"]
    best = sorted(choices or figures, key=lambda c: _doubt(header[c]))[:1]
    pair = [label(sheet, c) for c in choices if not _doubt(header[c])[0]]
    raise Question(
        f"it is not clear which column holds the people: {labels(sheet, shown)}. "
        + ("Name one, or list several to add them, as in:" if choices else "")
        + ("" if choices else "None is plainly a count of walkers. If one is, or each row is one:"),
        *({"column": label(sheet, c)} for c in best),
        *[{"column": pair}] * (len(pair) == 2),
        *[PERSON] * (not choices),
    )


def _is_aside(sheet: Sheet, column: int) -> bool:
    """Whether the figures are no counts. Under "gate" they may be its number, or its people."""
    name = sheet.header[column]
    if not names.is_aside(name) or names.has(name, names.ASIDES):
        return names.is_aside(name)
    numbered = any(word.isdecimal() for word in words(name))
    return not numbered and len({*sheet.cells(column)}) <= (len(sheet.rows) + 1) // 2


def _is_time(request: Request, name: str) -> bool:
    """Whether a column that was not taken for the times holds other times. Times Square doesn't."""
    ending = {*words(name)[-1:]} <= names.TIME | names.SECONDS_IN.keys()
    return names.is_time(name) and (ending or request.get("time") is not None)


def _doubt_persons(sheet: Sheet, request: Request, serials: list[int], unknown: list[int]) -> None:
    """Before each row is taken for one person."""
    for column in (c for c in serials if names.only(sheet.header[c], ROW_NAMES)):
        if 1 < (distinct := len({*sheet.cells(column)})) < 0.75 * len(sheet.rows):
            raise Question(
                f"{len(sheet.rows)} rows have {distinct} values in column {labels(sheet, [column])}"
                ", as in tracks of people. Keep one row for each, or if each row is one, write:",
                PERSON,
            )
    if unknown:
        request.warn(
            f"each row was taken as one person, so {labels(sheet, unknown, 8)} was not used. "
            "Check that this is meant.",
            column=label(sheet, unknown[0]),
        )


def _leading(
    sheet: Sheet, request: Request, choices: list[int], traffic: list[int]
) -> PeopleColumns | None:
    """The one column whose name marks it out as the count, if its figures agree."""
    kinds = {c: kind for c in choices if (kind := names.kind_of(sheet.header[c]))}
    ranks = ([c for c in kinds if kinds[c] == kind] for kind in ("cumulative", "total"))
    if len(first := next(filter(None, ranks), list(kinds))) != 1:
        return None
    (column,) = first
    name, rest = sheet.header[column], [c for c in choices if c != column]
    values, beside = _values(sheet, column), [_values(sheet, c) for c in rest]
    if not names.has(name, names.PEOPLE | names.PERSON) and any(
        (values >= _values(sheet, c)).all() for c in traffic
    ):
        return None  # it may include the bicycles
    if not rest or any(np.allclose(values, np.cumsum(other)) for other in beside):
        return PeopleColumns(first)
    across = np.allclose(values, np.sum(beside, axis=0))
    alone = names.is_generic(name) and (len(kinds) == 1 or kinds[column] == "cumulative")
    alone &= not any(names.has(sheet.header[c], names.PERSON) for c in rest)
    alone &= bool(np.ptp(values)) or not any(map(np.ptp, beside))
    # A total of "pedestrians" and something else is more than the pedestrians.
    mixed = len({names.has(sheet.header[c], names.PEOPLE | names.PERSON) for c in rest}) > 1
    if not (across and not mixed) and not alone:
        return None
    relation = "adds up" if across else "leaves out"
    request.warn(
        f"column {labels(sheet, first)} was taken as the people, who all walk one way. It "
        f"{relation} {labels(sheet, rest, 8)}. Check that this is meant.",
        column=label(sheet, rest[0]),
    )
    return PeopleColumns(first, across)


def _is_serial(sheet: Sheet, column: int, held: str) -> bool:
    """Whether the column numbers or names the rows, as "id" does."""
    name = sheet.header[column]
    if names.has(name, {"id", "objectid", "fid"}):
        return True
    if held != "number":
        return held == "text" and names.only(name, ROW_NAMES - {"n", "number"})
    values = _values(sheet, column)
    if names.only(name, ROW_NAMES):
        least = 5 if words(name) in (["n"], ["number"]) else 2
        counting = len(values) >= least and (np.diff(np.sort(values)) == 1).all()
        return bool(counting) or (names.has(name, names.SERIAL) and names.has(name, names.PERSON))
    # Data frames save their row numbers under no name.
    least = 2 if not name and any(sheet.header) else 20
    unmarked = names.kind_of(name) in (None, "plain") and len(values) >= least
    return bool(unmarked and values[0] in (0, 1) and (np.diff(values) == 1).all())


def _values(sheet: Sheet, column: int) -> Floats:
    """Roughly, to compare columns: what is no number is 0, and 1,200 is twelve hundred."""
    cells = sheet.cells(column)
    found = {cell: max(readings(cell).values(), default=0.0) for cell in {*cells}}
    return np.clip([found[cell] for cell in cells], -1e15, 1e15)


def _is_whole(values: Floats) -> bool:
    return bool((values == values.round()).all())


def _doubt(name: str) -> tuple[bool, bool]:
    """Orders columns so that the example in a message is a sensible one."""
    return not names.has(name, names.PEOPLE | names.PERSON), names.kind_of(name) == "total"
