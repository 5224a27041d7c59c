"""What a summary says of its ends and streams. Older summaries say nothing of them."""

from collections.abc import Mapping
from typing import Any

type Summary = Mapping[str, Any]

USUAL_ENDS, USUAL_STREAMS = {"entrance", "exit"}, {"crowd", "counterflow"}


def ends_of(summary: Summary) -> dict[str, Any]:
    """Each end once. Of two names for one end, it has the one that streams use."""
    ends, streams = summary.get("ends") or {}, (summary.get("streams") or {}).values()
    used = {end for own in streams if own["people"] for end in (own["from"], *own["to"])}
    ranked = sorted(ends, key=lambda name: (name in used, name not in USUAL_ENDS))
    kept = {str(ends[name]["openings"]): name for name in ranked}
    return {name: end for name, end in ends.items() if name in kept.values()}


def named_ends(summary: Summary) -> dict[str, Any]:
    """The ends, unless they are just the entrance and the exit."""
    ends = ends_of(summary)
    return {} if set(ends) <= USUAL_ENDS else ends


def has_streams(summary: Summary) -> bool:
    """Whether the event is more than a crowd and a counterflow between an entrance and an exit."""
    return bool(named_ends(summary) or set(summary.get("streams") or ()) - USUAL_STREAMS)


def has_midspan(summary: Summary) -> bool:
    """Whether everyone who crosses the deck passes one mid-span."""
    return not summary["deck"].get("branched") and len(ends_of(summary)) <= 2
