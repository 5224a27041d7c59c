"""What the name of a column says. A name is only a hint: the figures must agree with it."""

import re

from footbridge.inputs.sheet import words


def _set(text: str) -> set[str]:
    return set(text.split())


SECONDS_IN = {
    **dict.fromkeys(_set("ms millisecond milliseconds"), 0.001),
    **dict.fromkeys(_set("s sec secs second seconds sekunden"), 1.0),
    **dict.fromkeys(_set("min mins minute minutes minuten minuti"), 60.0),
    **dict.fromkeys(_set("h hr hrs hour hours stunde stunden"), 3600.0),
}
TIME = _set("time times t timestamp datetime clock elapsed epoch")
TIME |= _set("zeit uhrzeit temps heure tempo ora tiempo hora tijd")
DATE = _set("date datum fecha data")
START, END = _set("start from begin beginning starting von"), _set("end ending to until bis")
PEOPLE = _set("people persons pedestrians passengers pax peds visitors walkers footfall")
PEOPLE |= _set("personen personnes persone personas fussganger pietons")
PERSON = _set("person pedestrian ped")
COUNT = _set("count counts n number anzahl")
SERIAL = _set("id no nr index row objectid fid")
TRAFFIC = _set("bike bikes bicycle bicycles cycle cycles cyclist cyclists cycling scooter scooters")
TRAFFIC |= _set("car cars vehicle vehicles motorbike motorcycle motorcycles truck trucks horses")
TRAFFIC |= _set("rad fahrrad fahrrader radfahrer velo velos cyclistes bici fiets fietsers kfz")
# Figures that exports carry beside their counts.
ASIDES = _set("temperature temp precipitation rain rainfall wind humidity lat latitude lon long")
ASIDES |= _set("lng longitude year month day mdate weekday week speed velocity age height weight")
ASIDES |= _set("density occupancy battery x y z frame duration width")
# Names of columns that say where, or what, a row counted.
GATES = _set("gate door turnstile entrance platform train")
SOURCES = _set("sensor counter site location station channel direction dir class type mode camera")
# The first kind with one of its words in a name is that column's kind.
KINDS = {
    "cumulative": _set("cumulative cumulated cumul cum accumulated running far"),
    "interval": _set("interval period bin"),
    "batch": _set("batch once alighting"),
    "rate": _set("rate flow flux"),
    "total": _set("total sum arrived left passed crossed exited"),
    "arrivals": _set("arrivals arriving new hourly"),
    "plain": COUNT | PEOPLE,
}
# These are also found in the names of places, such as New Bridge, so they need company.
WEAK = _set("running far period bin once new left")
SPELLED_OUT = {"pph": "per h", "ppm": "per min", **dict.fromkeys(_set("pro par por je"), "per")}
SPELLED_OUT |= dict.fromkeys(_set("heure hora ora uur std"), "h")
FILLERS = _set("per of so at the this each in no arrival value") | PERSON | SECONDS_IN.keys()


def is_known(name: str) -> bool:
    """Whether a table of counts may have a column of this name."""
    return is_time(name) or kind_of(name) is not None or has(name, DATE | SERIAL | PERSON)


def has(name: str, known: set[str]) -> bool:
    """Whether any word of the name is among `known`."""
    return not known.isdisjoint(words(name))


def only(name: str, known: set[str]) -> bool:
    """Whether the name has words, and all are among `known`."""
    named = {word for word in words(name) if not word.isdecimal()}
    return bool(named) and named <= known


def is_generic(name: str) -> bool:
    """Whether the name speaks of counting alone, and of no place or direction."""
    return words(name)[-1:] != ["in"] and only(name, FILLERS.union(*KINDS.values()))


def is_time(name: str) -> bool:
    """Whether the name is one for times. "North End" and "To Station" are not."""
    if period_of(name) or (has(name, KINDS["plain"]) and not has(name, TIME)):
        return False
    units = START | END | SECONDS_IN.keys()
    around = units | KINDS["interval"] | _set("of day at slot window in since after")
    return has(name, TIME) or (has(name, units) and only(name, around))


def is_traffic(name: str) -> bool:
    """Whether the name speaks of something on wheels, and does not end by naming walkers."""
    named = [word for word in words(name) if word in TRAFFIC | PEOPLE | PERSON]
    if not has(name, TRAFFIC) or re.search(r"(?i)\bcar ?park", name):
        return False
    return named[-1] in TRAFFIC or bool(re.search(r"[&+]|\band\b", name) and len(named) == 2)


def is_aside(name: str) -> bool:
    """Whether the name is one for figures that are no counts. Long Bridge is a place."""
    extras = _set("c f m mm km deg max mean avg air of number no per code name") | SECONDS_IN.keys()
    known = ASIDES | GATES | SOURCES
    return has(name, known) and only(name, known | extras | SERIAL)


def kind_of(name: str) -> str | None:
    """A key of KINDS, or None."""
    if period_of(name):
        return "rate"
    named = set(words(name))
    if not is_generic(name) and not re.search(r"(?i)so far|running (total|count|sum)", name):
        named -= WEAK
    return next((kind for kind, known in KINDS.items() if named & known), None)


def period_of(name: str) -> float | None:
    """The seconds in "people/min", "per 15 min" or "rate (min)"."""
    text = " ".join(SPELLED_OUT.get(word, word) for word in words(name))
    lead = r"(?:^| )" if has(name, KINDS["rate"]) else r"\bper "
    found = re.search(rf"{lead}(?:([1-9][0-9]{{0,5}}) )?({'|'.join(SECONDS_IN)})\b", text)
    return SECONDS_IN[found[2]] * int(found[1] or 1) if found else None
