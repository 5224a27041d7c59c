"""What all tables of a scenario share."""

from typing import Annotated, Any, ClassVar

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    SerializerFunctionWrapHandler,
    model_serializer,
)
from pydantic.fields import FieldInfo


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
    # Keys whose default here is that of the paper's law, and is another under the other laws.
    by_law: ClassVar[tuple[str, ...]] = ()

    @classmethod
    def fields(cls) -> dict[str, FieldInfo]:
        """The keys, by the names that users write."""
        return {field.alias or name: field for name, field in cls.model_fields.items()}

    def is_given(self, key: str) -> bool:
        """Whether the key has a value that no default may replace."""
        return (
            key in self.model_fields_set if key in self.by_law else getattr(self, key) is not None
        )

    @model_serializer(mode="wrap")
    def _without_defaults_of_the_law(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        """Written out, such a default would pass for the user's choice when it is read again."""
        return {k: v for k, v in dump(self).items() if k not in self.by_law or self.is_given(k)}
