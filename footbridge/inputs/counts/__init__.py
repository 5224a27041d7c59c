"""Counts of people through time, for arrivals and for calibration."""

from footbridge.inputs.counts.reading import CountCurve, read_counts
from footbridge.inputs.counts.timeline import ClockReading

__all__ = ["ClockReading", "CountCurve", "read_counts"]
