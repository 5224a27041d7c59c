"""Numbers as they are written in different countries."""

import math
import re
from collections.abc import Iterable

_GROUPING = re.compile(r"(?<=\d)[ '’\u00a0\u202f\u2009](?=\d{3}(?!\d))")
_EXPONENT = r"(?:[eE][-+]?\d+)?"
# By decimal mark. The other mark may group thousands.
_FORMS = {
    mark: re.compile(
        rf"[-+]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{other}]\d{{3}})+)(?:[{mark}]\d*)?|[{mark}]\d+){_EXPONENT}",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}


def readings(cell: str) -> dict[str, float]:
    """The cell's value for each decimal mark with which it is a finite number."""
    text = _GROUPING.sub("", cell.replace("−", "-"))
    values = {
        mark: float(text.replace(other, "").replace(mark, "."))
        for mark, other in (".,", ",.")
        if _FORMS[mark].fullmatch(text)
    }
    return {mark: value for mark, value in values.items() if math.isfinite(value)}


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks that these cells prove to be in use."""
    marked = (readings(cell) for cell in cells if "." in cell or "," in cell)
    return {mark for found in marked if len(found) == 1 for mark in found}
