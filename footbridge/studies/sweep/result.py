"""What a sweep found."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from footbridge.errors import InputError
from footbridge.result import Result, load
from footbridge.scenario.assessment_keys import VIBRATION_CRITERIA
from footbridge.studies import outputs
from footbridge.studies.labels import amount, shown
from footbridge.studies.sweep.answer import Answer, sweep_answer
from footbridge.studies.sweep.option import NUMBERS, Option, motion_labels, same_crowd

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


LINES, CONTOURS, SIDE_BY_SIDE = "sweep.png", "contours.png", "side_by_side.png"
HEADLINE = (
    *("verdict", "level_of_service", "peak_density", "overloaded_at", "peak_queue", "longest_wait"),
    *("peak_load", "event_time", "peak_on_deck", "steady_flow", "delta_rho", "status"),
)


class Sweep:
    """The cases of a sweep, whose files are in `directory`."""

    def __init__(self, axes: dict[str, list[Any]], directory: Path = Path()):
        self.directory = directory.absolute()
        self._axes = axes
        self._options: list[Option] = []
        self._compared: list[int] = []

    @property
    def answer(self) -> str:
        """The report's first sentence, such as how many options pass."""
        return self._answer.headline

    @property
    def table(self) -> pd.DataFrame:
        """A row for each case, by its number: the keys' values, the status and the figures."""
        import pandas as pd

        table = pd.DataFrame(self._rows).set_index("case")
        return table.astype({n: float for n in (*NUMBERS, *VIBRATION_CRITERIA) if n in table})

    def result(self, case: int) -> Result:
        """The whole result of a case that was set side by side, or of any with `keep`."""
        if not 1 <= case <= len(self._rows):
            raise InputError(f"{case} is out of range. Give 1 to {len(self._rows)}.", "case")
        row = self._rows[case - 1]
        if not row["directory"]:
            why = row["message"] if row["status"] == "failed" else "Sweep with keep=True."
            raise InputError(f"case {case} has no result directory. {why}")
        result = load(self.directory / row["directory"])
        vars(result)["_sweep"] = self  # a temporary folder lasts as long as its sweep
        return result

    def plot(self) -> Figure:
        """The main figures against each key."""
        from footbridge.studies.sweep.charts import lines

        return lines(self._axes, self._cleared)

    def plot_contours(self) -> Figure:
        """The paper's chart: contours of the event time and of δρ over two numeric keys."""
        from footbridge.studies.sweep.charts import contours

        if not (keys := self._plane):
            raise InputError("contours need a sweep over two keys, each with several numbers.")
        return contours({key: self._axes[key] for key in keys}, self._cleared)

    def plot_side_by_side(self) -> Figure:
        """Density maps on one scale, and the histories, of up to eight cases."""
        from footbridge.studies.sweep.side_by_side import side_by_side

        if not self._shown:
            raise InputError("no case was kept to compare. Vary the deck, or at most 8 cases.")
        rows = self._shown
        keys = [key for key in self._axes if len({row[key] for row in rows}) > 1] or [*self._axes]
        return side_by_side([(_label(r, keys), r["verdict"], self.result(r["case"])) for r in rows])

    def __repr__(self) -> str:
        return self._brief.to_string()

    def _repr_html_(self) -> str:
        return str(self._brief.to_html(na_rep="", float_format="{:.4g}".format, max_rows=60))

    @property
    def _rows(self) -> list[dict[str, Any]]:
        return [option.row for option in self._options]

    @property
    def _answer(self) -> Answer:
        return sweep_answer(self._axes, self._options)

    @property
    def _brief(self) -> pd.DataFrame:
        table = self.table
        return table[[*self._axes, *HEADLINE, *(n for n in VIBRATION_CRITERIA if n in table)]]

    @property
    def _cleared(self) -> list[dict[str, Any]]:
        """The figures of an event that did not clear are of a part of it, so charts omit them."""
        return [row for row in self._rows if row["status"] == "completed"]

    @property
    def _shown(self) -> list[dict[str, Any]]:
        return [row for row in self._rows if row["case"] in self._compared and row["directory"]]

    @property
    def _plane(self) -> list[str]:
        keys = [key for key, values in self._axes.items() if len(values) > 1]
        numeric = all(type(value) in (int, float) for key in keys for value in self._axes[key])
        return keys if len(keys) == 2 and numeric else []

    def _charts(self) -> dict[str, Callable[[], Figure]]:
        """Those that this sweep can give, by file name."""
        maps_differ = len(self._shown) > 1 and not (
            same_crowd(self._axes) and motion_labels(self._rows)
        )
        charts = {
            LINES: self.plot if self._cleared else None,
            CONTOURS: self.plot_contours if self._plane and len(self._cleared) > 3 else None,
            SIDE_BY_SIDE: self.plot_side_by_side if maps_differ else None,
        }
        return {name: chart for name, chart in charts.items() if chart}

    def _publish(self) -> list[str]:
        """Write the charts and the report. Returns a line for each picture that failed."""
        from footbridge.studies.sweep.limit_charts import limit_charts
        from footbridge.studies.sweep.page import write_page

        charts = self._charts()
        pictures = {"maps": charts[SIDE_BY_SIDE]} if SIDE_BY_SIDE in charts else {}
        if self._cleared:
            pictures["charts"] = lambda: limit_charts(self._axes, self._options)
        failures = outputs.draw_all(self.directory, charts)
        page = write_page(self.directory, self._answer, self._axes, self._options, pictures)
        return failures + page


def _label(row: dict[str, Any], keys: list[str]) -> str:
    """Text speaks for itself; a number needs its key."""
    named = (
        shown(row[key])
        if isinstance(row[key], str) and not row[key].startswith(("[", "default"))
        else f"{key.rpartition('.')[2]} = "
        + (row[key] if isinstance(row[key], str) else amount(key, row[key], 10))
        for key in keys
    )
    return ", ".join(named)
