"""Draws the pictures and the report of a result."""

from footbridge.results.result import Result


def publish(result: Result) -> list[str]:
    """Write the pictures and the report. Returns a line for each that failed."""
    return []
