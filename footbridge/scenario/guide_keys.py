"""The keys of [guides]. docs/guides.md gives the source and the standing of each default."""

from itertools import pairwise
from typing import Annotated

from pydantic import AfterValidator, Field

from footbridge.scenario.table import Plain, Table

# Frequencies in Hz, and the factor at each.
CURVES: dict[str, tuple[tuple[float, ...], tuple[float, ...]]] = {
    "setra_vertical_psi": ((1.0, 1.7, 2.1, 2.6), (0, 1, 1, 0)),
    "setra_lateral_psi": ((0.3, 0.5, 1.1, 1.3), (0, 1, 1, 0)),
    "setra_vertical_second_psi": ((2.6, 3.4, 4.2, 5.0), (0, 1, 1, 0)),
    "setra_lateral_second_psi": ((1.3, 1.7, 2.1, 2.5), (0, 1, 1, 0)),
    "hivoss_vertical_psi": (
        (1.25, 1.7, 2.1, 2.3, 2.5, 3.4, 4.2, 4.6),
        (0, 1, 1, 0, 0, 0.25, 0.25, 0),
    ),
    "hivoss_lateral_psi": ((0.5, 0.7, 1.0, 1.2), (0, 1, 1, 0)),
    # Coarser tables of Richard Hollamby's readings, in DynSys, of the UK annex's Figure NA.8.
    "uk_walking_k": (
        (0.3, 0.8, 1.2, 1.4, 1.6, 1.75, 2.05, 2.2, 2.6, 2.8, 3.2, 3.6, 4.0, 5.0, 5.5, 7.0, 8.0),
        (0, 0.08, 0.44, 0.72, 0.93, 1, 1, 0.9, 0.4, 0.25, 0.32, 0.36, 0.35, 0.18, 0.13, 0.08, 0.02),
    ),
    "uk_jogging_k": (
        (1.0, 1.2, 1.6, 2.0, 2.2, 2.4, 2.6, 2.8, 3.2, 3.4, 3.6, 4.4, 5.0, 5.5, 6.5, 8.0),
        (0, 0.04, 0.3, 0.87, 1.11, 1.16, 1.12, 0.93, 0.36, 0.16, 0.1, 0.21, 0.22, 0.18, 0.04, 0.02),
    ),
    # Likewise of Figure NA.11: the least mass damping parameter at which a deck does not sway.
    "uk_lateral_boundary": (
        (0.165, 0.25, 0.35, 0.5, 0.7, 1.0, 1.2, 1.5),
        (2.0, 1.3, 0.92, 0.67, 0.51, 0.34, 0.22, 0.07),
    ),
}


def _rising_limits(limits: list[float]) -> list[float]:
    if len(limits) != 3 or not all(a < b for a, b in pairwise([0.0, *limits])):
        raise ValueError(LIMITS)
    return limits


def _rising_curve(points: list[list[float]]) -> list[list[float]]:
    pairs = len(points) > 1 and all(len(point) == 2 and min(point) >= 0 for point in points)
    if not (pairs and all(a[0] < b[0] for a, b in pairwise(points))):
        raise ValueError(POINTS)
    return points


Limits = Annotated[list[float], Plain, AfterValidator(_rising_limits)]
Curve = Annotated[list[list[float]], Plain, AfterValidator(_rising_curve)]
LIMITS = "Three rising limits of comfort in m/s², as in [0.5, 1.0, 2.5]"
POINTS = "Pairs of [Hz, factor] by rising frequency, as in [[1.0, 0], [1.7, 1], [2.6, 0]]"


class GuideKeys(Table):
    """The design guides' constants on which a verdict rests."""

    vertical_limits: Limits = Field([0.5, 1.0, 2.5], description=LIMITS)
    lateral_limits: Limits = Field([0.1, 0.3, 0.8], description=LIMITS)
    setra_vertical_limits: Limits = Field([0.5, 1.0, 2.5], description=LIMITS)
    setra_lateral_limits: Limits = Field([0.15, 0.3, 0.8], description=LIMITS)
    setra_vertical_psi: Curve | None = Field(None, description=POINTS)
    setra_lateral_psi: Curve | None = Field(None, description=POINTS)
    setra_vertical_second_psi: Curve | None = Field(None, description=POINTS)
    setra_lateral_second_psi: Curve | None = Field(None, description=POINTS)
    hivoss_vertical_psi: Curve | None = Field(None, description=POINTS)
    hivoss_lateral_psi: Curve | None = Field(None, description=POINTS)
    uk_walking_k: Curve | None = Field(None, description=POINTS)
    uk_jogging_k: Curve | None = Field(None, description=POINTS)
    uk_lateral_boundary: Curve | None = Field(None, description=POINTS)
    uk_k1: float = Field(1.0, ge=0.1, le=5, description="The limit's factor for the site's use")
    uk_k2: float = Field(1.0, ge=0.1, le=5, description="The limit's factor for other routes")
    uk_k3: float = Field(1.0, ge=0.1, le=5, description="The limit's factor for the height")
    uk_k4: float = Field(1.0, ge=0.1, le=5, description="The limit's factor for exposure")
    uk_group_gamma: float | None = Field(
        None, ge=0, le=1, description="γ of a group; by damping and effective span"
    )
    uk_crowd_gamma: float | None = Field(
        None, gt=0, le=1, description="γ of a crowd; 1.15 times the logarithmic decrement"
    )

    def curve(self, key: str) -> tuple[tuple[float, ...], tuple[float, ...]]:
        """The frequencies and factors of one of CURVES, or of the scenario's in its place."""
        frequencies, factors = (
            zip(*own, strict=True) if (own := getattr(self, key)) else CURVES[key]
        )
        return frequencies, factors

    def limits(self, direction: str, guide: str = "hivoss") -> list[float]:
        """Of comfort, m/s². The simulated event is judged by HiVoSS's."""
        return list(getattr(self, f"{'setra_' * (guide == 'setra')}{direction}_limits"))
