"""Runs many events side by side, on local cores or MPI ranks."""
