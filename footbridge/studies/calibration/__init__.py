"""Fits one or two keys to measurements."""
