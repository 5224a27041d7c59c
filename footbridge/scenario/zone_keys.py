"""The keys of [zones]."""

from typing import Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from footbridge.errors import InputError
from footbridge.scenario.end_keys import Period
from footbridge.scenario.table import Point, Ring, Table

SLOPE_KEYS = ("upwards", "speed_up", "speed_down", "capacity_up", "capacity_down")
KIND_KEYS = {
    "stair": SLOPE_KEYS,
    "ramp": ("gradient", *SLOPE_KEYS),
    "standing": ("density", "during"),
}


class ZoneKeys(Table):
    """A part of the deck that slopes, or on which people stand."""

    outline: Ring | str | int | None = Field(
        None, description="Its corners, [[x, y], [x, y], ...], or a layer's name"
    )
    kind: Literal["stair", "ramp", "standing"] = Field(description="What is there")
    upwards: Point | None = Field(
        None, description="stair, ramp: the direction of ascent in plan, as in [0, 1]"
    )
    gradient: float | None = Field(None, gt=0, le=0.4, description="ramp: rise over run")
    speed_up: float | None = Field(
        None, ge=0.05, le=5, description="stair, ramp: free speed upwards in plan, m/s"
    )
    speed_down: float | None = Field(
        None, ge=0.05, le=5, description="stair, ramp: free speed downwards in plan, m/s"
    )
    capacity_up: float | None = Field(
        None, ge=0.1, le=3, description="stair, ramp: people/(m·s) upwards"
    )
    capacity_down: float | None = Field(
        None, ge=0.1, le=3, description="stair, ramp: people/(m·s) downwards"
    )
    density: float | None = Field(None, ge=0, le=10, description="standing: people/m²")
    during: Period | None = Field(
        None, description='standing: as in [0, 1800] or ["21:00", "21:30"]; the whole event'
    )

    @field_validator("gradient", mode="before")
    @classmethod
    def _rise_over_run(cls, value: Any) -> Any:
        if isinstance(value, str) or (type(value) in (int, float) and not 0 < value <= 0.4):
            raise InputError(
                f"{str(value)[:40]} is impossible. Give the rise over the run, more than 0 and at "
                "most 0.4: 8 % is 0.08, and 1 in 20 is 0.05. `upwards` says which way it rises."
            )
        return value

    @model_validator(mode="after")
    def _agree(self) -> Self:
        own = KIND_KEYS[self.kind]
        for kind, keys in KIND_KEYS.items():
            for key in keys:
                if key not in own and getattr(self, key) is not None:
                    raise InputError(
                        f'a "{self.kind}" zone has no such key. Remove it, or write kind = '
                        f'"{kind}". This kind has: outline, {", ".join(own)}.',
                        key,
                    )
        if self.kind == "standing":
            self._require("outline", "Give the corners of where people stand, or a layer's name.")
            self._require("density", "Give the people/m² who stand there, as in density = 3.")
        elif isinstance(self.outline, list):
            self._require("upwards", "Give the direction of ascent in plan, as in [0, 1].")
            if self.kind == "ramp" and not (self.speed_up and self.speed_down):
                self._require("gradient", "Give the rise over the run, as in gradient = 0.08.")
        if self.upwards is not None and not any(self.upwards):
            raise InputError(
                "[0, 0] points nowhere. Give the direction of ascent in plan, as in [0, 1] for a "
                f"{self.kind} that rises along y.",
                "upwards",
            )
        return self

    def _require(self, key: str, cure: str) -> None:
        if getattr(self, key) is None:
            raise InputError(f'a "{self.kind}" zone needs this key. {cure}', key)
