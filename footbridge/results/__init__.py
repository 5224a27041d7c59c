"""Result directories: their files, and the figures drawn from them. Needs no MPI or DOLFINx."""
