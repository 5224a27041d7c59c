"""Turns local clock times into times that pass evenly, where the clocks change."""

from collections import Counter
from dataclasses import replace
from datetime import datetime
from difflib import get_close_matches
from zoneinfo import ZoneInfo, available_timezones

import numpy as np

from footbridge.arrays import Floats
from footbridge.inputs.counts.request import Question, Request, inline
from footbridge.inputs.counts.timeline import Timeline, usual_step, wall_clock
from footbridge.inputs.moments import DAY

HOUR = 3600.0
# One zone for each widespread rule of summer time.
RULES = (
    "Europe/London",
    "Europe/Berlin",
    "Europe/Helsinki",
    "America/New_York",
    "Australia/Melbourne",
    "Pacific/Auckland",
)


def with_clock_changes(line: Timeline, request: Request, counted: np.ndarray) -> Timeline:
    """Apply the key `time_zone`, or else a change that the `counted` rows show beyond doubt."""
    if name := request.get("time_zone"):
        if (zone := _zone(name)) is None:
            zones = sorted(available_timezones())
            near = [z for z in zones if z.lower().endswith("/" + name.lower().replace(" ", "_"))]
            near = near or get_close_matches(name, zones, n=1) or ["UTC"]
            problem = f"{inline(name)} is no time zone. Write, for instance:"
            raise Question(problem, {"time_zone": near[0]})
        if line.form != "dated":
            raise Question("a time zone needs dates. Leave it out:", {"time_zone": None})
        if line.offsets is None:
            return replace(_in_zone(line, zone, counted), zoned=True)
        offsets = [_offset(datetime.fromtimestamp(time, zone)) for time in line.starts]
        return replace(line, offsets=np.array(offsets), zone=zone)
    if line.form != "dated" or line.offsets is not None:
        return line
    for zone in filter(None, map(_zone, RULES)):
        if changes := _changes_shown(line.starts[counted], zone):
            line = _in_zone(line, zone, counted)
            return replace(line, changes=tuple(line.time_at(wall) for wall in changes))
    return line


def _zone(name: str) -> ZoneInfo | None:
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        return None


def _offset(moment: datetime) -> float:
    offset = moment.utcoffset()
    return offset.total_seconds() if offset else 0.0


def _offsets(wall: Floats, zone: ZoneInfo) -> Floats:
    """For each clock time, the offsets before and after a change; equal unless within its hour."""
    quarters, place = np.unique(wall // 900, return_inverse=True)
    moments = [wall_clock(900 * quarter).replace(tzinfo=zone) for quarter in quarters]
    return np.array([[_offset(m), _offset(m.replace(fold=1))] for m in moments])[place].T


def _changes_shown(wall: Floats, zone: ZoneInfo) -> list[float]:
    """Where the rows skip, or repeat, the very hour that this zone's clocks do."""
    step = usual_step(wall)
    if not 0 < step <= HOUR:
        return []
    distinct, rows = np.unique(wall, return_counts=True)
    # Clocks change in the small hours.
    before = distinct[:-1][(np.diff(distinct) == HOUR + step) & (distinct[:-1] % DAY < 4 * HOUR)]
    skipped = [t + step + HOUR for t in before if np.diff(_offsets(np.r_[t + step], zone).T) > 0]
    twice = distinct[(rows > np.median(rows)) | ((rows == 2) & (rows.min() == 1))]
    twice = twice[twice % DAY < 4 * HOUR]
    repeated = [t for t in twice if np.diff(_offsets(np.r_[t], zone).T) < 0]
    return [*skipped, *{t - t % HOUR for t in repeated}]


def _in_zone(line: Timeline, zone: ZoneInfo, counted: np.ndarray) -> Timeline:
    offsets, later = _offsets(line.starts, zone)
    twice = np.flatnonzero((later < offsets) & counted)
    twice = twice[:: -1 if line.starts[0] > line.starts[-1] else 1]
    for day in np.unique(line.starts[twice] // DAY):
        rows = twice[line.starts[twice] // DAY == day]
        # The hour's second pass begins where the clock steps back, or else a time comes again.
        wall, seen = line.starts[rows], Counter[float]()
        back = np.flatnonzero(np.diff(wall) < 0)
        for place, row in enumerate(rows):
            seen[wall[place]] += 1
            again = seen[wall[place]] > ((wall == wall[place]).sum() + 1) // 2
            if place > back[0] if len(back) == 1 else again:
                offsets[row] = later[row]
    ends = None
    if line.ends is not None:  # no row lasts longer for the hour that was skipped
        skipped = np.maximum(_offsets(line.ends, zone)[0] - offsets, 0)
        ends = np.maximum(line.ends - offsets - skipped, line.starts - offsets)
    return replace(line, starts=line.starts - offsets, ends=ends, offsets=offsets, zone=zone)
