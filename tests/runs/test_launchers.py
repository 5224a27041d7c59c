"""Tasks that MPI has not joined are refused. Variables stand in for Slurm and for other MPIs."""

import json
import os

import pytest

from footbridge import FootbridgeError
from footbridge.parallel.launcher import require_joined

BATCH = {"SLURM_JOB_ID": "7", "SLURM_NTASKS": "32", "SLURM_PROCID": "0"}
SRUN = BATCH | {"SLURM_STEP_ID": "0", "SLURM_STEP_NUM_TASKS": "4"}
OPEN_MPI = {"OMPI_COMM_WORLD_SIZE": "2", "OMPI_COMM_WORLD_RANK": "0"}
TINY = ("straight", "--set", "deck.length=3", "--set", "crowd.size=3")


@pytest.mark.parametrize(
    ("variables", "world"),
    [
        ({}, 1),
        (BATCH, 1),
        (SRUN, 4),
        (SRUN | {"SLURM_STEP_NUM_TASKS": "1"}, 1),
        (SRUN | {"SLURM_STEP_ID": "4294967290"}, 1),  # the shell of salloc
        (SRUN | {"SLURM_PTY_PORT": "40001"}, 1),  # srun --pty bash
        (SRUN | {"PMI_SIZE": "2"}, 2),  # mpiexec, whose daemons srun started
        (SRUN | {"OMPI_COMM_WORLD_SIZE": "1"}, 1),
        (SRUN, 64),  # the same, by an mpiexec that gives no count
        ({"PMI_SIZE": "", "SLURM_STEP_NUM_TASKS": "many"}, 1),
    ],
)
def test_sound_launches_pass(monkeypatch, variables, world):
    monkeypatch.setattr(os, "environ", variables)
    assert require_joined(world) is None


@pytest.mark.parametrize(
    ("variables", "message"),
    [
        (SRUN, "srun started 4 tasks, but MPI sees 1.*--mpi=pmi2"),
        (SRUN | {"PMI_SIZE": "4"}, "srun started 4 tasks.*--mpi=pmix"),
        (SRUN | {"SLURM_PTY_PORT": "40001", "SLURM_PROCID": "1"}, "srun started 4 tasks"),
        (BATCH | {"SLURM_STEP_ID": "3"}, "srun started 32 tasks"),
        (BATCH | OPEN_MPI, "mpiexec started 2 tasks.*another MPI"),
    ],
)
def test_tasks_that_are_alone_get_the_cure(monkeypatch, variables, message):
    monkeypatch.setattr(os, "environ", variables)
    with pytest.raises(FootbridgeError, match=message):
        require_joined(1)


@pytest.mark.parametrize(
    ("command", "variables"),
    [
        (["run"], SRUN),
        (["check"], OPEN_MPI),
        (["sweep", "--vary", "deck.width=2,3"], SRUN),
        (["calibrate", "--event-time", "10"], SRUN | {"SLURM_PROCID": "3"}),
    ],
)
def test_commands_refuse_before_they_write(footbridge_cli, tmp_path, command, variables):
    refused = footbridge_cli(*command, *TINY, cwd=tmp_path, env=variables)
    assert refused.returncode == 1
    (message,) = refused.stderr.splitlines()
    assert "but MPI sees 1" in message
    assert not list(tmp_path.iterdir())


def test_functions_refuse_the_world_but_take_a_communicator_and_its_workers(python):
    program = """
import json, footbridge
from mpi4py import MPI
tiny = {"deck": {"length": 3}, "crowd": {"size": 3}}
def simulate(comm): return footbridge.simulate(tiny, comm=comm).summary["status"]
def sweep(comm): return footbridge.sweep(tiny, {"deck.width": [2]}, comm=comm).table.status.item()
def calibrate(comm): return footbridge.calibrate(tiny, event_time=10, comm=comm)
def outcome(call, comm):
    try:
        return call(comm)
    except footbridge.FootbridgeError as error:
        return str(error)[:20]
refused = [outcome(f, c) for f in (simulate, sweep, calibrate) for c in (None, MPI.COMM_WORLD)]
print(json.dumps([refused, [outcome(f, MPI.COMM_SELF) for f in (simulate, sweep)]]))
"""
    done = python("-c", program, env=SRUN)
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout) == [["srun started 4 tasks"] * 6, ["completed"] * 2]
