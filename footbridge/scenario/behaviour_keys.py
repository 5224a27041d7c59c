"""The keys of [behaviour]."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from footbridge.errors import InputError
from footbridge.scenario.table import Plain, Table

WallAngle = Annotated[float, Field(ge=0, le=45)]
# The keys that only the measured speed laws have.
CURVE_KEYS = (
    *("kladek_gamma", "capacities", "sidestep", "press", "turning_loss", "funnel_gain"),
    *("gap_gain", "two_way_share"),
)


class BehaviourKeys(Table):
    """How people react to each other and to walls."""

    by_law = ("wall_angle",)

    repulsion: float | None = Field(
        None, ge=0, le=50, description="c, m²/s; 0.059 under the paper's law, else 0"
    )
    repulsion_star: float | None = Field(
        None, ge=0, le=0.5, description="c* = c/(V L), instead of repulsion"
    )
    wall_angle: WallAngle | Annotated[list[WallAngle], Field(min_length=2, max_length=2), Plain] = (
        Field(
            2.0,
            description="θ, degrees from 0 to 45, or [left, right]; the paper's 2, else 0",
        )
    )
    sensory_radius: float = Field(2.0, ge=0.1, le=20, description="R, m")
    sensory_half_angle: float = Field(45.0, ge=1, le=90, description="α, degrees")
    body_radius: float = Field(0.3, gt=0, le=5, description="R_b, m")
    wall_contact: Literal["slide", "pause"] = Field(
        "slide", description="What people do when pushed into a wall"
    )
    speed_law: Literal["paper", "weidmann", "juelich", "kladek"] = Field(
        "paper", description="How speed falls with density"
    )
    kladek_gamma: float | None = Field(
        None, ge=0.05, le=50, description="γ of the Kladek curve, people/m²; the speed law's own"
    )
    jam_density: float | None = Field(
        None, ge=1, le=15, description="People/m² at which walking stops; the speed law's own"
    )
    capacities: Literal["measured", "design"] | None = Field(
        None, description='"design" holds all flow to the guides\' 1.3 people/(m·s); measured'
    )
    sidestep: float | None = Field(
        None, ge=0, le=2, description="λ, m³/person: stepping aside to free ground, 0 for none"
    )
    press: float | None = Field(
        None, ge=0, le=0.7, description="β: moving up when it is emptier ahead, 0 for none"
    )
    turning_loss: float | None = Field(
        None, ge=0, le=0.5, description="The share of their speed that people lose at a corner"
    )
    funnel_gain: float | None = Field(
        None, ge=0, le=5, description="How much a crowd hurries into a wide gap, 0 for not at all"
    )
    gap_gain: float | None = Field(
        None, ge=0.5, le=100, description="What a gap carries per metre, over what a corridor does"
    )
    two_way_share: float | None = Field(
        None, ge=0, le=1, description="Two-way capacity over one-way, 0 for people who never pass"
    )
    choice: bool | None = Field(
        None, description="Whether people take the quicker of two ways to one end; they do"
    )

    @model_validator(mode="after")
    def _agree(self) -> Self:
        if self.repulsion is not None and self.repulsion_star is not None:
            raise InputError(
                "repulsion and repulsion_star are both given. Keep one.", "behaviour.repulsion"
            )
        if self.body_radius >= self.sensory_radius:
            raise InputError(
                f"{self.body_radius:g} m is out of range. It must be less than "
                f"behaviour.sensory_radius, {self.sensory_radius:g} m.",
                "behaviour.body_radius",
            )
        for key in CURVE_KEYS:
            if self.speed_law == "paper" and getattr(self, key) is not None:
                term, law = ("γ", "kladek") if key == "kladek_gamma" else ("such term", "juelich")
                raise InputError(
                    f'the paper\'s law has no {term}. Set behaviour.speed_law = "{law}" to use it.',
                    f"behaviour.{key}",
                )
        return self
