"""Writes the tables of docs/validation.md and its charts. See scripts/validate."""

import sys
import time
from pathlib import Path

from validation.comparisons import corridors, gaps, headline, laws, turns
from validation.crossing import crossing
from validation.decks import decks, jupedsim
from validation.fit import fit
from validation.gaps import depths, halls
from validation.guidelines import guidelines
from validation.independence import independence, queues
from validation.ordinary_jobs import jobs, plain_decks
from validation.page import Page
from validation.profiles import profiles
from validation.stairs import ramps, stairs
from validation.two_way import endurance, feeds
from validation.verification import counterflow, verification
from validation.vibration import podgorica_bridge, single_walkers

USUAL = (
    *(headline, corridors, turns, gaps, laws, feeds, endurance, depths, halls, profiles),
    *(jobs, plain_decks, queues, verification, counterflow, decks, independence),
    *(stairs, ramps, crossing, guidelines, single_walkers, podgorica_bridge),
)
PARTS = {part.__name__.replace("_", "-"): part for part in (*USUAL, fit, jupedsim)}


def main(names: list[str]) -> None:
    """Do the named parts, or the usual ones."""
    if unknown := [name for name in names if name not in PARTS]:
        sys.exit(f"There is no part {unknown[0]}. Give some of: {', '.join(PARTS)}.")
    page = Page(Path(__file__).parents[1] / "docs" / "validation.md")
    for name in names or list(PARTS)[: len(USUAL)]:
        started = time.process_time()
        PARTS[name](page)
        print(f"{name} took {time.process_time() - started:.0f} s.\n", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
