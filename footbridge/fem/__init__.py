"""The only modules that import DOLFINx."""

import sys
import warnings

from footbridge.errors import FootbridgeError

SUPPORTED = "0.11"


def require_dolfinx() -> None:
    """Load MPI and DOLFINx, in the order that they need, or say how to get them."""
    try:
        with warnings.catch_warnings():
            # Another MPI's mpiexec is refused later, with its cure, and on one rank only.
            warnings.filterwarnings("ignore", "suspicious MPI execution environment")
            from mpi4py import MPI  # noqa: F401
        import dolfinx
        from petsc4py import PETSc
    except (ImportError, RuntimeError, OSError) as error:
        found = f"it does not load here ({str(error).splitlines()[0]})"
    else:
        release = tuple(int(part) for part in dolfinx.__version__.split(".")[:2])
        if release < tuple(map(int, SUPPORTED.split("."))):
            found = f"this is DOLFINx {dolfinx.__version__}"
        elif PETSc.ScalarType.__name__ != "float64":
            found = f"this PETSc computes in {PETSc.ScalarType.__name__}"
        else:
            return
    raise FootbridgeError(
        f"simulating needs DOLFINx {SUPPORTED} with real, double-precision PETSc, but {found}. "
        'On Linux, run `pip install ".[binary]"` in a checkout of footbridge. With conda, run '
        "`conda env create -f environment.yml`. Or use the Dockerfile. See docs/install.md."
    )


def versions() -> dict[str, str]:
    """The versions of the numerical libraries that are loaded."""
    loaded = (sys.modules.get(name) for name in ("dolfinx", "petsc4py", "gmsh", "numba", "numpy"))
    return {module.__name__: str(module.__version__) for module in loaded if module}
