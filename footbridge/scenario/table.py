"""What all tables of a scenario share."""

from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field


def _plain(value: Any) -> Any:
    """Turn NumPy values and tuples into what TOML would have given."""
    if hasattr(value, "tolist"):
        return value.tolist()
    return [_plain(item) for item in value] if isinstance(value, list | tuple) else value


Plain = BeforeValidator(_plain)
Point = Annotated[list[float], Field(min_length=2, max_length=2), Plain]
Line = Annotated[list[Point], Field(min_length=2), Plain]
Ring = Annotated[list[Point], Field(min_length=3), Plain]


class Table(BaseModel):
    """A table of keys. Strict, so that `true` or "4" is never taken for a number."""

    model_config = ConfigDict(
        extra="forbid", strict=True, frozen=True, allow_inf_nan=False, defer_build=True
    )
