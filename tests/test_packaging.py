"""What is shipped, and the scripts that install it. Real installs are in scripts/check-install."""

import ast
import os
import runpy
import shutil
import subprocess
import sys
import tomllib
import zipfile
from importlib import metadata
from pathlib import Path

import pytest
from hatchling.builders.wheel import WheelBuilder
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import footbridge

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
EXTRAS = PROJECT["optional-dependencies"]
PINS = [line for line in (ROOT / "scripts/pins.txt").read_text().splitlines() if line[0] != "#"]
STACK = {"basix", "dolfinx", "ffcx", "gmsh", "mpi4py", "petsc4py", "ufl"}


def run(*command, **variables):
    environment = {**os.environ, "PYTHONPATH": "", **{k: str(v) for k, v in variables.items()}}
    return subprocess.run(command, capture_output=True, text=True, env=environment, cwd="/")


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    path.chmod(0o755)


def brought_by(requirements, names):
    """Add to `names` all that pip installs for these requirements."""
    for requirement in map(Requirement, requirements):
        name = canonicalize_name(requirement.name)
        applies = not requirement.marker or requirement.marker.evaluate({"extra": ""})
        if applies and name not in names:
            names.add(name)
            found = next(iter(metadata.distributions(name=name)), None)
            brought_by((found and found.requires) or [], names)
    return names


