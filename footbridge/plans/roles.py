"""What a layer or a physical group is for, by its name."""

from collections.abc import Collection, Iterable
from difflib import get_close_matches

from footbridge.errors import InputError
from footbridge.inputs.sheet import words

# The first role with one of its words in a name is that name's role; a plural counts too.
ROLES = {
    "annotation": "dim dimension text txt anno annotation note label title titleblock frame border "
    "sheet grid defpoints legend viewport parameter sign signage bemassung",
    "entrance": "entrance entry inlet inflow ingress eingang entree ingresso entrata entrada",
    "exit": "exit outlet outflow egress ausgang sortie uscita salida",
    "obstacle": "obstacle obstruction hole void solid bench benches mast kiosk column pillar pylon "
    "planter bollard furniture hindernis hindernisse ostacoli",
    "centreline": "centreline centerline centre center axis axes alignment cl achse",
    "walkable": "walkable walkablearea walkway",
    "wall": "wall parapet railing handrail balustrade barrier noslip",
    "deck": "deck outline footbridge bridge footway footpath ramp landing boundary kerb curb",
    "crowd": "distribution",  # where JuPedSim's drawings place people at the start
    "surroundings": "river stream canal creek brook lake water waterway riverbank road motorway "
    "carriageway railway building contour fluss riviere fiume rio",
}
DECK_ROLES = ("walkable", "deck", "wall", "centreline", None)  # what may make the deck
# Words too common to count, unless they are all of a name but for these fillers.
SHORT = {"in": "entrance", "start": "entrance", "source": "entrance", "out": "exit", "end": "exit"}
SHORT |= {"gammain": "entrance", "gammaout": "exit", "finish": "exit", "sink": "exit"}
FILLERS = {"gamma", "γ", "g", "bc", "boundary", "deck", "line", "edge", "jps"}
# Words that make a name a place's, as in "Pylon Walk", and words that only tell like things apart.
PLACES = {"bridge", "footbridge", "viaduct", "overpass", "span", "crossing", "link", "approach"}
PLACES |= {"ramp", "stairs", "steps", "over", "walk", "way", "path", "footpath", "trail", "lane"}
PLACES |= {"street", "road", "avenue", "promenade", "passage", "pont", "passerelle", "ponte"}
PLACES |= {"passerella", "puente", "pasarela", "brucke", "steg", "weg", "brug"}
QUALIFIERS = {"north", "south", "east", "west", "main", "side", "left", "right", "upper", "lower"}


def role(name: str) -> str | None:
    """A key of ROLES, or None when the name says nothing."""
    named = {word for word in words(name) if not word.isdigit()}
    if len(rest := named - FILLERS) == 1 and min(rest) in SHORT:
        return SHORT[min(rest)]
    named |= {word.removesuffix("s") for word in named}
    found = [role for role, known in ROLES.items() if named & {*known.split()}]
    # "Entrance and exit" does not say which is which, and "exit wall" is no way out.
    if found[:2] == ["entrance", "exit"] or ("wall" in found and found[0] in ("entrance", "exit")):
        return "wall" if "wall" in found else "annotation"
    if found == ["surroundings"] and named & PLACES - {"road"}:  # "River span"
        return None
    return found[0] if found else None


def is_plain(name: str) -> bool:
    """Whether a name is a role and nothing more: "North exit 2", but not "Border Bridge"."""
    telling = [w for w in words(name) if len(w) > 1 and not w.isdigit() and w not in QUALIFIERS]
    telling = [word for word in telling if word not in FILLERS] or telling
    return role(name) is not None and all(role(word) == role(name) for word in telling)


def role_of_proper_name(name: str) -> str | None:
    """The role of a feature known only by its name, which may be a place's."""
    named, found = words(name), role(name)
    if is_plain(name):
        return found
    if not named or named[-1] in PLACES or named[0] in PLACES - {"bridge", "ramp"}:
        return None
    # "Coffee kiosk" and "River Great Ouse" say what they are; "Station Exit Gardens" does not.
    return found if len(named) < 3 or found == "surroundings" else None


def named(
    label: str | int, names: Collection[str], key: str, what: str, aliases: Collection[str] = ()
) -> str:
    """The one of `names`, or else of `aliases`, that the user means by `label`, in any case."""
    typed = str(label).strip()
    for known in (names, aliases):
        folded = {name.strip().casefold(): name for name in known}
        if typed in known or typed.casefold() in folded:
            return typed if typed in known else folded[typed.casefold()]
    folded = {name.strip().casefold(): name for name in names}
    near = get_close_matches(typed.casefold(), folded, n=1)
    guess = f" Did you mean {folded[near[0]]!r}?" if near else ""
    raise InputError(f"there is no {what} {label!r}.{guess} The file has: {listed(names)}.", key)


def listed(names: Iterable[str], most: int = 20) -> str:
    """Names for a message."""
    shown = [repr(name[:60]) for name in names if name]
    more = f" and {len(shown) - most} more" if len(shown) > most else ""
    return ", ".join(shown[:most]) + more or "none"
