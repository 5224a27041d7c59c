"""From the keys of [deck] to a deck: built in, meshed or drawn."""

from collections.abc import Mapping
from pathlib import Path

from shapely.errors import GEOSException

from footbridge.decks.deck import Deck
from footbridge.decks.ends import OWN, WantedEnds
from footbridge.decks.mesh import DeckMesh
from footbridge.errors import InputError
from footbridge.plans.built_in import built_in_with_ends
from footbridge.plans.context import PlanContext
from footbridge.plans.units import ImplausibleSizeError, TrialPassedError
from footbridge.plans.zone_layers import zone_labels
from footbridge.scenario.deck_keys import KIND_NAMES, USES, DeckKeys
from footbridge.scenario.zone_keys import ZoneKeys


def read_plan(
    keys: DeckKeys,
    cell_size: float | None = None,
    ends: WantedEnds | None = None,
    zones: Mapping[str, ZoneKeys] | None = None,
) -> Deck | DeckMesh:
    """The deck that `keys` describe, in metres. Its notes say what was assumed or mended.

    `cell_size` (m) sets how finely curves are drawn and a .geo file is meshed. Without `ends`,
    the deck has an entrance and an exit.
    """
    ends = ends or WantedEnds(keys={name: f"deck.{name}" for name in OWN})
    keys = _with_own_marks(keys, ends)
    context = PlanContext(keys, cell_size, ends=ends, zones=zones or {})
    for name, label in zone_labels(context).items():
        _require_layers(keys, label, f"zones.{name}.outline")
    try:
        try:
            return _deck(context)
        except ImplausibleSizeError as size:
            raise size.with_cures(lambda unit: _fits(context, unit)) from None
        except GEOSException as tangle:  # round-off defeats the library on needle-like shapes
            raise InputError(
                f"the shapes are too tangled to be joined ({str(tangle).split('. ')[0][:120]}). "
                "Look for stray points and spikes, and redraw them."
            ) from None
    except InputError as error:
        error.file = error.file or keys.file
        error.key = error.key or (None if keys.file else f"deck.{keys.kind}")
        raise


def _with_own_marks(keys: DeckKeys, ends: WantedEnds) -> DeckKeys:
    """The keys, in which ends.entrance and ends.exit stand for deck.entrance and deck.exit."""
    for name, marks in ends.marks.items():
        if name in OWN and getattr(keys, name) is not None:
            raise InputError(f"deck.{name} places this end too. Keep one.", f"ends.{name}")
        for label in (mark for mark in marks if not isinstance(mark, list)):
            _require_layers(keys, label, f"ends.{name}")
    return keys.model_copy(update={name: ends.marks[name] for name in OWN if name in ends.marks})


def _require_layers(keys: DeckKeys, label: str | int, key: str) -> None:
    if keys.kind not in USES["layers"]:
        raise InputError(
            f"{KIND_NAMES[keys.kind]} has no layer or group {label!r}. Give points, as in "
            "[[0, -2], [0, 2], ...].",
            key,
        )


def _fits(tried: PlanContext, unit: str) -> bool:
    """Whether the plan's size would pass in this unit. Only such a unit is offered as a cure."""
    keys = tried.keys.model_copy(update={"units": unit})
    context = PlanContext(keys, trial=True, ends=tried.ends, zones=tried.zones)
    try:
        _deck(context)
    except (ImplausibleSizeError, GEOSException):
        return False
    except InputError as error:  # such as a missing width, which is asked for next
        return error.key != "deck.units" and context.coordinates.unit == unit
    except TrialPassedError:
        pass
    return True


def _deck(context: PlanContext) -> Deck | DeckMesh:
    if context.keys.built_in:
        return built_in_with_ends(context)
    if context.keys.kind == "mesh":
        from footbridge.plans.gmsh.meshed_deck import meshed_deck

        return meshed_deck(Path(str(context.keys.file)), context)
    from footbridge.plans.drawn_deck import drawn_deck
    from footbridge.plans.sources import read_drawing

    return drawn_deck(read_drawing(context), context)
