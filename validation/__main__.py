"""Writes the tables of docs/validation.md and its charts. See scripts/validate."""

import sys
from pathlib import Path

from validation.corridors import curve, endurance, laws, one_way, two_way
from validation.decks import decks
from validation.gaps import bottlenecks, sensitivity
from validation.page import Page
from validation.verification import verification

PARTS = {
    part.__name__.replace("_", "-"): part
    for part in (
        *(curve, one_way, two_way, laws, endurance),
        *(bottlenecks, sensitivity, verification, decks),
    )
}


def main(names: list[str]) -> None:
    """Do the named parts, or all."""
    if unknown := [name for name in names if name not in PARTS]:
        sys.exit(f"There is no part {unknown[0]}. Give some of: {', '.join(PARTS)}.")
    page = Page(Path(__file__).parents[1] / "docs" / "validation.md")
    for name in names or PARTS:
        print(f"{name}:", flush=True)
        PARTS[name](page)


if __name__ == "__main__":
    main(sys.argv[1:])
