"""The static load on each span, and the moments that make the worst patterns of it."""

from typing import Any

import numpy as np

from footbridge.arrays import Floats, Table
from footbridge.assessment.samples import Samples

CODE_LOAD = 5.0  # kN/m²: the crowd load of EN 1991-2
EVEN = 0.03  # of a span's greatest load: if its two sides never differ by more, none is worse


class SpanLoads:
    """Each of `cases` is one real moment of the event, so its loads do act together."""

    def __init__(self, samples: Samples, supports: list[float], weight: float):
        """`supports` are stations in m, and `weight` is that of a person in kN."""
        segments, self._samples, self._weight = samples.segments, samples, weight
        edges = np.arange(len(segments.area) + 1) * segments.length
        self._supports = np.array(supports)
        within = np.diff(
            np.clip(edges, self._supports[:-1, None], self._supports[1:, None]), axis=1
        )
        shares = within.T / segments.length  # of each segment, in each span
        self._area: Floats = segments.area @ shares
        self._load: Floats = weight * samples.along @ shares  # kN, by sample and span
        self._left: Floats = weight * samples.left @ shares
        self.cases = self._worst_moments()

    def _worst_moments(self) -> dict[str, tuple[list[int], int]]:
        """By name: the spans that a case is about, and its sample."""
        pressure, count = self._load / self._area, len(self._area)
        cases = {}
        for span in range(count):
            name, beside = f"span_{span + 1}", [s for s in (span - 1, span + 1) if 0 <= s < count]
            cases[name] = [span], self._load[:, span]
            if beside:
                cases[f"{name}_alone"] = (
                    [span],
                    pressure[:, span] - pressure[:, beside].mean(axis=1),
                )
            lopsided = np.abs(2 * self._left[:, span] - self._load[:, span])
            if lopsided.max() > EVEN * self._load[:, span].max():
                cases[f"{name}_one_side"] = [span], lopsided
            if span + 1 < count:
                pair = [span, span + 1]
                cases[f"spans_{span + 1}_{span + 2}"] = pair, self._load[:, pair].sum(axis=1)
        return {
            name: (spans, int(score.round(4).argmax())) for name, (spans, score) in cases.items()
        }

    def figures(self) -> dict[str, Any]:
        """The "spans" entry of figures.json."""
        cases = {}
        for name, (spans, row) in self.cases.items():
            load, left = self._load[row, spans].sum(), self._left[row, spans].sum()
            pressure = load / self._area[spans].sum()
            cases[name] = {
                "spans": [span + 1 for span in spans],
                "time": self._samples.times[row],
                "kN": load,
                "kN_per_m2": pressure,
                "share_of_code": pressure / CODE_LOAD,
                "left_kN": left,
                "right_kN": load - left,
                "kN_per_m2_by_span": (self._load[row] / self._area).tolist(),
            }
        return {
            "supports": self._supports.tolist(),
            "areas": self._area.tolist(),
            "code_kN_per_m2": CODE_LOAD,
            "cases": cases,
        }

    def table(self) -> Table:
        """By segment: each case's kN/m on the left half of the deck and on the right."""
        samples = self._samples
        per_metre = self._weight / samples.segments.length
        station = samples.segments.station
        columns = {"station": station, "length": np.full(len(station), samples.segments.length)}
        for name, (_, row) in self.cases.items():
            columns[f"{name}_left"] = per_metre * samples.left[row].astype(float)
            columns[f"{name}_right"] = per_metre * (samples.along[row] - samples.left[row])
        return columns
