"""Puts a run together: its cost, defaults, the event with its observers, and its files."""
