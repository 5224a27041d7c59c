"""The keys of [deck]."""

from typing import Literal

from pydantic import Field

from footbridge.scenario.table import Table

SHAPES = ("straight", "bottleneck", "curved", "shifted")


class DeckKeys(Table):
    """Where people walk: a built-in shape, a file, or an outline or centreline typed in."""

    shape: Literal["straight", "bottleneck", "curved", "shifted"] | None = Field(
        None, description="A built-in deck; straight when no other deck is given"
    )
    file: str | None = Field(None, description="A plan or a mesh")
    length: float | None = Field(
        None, ge=0.5, le=20_000, description="L, m along the centreline; 100 for a built-in deck"
    )
    width: float | None = Field(None, ge=0.3, le=500, description="B, m; 4 for a built-in deck")
    neck_width: float | None = Field(
        None, ge=0.3, le=500, description="bottleneck: width at mid-span, m; 5/8 of the width"
    )
    neck_length: float | None = Field(
        None, gt=0, le=20_000, description="bottleneck: length that narrows, m; 2/5 of the length"
    )
    turn_angle: float | None = Field(
        None, ge=-330, le=330, description="curved: turn to the left, degrees; 60"
    )
    overlap: float | None = Field(
        None, ge=0.3, le=20_000, description="shifted: length that the lanes share, m; 8"
    )

    @property
    def built_in(self) -> str | None:
        """The name of the built-in shape, or None when the deck comes from a plan."""
        return None if self.file else self.shape or "straight"
