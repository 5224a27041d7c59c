"""The keys that a calibration fits, and the scales on which it searches them."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from footbridge.errors import InputError
from footbridge.scenario import Scenario

REPULSION, WALL_ANGLE = "behaviour.repulsion", "behaviour.wall_angle"
SPEED, RATE = "crowd.speed", "entrance.rate"
# The usual range; the value above which the scale turns logarithmic; a telling step on that scale.
USUAL = {
    REPULSION: (0.0, 0.4, 0.02, 0.5),
    WALL_ANGLE: (0.0, 20.0, 2.0, 0.5),
    SPEED: (0.4, 2.5, 0.01, 0.15),
    RATE: (1.0, 200.0, 0.01, 0.6),
}
MOST = {REPULSION: 50.0, WALL_ANGLE: 45.0, SPEED: 5.0, RATE: 1e9}

type Ranges = dict[str, tuple[float, float] | None]


@dataclass(frozen=True)
class FittedKey:
    """A key at the place u = asinh(value/knee)/step, on which the figures are nearly linear."""

    key: str
    low: float
    high: float
    knee: float
    step: float

    @classmethod
    def of(cls, key: str, span: tuple[float, float] | None, start: float) -> "FittedKey":
        """Without a `span`, the usual range, widened to lie well round `start`."""
        if (kind := _kind(key)) in USUAL:
            low, high, knee, step = USUAL[kind]
            span = span or (min(low, start), max(high, min(1.5 * start, MOST[kind])))
        else:
            assert span
            knee, step = max(span[0], (span[1] - span[0]) / 20), math.inf
        reach = math.asinh(span[1] / knee) - math.asinh(span[0] / knee)
        return cls(key, *span, knee, min(step, reach / 4))

    def place(self, value: float) -> float:
        """Where `value` lies on the scale."""
        return math.asinh(value / self.knee) / self.step

    def value(self, place: float) -> float:
        """The value there, to five digits."""
        value = float(f"{self.knee * math.sinh(place * self.step):.5g}")
        return min(max(value, self.low), self.high)


def value_of(scenario: Scenario | None, key: str) -> Any:
    """A key's value, or None."""
    return scenario.value_of(key) if scenario else None


def speed_keys(scenario: Scenario) -> list[str]:
    """The keys of the free speeds that can set the pace: the main crowd's, if there is one."""
    if scenario.has_crowd:
        return [SPEED]
    own = [f"streams.{name}.speed" for name in scenario.streams]
    return own + ["trips.speed"] * bool(scenario.trips)


def _kind(key: str) -> str:
    """Every free speed is searched as the main crowd's is."""
    return SPEED if key.endswith(".speed") else key


def read_ranges(fit: Iterable[str] | Mapping[str, Any], scenario: Scenario) -> Ranges:
    """The keys to fit, from `key`, `key=LOW:HIGH` or a mapping. The one that shapes δρ is last."""
    if not isinstance(fit, Mapping):
        texts = [part for text in ([fit] if isinstance(fit, str) else fit) for part in _parts(text)]
        fit = {key.strip(): span.split(":") if span else None for key, _, span in texts}
    ranges = {key: _range(key, span, scenario) for key, span in fit.items()}
    if not 1 <= len(ranges) <= 2:
        raise InputError(f"{len(ranges)} keys cannot be fitted. Give one or two.", "--fit")
    return dict(sorted(ranges.items(), key=lambda r: (r[0] == WALL_ANGLE, r[0] == REPULSION)))


def starting_changes(scenario: Scenario, ranges: Ranges) -> dict[str, float]:
    """What the first run must change, so that each fitted key is one number within its range."""
    changes = {}
    for key, span in ranges.items():
        value = value_of(scenario, key)
        if key == WALL_ANGLE and isinstance(value, list):
            value = changes[key] = sum(value) / 2
        if span and not (isinstance(value, int | float) and span[0] <= value <= span[1]):
            fitted_key = FittedKey.of(key, span, span[0])
            changes[key] = fitted_key.value(
                (fitted_key.place(span[0]) + fitted_key.place(span[1])) / 2
            )
    return changes


def _parts(text: str) -> list[tuple[str, str, str]]:
    return [part.partition("=") for part in text.split(",")]


def _range(key: str, span: Any, scenario: Scenario) -> tuple[float, float] | None:
    example = f"as in --fit {key}=LOW:HIGH"
    if span is None:
        if _kind(key) == SPEED:
            Scenario.read(scenario, {key: 1.0})  # refuses a stream that is not there
        if _kind(key) in USUAL:
            return None
        try:
            Scenario.read(scenario, {key: 1.0})
        except InputError as error:
            if error.problem.startswith("unknown"):
                raise
        raise InputError(f"this key has no usual range. Give one, {example}.", key)
    try:
        low, high = map(float, span)
    except (TypeError, ValueError):
        raise InputError(f"this range is not two numbers. Write it {example}.", key) from None
    for end in (low, high):
        Scenario.read(scenario, {key: end})
    if not low < high:
        raise InputError(f"{low:g} is not below {high:g}. Write the range {example}.", key)
    return low, high
