"""Compares whole simulations with measured crowds. scripts/validate writes docs/validation.md."""
