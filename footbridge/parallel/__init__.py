"""Everything that knows about MPI ranks."""
