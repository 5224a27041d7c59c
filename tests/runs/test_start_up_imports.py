"""A plain run loads only what it needs, and the library leaves the interpreter as it was."""

import json
import os

import pytest

from footbridge.parallel.launcher import LONE_SETTINGS, lone_settings

RUN = ("run", "straight", "--no-report", "--set", "deck.length=3", "--set", "crowd.size=3")
LOADED = """
import atexit, json, sys
atexit.register(lambda: print(json.dumps(list(sys.modules))))
from footbridge.cli import main
main()
"""
# Numba imports the bare scipy package to check its version, which is quick.
SLOW = {
    *("scipy.linalg", "scipy.sparse", "scipy.optimize", "scipy.special", "scipy.spatial"),
    *("pandas", "matplotlib", "PIL", "jinja2", "pyvista", "rich", "dateutil", "pycparser"),
    *("ezdxf", "pyogrio", "pyproj", "python_calamine", "pyuff", "numba.np.arrayobj"),
    *("footbridge.studies", "footbridge.plans.readers", "footbridge.inputs.counts.reading"),
}
STATE = """
import gc, os, footbridge
def state():
    names = "UCX_TLS", "HWLOC_COMPONENTS", "PYDANTIC_DISABLE_PLUGINS"
    return gc.isenabled(), gc.get_threshold(), gc.get_freeze_count(), [*map(os.getenv, names)]
before = state()
footbridge.simulate({"deck": {"length": 3}, "crowd": {"size": 3}}, progress=False)
print(before == state())
"""


def test_a_plain_run_loads_no_library_that_it_does_not_use(python, event, tmp_path):
    event(deck={"length": 3}, crowd={"size": 3})  # compiling does need more
    process = python("-c", LOADED, *RUN, cwd=tmp_path)
    assert process.returncode == 0, process.stderr
    loaded = set(json.loads(process.stdout.splitlines()[-1]))
    assert "dolfinx" in loaded
    assert not loaded & SLOW


def test_simulate_leaves_the_collector_and_the_settings_of_mpi_alone(python, tmp_path):
    assert python("-c", STATE, cwd=tmp_path).stdout.split() == ["True"]


@pytest.mark.parametrize("name", ["PMI_RANK", "PMIX_RANK", "SLURM_JOB_ID", "UCX_NET_DEVICES"])
def test_mpi_keeps_its_networks_on_any_sign_of_a_cluster(monkeypatch, name):
    monkeypatch.setattr(os, "environ", {name: "0"})
    with lone_settings():
        assert os.environ == {name: "0"}


def test_a_lone_process_keeps_the_users_own_settings(monkeypatch):
    monkeypatch.setattr(os, "environ", {"HWLOC_COMPONENTS": "x86"})
    with lone_settings():
        assert os.environ == LONE_SETTINGS | {"HWLOC_COMPONENTS": "x86"}
    assert os.environ == {"HWLOC_COMPONENTS": "x86"}
