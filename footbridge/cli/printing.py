"""What commands print. Only the first rank speaks."""

import sys
import textwrap
from collections.abc import Iterable

from footbridge.parallel.launcher import launched_rank


def say(text: str = "") -> None:
    """Print a line."""
    if launched_rank() == 0:
        print(text, flush=True)


def say_rows(rows: Iterable[tuple[str, str]]) -> None:
    """Print labelled values in two columns."""
    rows = list(rows)
    width = max(len(label) for label, _ in rows)
    for label, value in rows:
        say(f"  {label:<{width}}  {value}")


def say_remarks(warnings: Iterable[str], notes: Iterable[str] = ()) -> None:
    """Print notes, then warnings, wrapped when a person is reading."""
    for remark in (*(f"Note: {n}" for n in notes), *(f"Warning: {w}" for w in warnings)):
        say(textwrap.fill(remark, 96, subsequent_indent="  ") if sys.stdout.isatty() else remark)
