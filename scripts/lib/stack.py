"""Part of scripts/setup: the DOLFINx of the running interpreter, and how .venv shares it.

probe        print what .venv would be built on, or why this interpreter will not do
lend VENV    let VENV see this interpreter's packages and mpiexec, if DOLFINx is among them
present      fail unless DOLFINx and Gmsh can be found
wheels       print what pip has to bring: binary, gmsh or nothing
"""

import os
import platform
import shlex
import site
import subprocess
import sys
import sysconfig
from importlib.util import find_spec
from pathlib import Path

RELEASE = "0.11"
TRIAL = f"""
from mpi4py import MPI
import dolfinx
from petsc4py import PETSc
if not dolfinx.__version__.startswith("{RELEASE}."):
    raise SystemExit("it is release " + dolfinx.__version__ + ", not {RELEASE}")
if PETSc.ScalarType.__name__ != "float64":
    raise SystemExit("its PETSc is not built for real numbers in double precision")
"""


def home_of(module: str) -> Path | None:
    """The file that `import module` would load. A bare folder of that name does not count."""
    spec = find_spec(module)
    return Path(spec.origin) if spec and spec.origin else None


def beside_mpi4py(*patterns: str) -> Path | None:
    """A file under the prefix that mpi4py is installed in: that is the MPI it belongs to."""
    home = home_of("mpi4py")
    if not home or len(home.parents) < 5:  # PREFIX/lib/python3.x/site-packages/mpi4py
        return None
    return next((path for pattern in patterns for path in home.parents[4].glob(pattern)), None)


def mpi_hint() -> str:
    """A line of Python for mpi4py's wheel, which looks for MPI under the running prefix only."""
    library = beside_mpi4py("lib/libmpi.so.12", "lib/libmpi.so.40")
    return (
        f"import os; os.environ.setdefault('MPI4PY_LIBMPI', {str(library)!a})\n" if library else ""
    )


def fault() -> str:
    """Why the DOLFINx here cannot be used; empty if it can. A broken MPI may abort the trial."""
    command = [sys.executable, "-P", "-c", mpi_hint() + TRIAL]
    trial = subprocess.run(command, capture_output=True, text=True)
    if trial.returncode == 0:
        return ""
    return (trial.stderr.strip().splitlines() or ["it crashes on import"])[-1]


def wheel_suits() -> bool:
    """Whether the binary extra exists for this machine."""
    libc, release = platform.libc_ver()
    return (sys.platform, platform.machine(), libc) == ("linux", "x86_64", "glibc") and tuple(
        map(int, release.split(".")[:2])
    ) >= (2, 34)


def probe() -> int:
    if home := home_of("dolfinx"):
        if not (reason := fault()):
            print(f"beside the DOLFINx in {home.parent}|{sys.executable}")
            return 0
        complaint = f"the DOLFINx in {home.parent} cannot be used: {reason}"
        search_path = os.environ.get("PYTHONPATH", "").split(os.pathsep)
        if home.parents[1].resolve() in [Path(entry).resolve() for entry in search_path if entry]:
            print(f"{complaint}. It would hide any other: mend it, or take it off PYTHONPATH.")
            return 1
        print(f"setup: {complaint}", file=sys.stderr)
    if not wheel_suits():
        print(
            f"found no DOLFINx {RELEASE}, and its wheel needs x86-64 Linux with glibc 2.34 or "
            "newer. Use conda (environment.yml) or Docker: see docs/install.md."
        )
        return 1
    print(f"and DOLFINx from its wheel|{sys.base_prefix}")
    return 0


def lend(venv: Path) -> int:
    """`venv --system-site-packages` would not do: it skips an active venv for that venv's base."""
    if not home_of("dolfinx") or fault():
        return 0
    folders = [site.getusersitepackages()] if site.ENABLE_USER_SITE else []
    folders += site.getsitepackages()
    packages = Path(sysconfig.get_path("purelib", "venv", {"base": str(venv)}))
    # Read last, so that what .venv holds comes first.
    (packages / "zz_lent.pth").write_text(
        "".join(f"import site; site.addsitedir({folder!a})\n" for folder in folders) + mpi_hint()
    )
    if launcher := beside_mpi4py("bin/mpiexec"):
        # Not a link: the launcher looks for its daemons beside the path that it was called by.
        relay = venv / "bin" / "mpiexec"
        relay.write_text(f'#!/bin/sh\nexec {shlex.quote(str(launcher))} "$@"\n')
        relay.chmod(0o755)
    return 0


def wheels() -> int:
    """Judged from inside .venv, where a wheel of our own is kept up to date."""
    for module, wheel in (("dolfinx", "binary"), ("gmsh", "gmsh")):
        home = home_of(module)
        if not home or home.is_relative_to(sys.prefix):
            print(wheel)
            break
    return 0


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["probe"]:
            sys.exit(probe())
        case ["lend", venv]:
            sys.exit(lend(Path(venv)))
        case ["present"]:
            sys.exit(not (home_of("dolfinx") and home_of("gmsh")))
        case ["wheels"]:
            sys.exit(wheels())
        case _:
            sys.exit(__doc__)
