"""What a scenario asks of a deck's ends."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Self

from footbridge.decks.mesh import EndUse
from footbridge.errors import InputError
from footbridge.scenario.deck_keys import Label, Points
from footbridge.scenario.end_keys import ENTRANCE, EXIT, EndKeys

OWN = (ENTRANCE, EXIT)
MOST_ENDS = 120  # a region's number is stored in one byte


@dataclass(frozen=True)
class WantedEnds:
    """The ends that a scenario places or names. With none, the plan's own are taken."""

    marks: Mapping[str, list[Points | Label]] = field(default_factory=dict)  # from [ends]
    keys: Mapping[str, str] = field(default_factory=dict)  # where each name first stands, in order

    @classmethod
    def of(cls, ends: Mapping[str, EndKeys], uses: Sequence[EndUse]) -> Self:
        """Those of [ends], then those that only the streams name."""
        marks = {name: end.marks for name, end in ends.items() if end.marks}
        keys = {name: f"ends.{name}" for name in ends if name not in OWN or name not in marks}
        for use in uses:
            keys.setdefault(use.name, use.key)
        return cls(marks, keys)

    @property
    def named(self) -> list[str]:
        """The names besides "entrance" and "exit"."""
        return [name for name in self.keys if name not in OWN]

    @property
    def has_own(self) -> bool:
        """Whether the deck's own entrance and exit are among the ends."""
        return not self.named or any(name in self.keys for name in OWN)

    def key_of(self, name: str) -> str:
        """The key that places an end, or would."""
        return f"deck.{name}" if name in OWN and name not in self.marks else f"ends.{name}"

    def require_known(self, offered: Collection[str]) -> None:
        """Refuse a name that neither [ends] places nor the plan has `offered`."""
        known = list(dict.fromkeys([*self.marks, *offered, *OWN]))
        for name, key in self.keys.items():
            if name not in known:
                folded = {other.casefold(): other for other in known}
                near = get_close_matches(name.casefold(), folded, n=1, cutoff=0.4)
                guess = f" Did you mean {folded[near[0]]!r}?" if near else ""
                cure = "Give its place with `at`" if key == f"ends.{name}" else "Add it to [ends]"
                raise InputError(
                    f"the deck has no end {name!r}.{guess} Its ends are: "
                    f"{', '.join(map(repr, known))}. {cure}, as in [[x, y], [x, y]], or name one "
                    "of those.",
                    key,
                )
        if len(self.keys) > MOST_ENDS:
            raise InputError(f"there are more than {MOST_ENDS} ends. Join some.", "ends")
