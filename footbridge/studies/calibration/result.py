"""What a calibration found, and its files."""

from __future__ import annotations

import html
import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

from footbridge.results.layout import replacing
from footbridge.results.rows import write_rows
from footbridge.scenario import Scenario
from footbridge.studies import outputs
from footbridge.studies.calibration.calibration_rows import calibration_rows
from footbridge.studies.calibration.chart_data import chart_data
from footbridge.studies.calibration.fitted_keys import value_of
from footbridge.studies.calibration.targets import PASSING

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

    from footbridge.arrays import Floats
    from footbridge.studies.calibration.fitter import Fitter

CALIBRATED, NEAREST, SUMMARY = "calibrated.toml", "nearest.toml", "calibration.json"
RESIDUALS, RUNS, CHART = "residuals.csv", "runs.csv", "calibration.png"
OWN_FILES = (CALIBRATED, NEAREST, SUMMARY, RESIDUALS, RUNS, CHART)


class Calibration:
    """`scenario` has the fitted `parameters`; `summary` is as in calibration.json."""

    def __init__(self, fitter: Fitter, box: Floats, summary: dict[str, Any]):
        self.summary = summary
        self.parameters: dict[str, float] = summary["parameters"]
        self.scenario = Scenario.read(fitter.trials.scenario, self.parameters)
        self._chart = chart_data(fitter, box)
        self._runs, self._residuals = _runs(fitter), _residuals(fitter, summary)

    @property
    def runs(self) -> DataFrame:
        """Every run that was made: runs.csv."""
        from pandas import DataFrame

        return DataFrame(self._runs).set_index("run")

    @property
    def residuals(self) -> DataFrame:
        """Each measurement beside the fitted run's: residuals.csv."""
        from pandas import DataFrame

        return DataFrame(self._residuals).set_index("target")

    def plot(self) -> Figure:
        """The paper's calibration chart, with the solution marked."""
        from footbridge.studies.calibration.chart import calibration_chart

        return calibration_chart(self._chart, self.summary)

    def __repr__(self) -> str:
        return "\n".join(f"{label}: {value}" for label, value in self._rows())

    def _repr_html_(self) -> str:
        row = '<tr><th>{}</th><td style="text-align:left">{}</td></tr>'
        return f"<table>{''.join(row.format(*map(html.escape, r)) for r in self._rows())}</table>"

    def _rows(self) -> list[tuple[str, str]]:
        notes = [("Note", note) for note in self.summary["notes"]]
        warnings = [("Warning", warning) for warning in self.summary["warnings"]]
        return calibration_rows(self.summary) + notes + warnings

    def _write(self, folder: Path) -> list[str]:
        """Values that miss their targets must not pass for calibrated, so they get another name."""
        name, other = (CALIBRATED, NEAREST) if self.summary["reached"] else (NEAREST, CALIBRATED)
        heading = "".join(f"# {key}: {text}\n" for key, text in calibration_rows(self.summary))
        document = json.dumps(self.summary, indent=2, allow_nan=False) + "\n"
        for file, text in ((name, f"{heading}\n{self.scenario.to_toml()}"), (SUMMARY, document)):
            with replacing(folder / file, durable=True) as stream:
                stream.write(text.encode())
        for stale in (other, CHART):
            (folder / stale).unlink(missing_ok=True)
        write_rows(folder / RESIDUALS, self._residuals)
        write_rows(folder / RUNS, self._runs)
        return outputs.draw_all(folder, {CHART: self.plot})


def _runs(fitter: Fitter) -> list[dict[str, Any]]:
    made, counts = fitter.trials.made, fitter.targets.counts
    keys = dict.fromkeys([*fitter.values(fitter.best), *(k for t in made for k in t.changes)])
    rows = []
    for number, trial in enumerate(made, 1):
        summary = trial.answer.summary
        row = {
            "run": number,
            "purpose": trial.purpose,
            **{k: trial.changes.get(k, value_of(made[0].answer.scenario, k)) for k in keys},
            "status": summary.get("status", "failed"),
            **{name: summary.get(name) for name in ("event_time", "delta_rho")},
        }
        if counts:
            reading = trial.reading
            row["counts_rms"] = None if reading is None else counts.misfit(reading[PASSING])
        rows.append(row | {"message": str(trial.answer.error or "")})
    return rows


def _residuals(fitter: Fitter, summary: dict[str, Any]) -> list[dict[str, Any]]:
    pairs = {
        "counted_flow" if name == "counts" else name: (entry["measured"], entry["simulated"])
        for name, entry in summary["residuals"].items()
    }
    if (counts := fitter.targets.counts) and fitter.best.reading is not None:
        passing = fitter.best.reading[PASSING]
        times = zip(
            counts.passing.tolist(), (passing - counts.shift(passing)).tolist(), strict=True
        )
        pairs |= zip((f"time of person {n:.1f}" for n in counts.ordinals), times, strict=True)
    return [
        {"target": name, "measured": measured, "simulated": found, "residual": found - measured}
        for name, (measured, found) in pairs.items()
    ]
