"""A structure under a stored event: the content of vibration.json."""

from functools import cached_property
from typing import Any

from footbridge.assessment.vibration.crowd import Crowd
from footbridge.assessment.vibration.damper_sizing import sized_damper
from footbridge.assessment.vibration.deck_motion import DeckMotion
from footbridge.assessment.vibration.forces import Walker
from footbridge.assessment.vibration.guides.comparison import guide_figures
from footbridge.assessment.vibration.lock_in import LockIn, amplified
from footbridge.assessment.vibration.response import Excitation, Response, respond
from footbridge.scenario import Scenario
from footbridge.structure.modes import Direction, Structure

DIRECTIONS: tuple[Direction, ...] = ("vertical", "lateral")


class Vibration:
    """Each figure is computed once, on demand. `keys` holds the tables that judge a run."""

    def __init__(self, structure: Structure, crowd: Crowd, keys: Scenario):
        self.structure, self.crowd, self.keys = structure, crowd, keys
        self.walker = Walker(keys.walkers, keys.report.person_weight, keys.guides)
        self.excitation = Excitation(crowd, structure.axis, self.walker)

    @cached_property
    def responses(self) -> list[Response]:
        """By mode, with people's bodies if walkers.bodies says so."""
        return self._responses(self.keys.walkers.bodies)

    @cached_property
    def others(self) -> list[Response]:
        """By mode, the other way: without bodies if `responses` has them, and else with them."""
        return self._responses(not self.keys.walkers.bodies)

    @cached_property
    def motion(self) -> dict[Direction, DeckMotion]:
        """Of each direction that has modes."""
        return self._motion(self.responses)

    @cached_property
    def lock_in(self) -> LockIn | None:
        """None without lateral modes."""
        if "lateral" not in self.motion:
            return None
        return LockIn(self.structure, self.crowd, self.keys.walkers.lock_in_force)

    def figures(self) -> dict[str, Any]:
        """The content of vibration.json."""
        return self._figures

    @cached_property
    def _figures(self) -> dict[str, Any]:
        structure, bodies = self.structure, self.keys.walkers.bodies
        kinds = ("with_bodies", "without_bodies")[:: 1 if bodies else -1]
        modes = [
            {
                "name": mode.name,
                "direction": mode.direction,
                "frequency": mode.frequency,
                "modal_mass": mode.modal_mass,
                "damping": mode.damping,
                "locks_in": False,
                "time": float(self.crowd.times[own.sigma.argmax()]),
                **_of_mode(own),
                **dict(zip(kinds, (_of_mode(own), _of_mode(other)), strict=True)),
            }
            for mode, own, other in zip(structure.modes, self.responses, self.others, strict=True)
        ]
        found: dict[str, Any] = {"bodies": bodies, "modes": modes, **dict.fromkeys(DIRECTIONS)}
        for direction, other in self._motion(self.others).items():
            own = self.motion[direction].figures()
            both = [{k: f[k] for k in ("rms", "peak", "comfort")} for f in (own, other.figures())]
            found[direction] = own | dict(zip(kinds, both, strict=True))
        found["lock_in"], found["damper"] = self.lock_in and self.lock_in.figures(), None
        if found["lock_in"]:
            # A deck that sways has no amplitude and no class of comfort that we could stand by.
            sways = found["lock_in"]["ratio"] > 1
            found["lateral"]["amplified_peak"] = amplified(
                found["lateral"]["peak"], found["lock_in"]["ratio"]
            )
            known = dict.fromkeys(found["lateral"]) if sways else found["lateral"]
            found["lateral"] = known | {"locks_in": sways}
            for mode in modes:
                mode["locks_in"] = sways and mode["direction"] == "lateral"
        if limit := self.keys.structure.damper_for:
            sizing = self.keys.structure.damper_direction or "vertical", limit
            found["damper"] = sized_damper(structure, self.responses, self.excitation, *sizing)
        found |= guide_figures(found, structure, self.crowd, self.keys.guides)
        fields = ("station", "direction", "mass", "frequency", "damping")
        found["dampers"] = [{k: getattr(each, k) for k in fields} for each in structure.dampers]
        return found | {"notes": list(structure.notes), "warnings": list(structure.warnings)}

    def _responses(self, bodies: bool) -> list[Response]:
        dampers = self.structure.dampers
        return [
            respond(mode, [(d, d.shape[i]) for d in dampers], self.excitation, bodies=bodies)
            for i, mode in enumerate(self.structure.modes)
        ]

    def _motion(self, responses: list[Response]) -> dict[Direction, DeckMotion]:
        pairs = list(zip(self.structure.modes, responses, strict=True))
        found = {d: [pair for pair in pairs if pair[0].direction == d] for d in DIRECTIONS}
        return {d: DeckMotion(own, self.excitation) for d, own in found.items() if own}


def _of_mode(response: Response) -> dict[str, float]:
    return {
        "rms": response.rms,
        "peak": response.peak,
        "bunched_peak": float(response.bunched.max(initial=0)),
        "loaded_frequency": response.frequency,
        "loaded_damping": response.damping,
    }
