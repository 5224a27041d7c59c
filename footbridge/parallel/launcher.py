"""What the launcher tells a process, read without starting MPI."""

import os

RANK_VARIABLES = ("OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK")
THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


def launched_rank() -> int:
    """This process's rank under mpiexec or srun; 0 without a launcher."""
    return next((int(os.environ[name]) for name in RANK_VARIABLES if name in os.environ), 0)


def one_thread_each() -> None:
    """Keep BLAS and OpenMP to one thread a rank. Works only before NumPy and PETSc load."""
    for name in THREAD_VARIABLES:
        os.environ.setdefault(name, "1")
    # With more ranks than cores, a rank that spins while it waits starves the one it waits for.
    if int(os.environ.get("MPI_LOCALNRANKS", 1)) > (os.cpu_count() or 1):
        os.environ.setdefault("MPIR_CVAR_ENABLE_HEAVY_YIELD", "1")