def test_wheel_holds_the_whole_package_and_its_version(tmp_path):
    (built,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    shipped = {name for name in zipfile.ZipFile(built).namelist() if ".dist-info/" not in name}
    sources = {
        path.relative_to(ROOT).as_posix()
        for path in (ROOT / "footbridge").rglob("*")
        if path.is_file() and "__pycache__" not in path.parts and not path.name.startswith(".")
    }
    assert "footbridge/py.typed" in shipped
    assert shipped == sources
    assert Path(built).name == f"footbridge-{footbridge.__version__}-py3-none-any.whl"


def test_every_import_is_installed_by_a_dependency():
    imported = set()
    for path in (ROOT / "footbridge").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                imported |= {alias.name.split(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.split(".")[0])
    brought = brought_by(PROJECT["dependencies"] + EXTRAS["video"], set())
    assert not brought & STACK, "pip would replace the stack of a conda environment or a cluster"
    owners = metadata.packages_distributions()
    assert not {
        module
        for module in imported - sys.stdlib_module_names - STACK - {"footbridge"}
        if not brought & {canonicalize_name(name) for name in owners.get(module, [module])}
    }


def test_pins_are_exact_and_fit_the_declared_ranges():
    pinned = {}
    for pin in map(Requirement, PINS):
        (exact,) = pin.specifier
        assert exact.operator == "=="
        pinned[pin.name] = exact.version
    for line in PROJECT["dependencies"] + [line for extra in EXTRAS.values() for line in extra]:
        wanted = Requirement(line)
        if version := pinned.get(canonicalize_name(wanted.name)):
            assert version in wanted.specifier, "run scripts/pin"


def test_every_dependency_has_a_floor_to_try_and_conda_has_the_same():
    floors = run(sys.executable, ROOT / "scripts/lib/floors.py").stdout.splitlines()
    declared = PROJECT["dependencies"] + EXTRAS["video"]
    for floor, wanted in zip(map(Requirement, floors), map(Requirement, declared), strict=True):
        (exact,) = floor.specifier
        assert (floor.name, exact.operator) == (wanted.name, "==")
        assert f">={exact.version}" in map(str, wanted.specifier)
    conda = (ROOT / "environment.yml").read_text().replace("-base>", ">").split()
    assert {word for word in conda if ">=" in word} <= set(declared)


def test_pins_never_replace_what_dolfinx_was_built_against():
    constraint_sets = runpy.run_path(ROOT / "scripts/lib/install.py")["constraint_sets"]
    pins = ["mpi4py==4.1", "numpy==2.5", "scipy==1.18", "typer==0.29 ; os_name == 'posix'"]
    there = {"mpi4py": "4.0", "numpy": "2.1", "scipy": "1.14"}
    kept = ["mpi4py==4.0", "numpy==2.1"]
    assert constraint_sets(pins, there) == [[*kept, pins[3]], kept]
    assert constraint_sets(pins, {}) == [pins]


@pytest.fixture
def checkout(tmp_path):
    """The scripts in a path with a space, with stand-ins for pip, apt and an installed DOLFINx."""
    root, site = tmp_path / "my bridge", tmp_path / "site"
    shutil.copytree(ROOT / "scripts", root / "scripts")
    shutil.copy(ROOT / "pyproject.toml", root)
    write(root / "scripts/lib/system.py", "")
    write(
        root / "scripts/lib/install.py",
        "import os, shutil, sys\nprint('pip', *sys.argv[1:])\n"
        "shutil.copy(os.environ['COMMAND'], sys.prefix + '/bin/footbridge')\n"
        "sys.exit('BREAK' in os.environ)",
    )
    write(tmp_path / "command", '#!/bin/sh\nmkdir -p "$4" && echo "$*" >"$4/called"')
    write(
        tmp_path / "python",
        f'#!/bin/sh\n[ "$2" != venv ] || set -- "$@" --without-pip\nexec "{sys.executable}" "$@"',
    )
    write(site / "dolfinx/__init__.py", "__version__ = '0.11.0'")
    write(site / "mpi4py.py", "MPI = None")
    write(site / "petsc4py.py", "class PETSc:\n ScalarType = type('float64', (), {})")
    write(site / "gmsh.py", "")

    def script(name, *arguments, root=root, **variables):
        variables |= {"FOOTBRIDGE_PYTHON": tmp_path / "python", "COMMAND": tmp_path / "command"}
        return run(root / "scripts" / name, *arguments, PYTHONPATH=site, **variables)

    script.root, script.site = root, site
    return script


def test_setup_installs_only_when_it_has_to(checkout):
    assert checkout("setup", BREAK=1).returncode == 1
    after_failure = checkout("setup").stdout
    assert "making .venv" in after_failure
    assert "pip --editable dev video\n" in after_failure  # neither binary nor gmsh
    again = checkout("setup")
    assert (again.returncode, again.stdout, again.stderr) == (0, "", "")

    write(checkout.root / "scripts/pins.txt", "numpy==2.0")
    repinned = checkout("setup").stdout
    assert "pip --editable" in repinned
    assert "making .venv" not in repinned

    moved = checkout.root.rename(checkout.root.with_name("moved"))
    assert "making .venv" in checkout("setup", root=moved).stdout


def test_setup_refuses_an_old_dolfinx_that_would_hide_a_new_one(checkout):
    write(checkout.site / "dolfinx/__init__.py", "__version__ = '0.5.2'")
    refused = checkout("setup")
    assert refused.returncode == 1
    assert "release 0.5.2, not 0.11" in refused.stderr
    assert "take it off PYTHONPATH" in refused.stderr
    assert not (checkout.root / ".venv").exists()


def test_demo_keeps_earlier_results(checkout):
    results = checkout.root / "results"
    assert checkout("demo").returncode == 0
    assert checkout("demo", "--no-report").returncode == 0
    assert "--no-report" not in (results / "demo/called").read_text()
    assert "--no-report" in (results / "demo-2/called").read_text()


def test_missing_system_packages_get_one_command(tmp_path):
    write(tmp_path / "apt-get", "#!/bin/sh\nexit 100")
    system = [sys.executable, ROOT / "scripts/lib/system.py", "browser"]
    refused = run(*system, PATH=tmp_path)
    assert refused.returncode == 1
    assert "sudo apt-get install -y --no-install-recommends chromium chromium-driver" in (
        refused.stderr
    )
    assert run(*system, "--optional", PATH=tmp_path).returncode == 0
