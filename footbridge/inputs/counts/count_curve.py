"""What a file of counts comes to."""

from dataclasses import dataclass, field

from footbridge.arrays import Floats
from footbridge.inputs.counts.timeline import ClockReading


@dataclass(frozen=True, kw_only=True)
class CountCurve:
    """People through time. The count is linear between times, and jumps where two are equal."""

    times: Floats  # s from the start of the file, or of its window; they never fall
    counts: Floats  # cumulative people
    note: str = ""  # how the file was read
    warnings: list[str] = field(default_factory=list)
    clock: ClockReading = None  # at 0 s: a date and time, a time of day, or None for seconds
