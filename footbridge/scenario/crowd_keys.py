"""The keys of [crowd] and [counterflow]."""

import re
from datetime import datetime, time
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from footbridge.errors import InputError
from footbridge.inputs.moments import clock_reading
from footbridge.scenario.count_keys import Arrivals
from footbridge.scenario.table import Table


def _moment(value: Any) -> Any:
    """TOML's own dates and times become text."""
    value = value.isoformat() if isinstance(value, datetime | time) else value
    if isinstance(value, str):
        try:
            clock_reading(value)
        except ValueError:
            raise InputError(
                f"{value[:40]!r} is not a time. Give seconds, without quotes or a unit, or a clock "
                'time in quotes, as in "21:45" or "2025-06-21 21:45".'
            ) from None
    if isinstance(value, float) and re.fullmatch(r"(1?\d|2[0-3])\.[0-5][1-9]", repr(value)):
        raise InputError(
            f'{value} may be seconds or a time of day. Write "{repr(value).replace(".", ":")}" for '
            "the time of day, or round the seconds to one decimal."
        )
    return value


# Seconds from the event's start, or a clock time.
EventTime = Annotated[Annotated[float, Field(ge=0, le=1e7)] | str, BeforeValidator(_moment)]


class CrowdKeys(Table):
    """The people who cross from the entrance to the exit."""

    size: float | None = Field(
        None, ge=0, le=1e7, description="N, people; 1500, or the total of an arrivals file"
    )
    speed: float | None = Field(
        None, ge=0.05, le=5, description="V, m/s; the speed law's own, 1.18 for the paper's"
    )
    initial_density: float = Field(
        0, ge=0, le=10, description="People/m² on the deck at t = 0, besides N"
    )
    arrivals: Arrivals | None = Field(
        None,
        description="People/s reaching the queue, more than 0, or a file of counts; all at once",
    )
    start: EventTime | None = Field(
        None, description='When they begin to arrive, in s or as in "21:45"; by their file\'s clock'
    )

    @property
    def names_people(self) -> bool:
        """Whether a key says that anybody comes."""
        return bool(self.size or self.arrivals or self.initial_density)
