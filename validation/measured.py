"""The measured figures. docs/validation.md credits those who measured them."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

HERE = Path(__file__).parent
OPEN, NARROW, TWO_WAY = "open exit", "narrow exit", "two-way"
CORNER, JUNCTION = "corner", "T-junction"
WIDE_GAP, GATE, BOTTLENECK = "wide gap", "gate", "bottleneck"


@dataclass(frozen=True)
class Run:
    """A corridor experiment, with its means at mid-length."""

    run: str
    kind: str
    width: float  # m
    exit_gap: float  # m
    people: int
    main_share: float  # of the people, who walked in the busier direction
    density: float  # people/m²
    speed: float  # m/s
    flow: float  # people/(m·s), both directions added

    @property
    def entrance_gaps(self) -> list[float]:
        """Of a two-way run, in m, the wider first; none if its name does not give them."""
        return sorted((int(cm) / 100 for cm in self.run.split("-")[2:]), reverse=True)


def corridor_runs(*kinds: str) -> list[Run]:
    """The runs of these kinds."""
    rows = pd.read_csv(HERE / "corridors.csv").to_dict("records")
    return [Run(**row) for row in rows if row["kind"] in kinds]


def figures(name: str) -> pd.DataFrame:
    """One of the other tables. Flows are in people/s, and widths in m.

    `bottlenecks` has each series' mean at each width, `gaps` the wide gaps and the gate, `turns`
    the corner and the T-junction, and `profiles` the share of heads in equal strips.
    """
    return pd.read_csv(HERE / f"{name}.csv")
