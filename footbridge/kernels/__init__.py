"""Compiled functions of plain arrays. They know nothing of MPI, DOLFINx or files."""
