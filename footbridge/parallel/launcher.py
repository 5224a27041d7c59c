"""What the launcher tells a process, read without starting MPI."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

from footbridge.errors import FootbridgeError

RANK_VARIABLES = ("OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK")
SIZE_VARIABLES = ("OMPI_COMM_WORLD_SIZE", "PMI_SIZE")
THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
SPECIAL_STEPS = 0xFFFFFFF0  # Slurm numbers a job's batch script and its shell from here up
# Any variable that begins so may come from a launcher, a scheduler or a site's tuning of MPI.
CLUSTER_PREFIXES = ("PMI", "OMPI_", "SLURM_", "PALS_", "ALPS_", "HYDRA_", "I_MPI_", "MV2_", "UCX_")
LONE_SETTINGS = {
    "UCX_TLS": "self",  # open no network device
    "UCX_MEM_EVENTS": "no",  # only such devices need to hear of each allocation
    "HWLOC_COMPONENTS": "-x86",  # it waits for a turn on every core, to ask what Linux knows
}


def launched_rank() -> int:
    """This process's rank under mpiexec or srun; 0 without a launcher."""
    return next((int(os.environ[name]) for name in RANK_VARIABLES if name in os.environ), 0)


def was_launched() -> bool:
    """Whether mpiexec or srun started this process as one of its tasks."""
    return any(name in os.environ for name in RANK_VARIABLES + SIZE_VARIABLES) or _srun_tasks() > 1


def require_joined(world_size: int) -> None:
    """Refuse to go on if the launcher started other tasks than those that MPI has joined."""
    # Within a job, mpiexec starts a daemon on each node through srun. So its own count comes
    # first, and a world may well be larger than srun's count.
    counts = [count for count in map(_number, SIZE_VARIABLES) if count]
    if world_size in counts or (not counts and world_size >= _srun_tasks()):
        return
    tasks = counts[0] if counts else _srun_tasks()
    if tasks == _srun_tasks():
        launcher = "srun"
        cure = (
            "Give srun the interface that this MPI was built for: --mpi=pmi2 or --mpi=pmix "
            "(`srun --mpi=list` shows the choices). Or use the mpiexec that came with this MPI."
        )
    else:
        launcher = "mpiexec"
        cure = "This mpiexec belongs to another MPI. Use the one that was installed with mpi4py."
    raise FootbridgeError(
        f"{launcher} started {tasks} task{'s' * (tasks > 1)}, but MPI sees {world_size}, so the "
        f"tasks would not share the work. {cure} If each task is meant to work alone, start each "
        f"with `{launcher} -n 1`, or pass comm=MPI.COMM_SELF in Python."
    )


def _srun_tasks() -> int:
    """How many tasks srun started along with this one; 0 in a job's batch script or shell.

    Those have SLURM_NTASKS too, as the size of the allocation.
    """
    step, tasks = _number("SLURM_STEP_ID"), _number("SLURM_STEP_NUM_TASKS")
    shell = "SLURM_PTY_PORT" in os.environ and not _number("SLURM_PROCID")  # srun --pty bash
    if shell or (step is not None and not 0 <= step < SPECIAL_STEPS):
        return 0
    return tasks or (step is not None and _number("SLURM_NTASKS")) or 0


def _number(variable: str) -> int | None:
    try:
        return int(os.environ[variable])
    except (KeyError, ValueError):
        return None


@contextmanager
def lone_settings() -> Iterator[None]:
    """Spare a process that has no other ranks MPI's search for ways to reach them.

    Only for our own commands: an mpiexec that was started meanwhile would inherit the settings.
    """
    alone = not any(name.startswith(CLUSTER_PREFIXES) for name in os.environ)
    added = {k: v for k, v in LONE_SETTINGS.items() if alone and k not in os.environ}
    os.environ.update(added)
    try:
        yield
    finally:
        for name in added:
            os.environ.pop(name, None)


def one_thread_each() -> None:
    """Keep BLAS and OpenMP to one thread a rank. Works only before NumPy and PETSc load."""
    for name in THREAD_VARIABLES:
        os.environ.setdefault(name, "1")
    # With more ranks than cores, a rank that spins while it waits starves the one it waits for.
    if int(os.environ.get("MPI_LOCALNRANKS", 1)) > (os.cpu_count() or 1):
        os.environ.setdefault("MPIR_CVAR_ENABLE_HEAVY_YIELD", "1")
