"""Puts a run together: limits, defaults, the event and its observers, and its files."""
