"""Counts of people through time, for arrivals and for calibration."""

from footbridge.inputs.counts.count_curve import CountCurve
from footbridge.inputs.counts.timeline import ClockReading

__all__ = ["ClockReading", "CountCurve"]
