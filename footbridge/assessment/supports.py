"""Where the spans lie along the deck."""

from itertools import accumulate
from pathlib import Path

from footbridge.errors import InputError
from footbridge.results.folder import write_summary
from footbridge.results.opening import read_summary
from footbridge.scenario.structure_keys import StructureKeys

SLACK = 0.5  # m by which a support may miss the deck's end unremarked
UNCOVERED = "The spans reach from"


def supports(keys: StructureKeys, length: float) -> list[float]:
    """The station of each support, m, on a deck of `length` m; none if no spans are given."""
    if not keys.spans:
        return []
    stations = list(accumulate(keys.spans, initial=keys.start or 0.0))
    if stations[1] <= 0 or stations[-2] >= length - 1e-6:
        raise InputError(
            f"these spans reach from {stations[0]:g} m to {stations[-1]:g} m, so one lies off the "
            f"deck, which reaches from 0 to {length:.1f} m. Mend them, or structure.start.",
            "structure.spans",
        )
    return stations


def uncovered(stations: list[float], length: float) -> str | None:
    """A note if the supports and the deck do not end together."""
    if not stations or max(abs(stations[0]), abs(stations[-1] - length)) <= SLACK:
        return None
    return (
        f"{UNCOVERED} {stations[0]:g} m to {stations[-1]:g} m, and the deck from 0 to "
        f"{length:.1f} m. Only what lies in both counts in the load on the spans."
    )


def renew_note(folder: Path, keys: StructureKeys) -> None:
    """Make a stored summary's note on the spans that of the keys which now hold."""
    summary = read_summary(folder)
    length = summary["deck"]["length"]
    notes = [note for note in summary["notes"] if not note.startswith(UNCOVERED)]
    notes += filter(None, [uncovered(supports(keys, length), length)])
    if sorted(notes) != sorted(summary["notes"]):
        write_summary(folder, summary | {"notes": notes})
