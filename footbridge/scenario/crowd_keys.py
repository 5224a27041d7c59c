"""The keys of [crowd] and [counterflow]."""

from pydantic import Field

from footbridge.scenario.count_keys import Arrivals
from footbridge.scenario.table import Table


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
