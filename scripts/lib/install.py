"""Install footbridge into the running interpreter, at the versions in scripts/pins.txt.

Used by scripts/setup, the Dockerfile and the Apptainer definition. Beside a DOLFINx that is already
there, what it was built against stays as it is, and the pins apply to what is missing.
"""

import argparse
import re
import signal
import subprocess
import sys
import sysconfig
import tempfile
from importlib.metadata import distributions
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILT_TOGETHER = re.compile(r"numpy|cffi|mpi4py|petsc4py|gmsh|fenics-.*")


def name_of(requirement: str) -> str:
    """The package's name as pip compares it."""
    return re.sub(r"[-_.]+", "-", re.split(r"[^\w.-]", requirement)[0]).lower()


def already_there(editable: bool) -> dict[str, str]:
    """Versions of the packages that are not ours to choose. Those inside .venv are ours."""
    versions: dict[str, str] = {}
    for package in distributions():
        ours = editable and Path(str(package.locate_file(""))).is_relative_to(sys.prefix)
        if not ours and (name := package.metadata.get("Name")):
            versions.setdefault(name_of(name), package.version)
    return versions


def constraint_sets(pins: list[str], there: dict[str, str]) -> list[list[str]]:
    """What to try in turn. The pins may want a newer NumPy than the one that must be kept."""
    if not there:
        return [pins]
    kept = [f"{name}=={there[name]}" for name in there if BUILT_TOGETHER.fullmatch(name)]
    return [kept + [pin for pin in pins if name_of(pin) not in there], kept]


def pip_install(arguments: list[str], constraints: list[str]) -> subprocess.CompletedProcess[str]:
    with tempfile.NamedTemporaryFile("w", suffix=".txt") as file:
        print(*constraints, sep="\n", file=file, flush=True)
        command = [sys.executable, "-m", "pip", "install", "--no-compile", "--no-input"]
        command += ["--disable-pip-version-check", "--constraint", file.name, *arguments]
        return subprocess.run(
            command, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
        )


def compile_bytecode(folder: str) -> None:
    """On all cores, where pip would use one. Some packages ship templates that do not compile."""
    command = [sys.executable, "-m", "compileall", "-qq", "-j0", "-x", "/tests/", folder]
    subprocess.run(command, stderr=subprocess.DEVNULL)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--editable", action="store_true", help="link to the checkout, for .venv")
    parser.add_argument("extras", nargs="*", help="extras of pyproject.toml, or gmsh on its own")
    options = parser.parse_args()

    extras = ",".join(extra for extra in options.extras if extra != "gmsh")
    arguments = ["--editable"] * options.editable + [f".[{extras}]" if extras else "."]
    arguments += ["gmsh"] * ("gmsh" in options.extras)
    pins = (ROOT / "scripts" / "pins.txt").read_text().splitlines()
    there = {} if "binary" in options.extras else already_there(options.editable)
    for attempt, constraints in enumerate(constraint_sets(pins, there)):
        if attempt:
            print("setup: trying again, with versions free to suit the packages already there")
        pip = pip_install(arguments, constraints)
        if pip.returncode == 0:
            compile_bytecode(sysconfig.get_path("purelib"))
            return 0
    print(*pip.stdout.splitlines()[-30:], sep="\n", file=sys.stderr)
    return 1


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # no traceback on Ctrl-C
    sys.exit(main())
