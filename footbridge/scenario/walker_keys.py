"""The keys of [walkers]."""

from pydantic import Field

from footbridge.scenario.table import Table


class WalkerKeys(Table):
    """How people load a deck that vibrates. Their weight is report.person_weight."""

    step_frequency: float | None = Field(
        None, ge=0.8, le=3.5, description="Hz; it follows each place's speed"
    )
    step_scatter: float = Field(
        0.175, ge=0.02, le=0.6, description="The standard deviation of the step frequency, Hz"
    )
    force: float | None = Field(
        None, ge=1, le=3000, description="N, the first vertical harmonic; by the step frequency"
    )
    harmonics: int = Field(4, ge=1, le=4, description="How many vertical harmonics count")
    lateral_force: float | None = Field(
        None, ge=0, le=500, description="N, at half the step frequency; 4% of the weight"
    )
    bodies: bool = Field(True, description="Whether people add mass and damping")
    body_mass: float = Field(70.0, ge=10, le=200, description="kg")
    body_frequency: float = Field(2.85, ge=0.5, le=15, description="Of a body, vertically, Hz")
    body_damping: float = Field(0.29, ge=0.01, le=1, description="Of a body, a share of critical")
    lock_in_force: float = Field(
        300.0, gt=0, le=2000, description="k, N·s/m: each walker's push for a deck's sideways speed"
    )
