"""The keys of [zones]."""

from typing import Literal

from pydantic import Field

from footbridge.scenario.end_keys import Period
from footbridge.scenario.table import Point, Ring, Table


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
