"""Runs a grid of cases, and tabulates and draws it."""
