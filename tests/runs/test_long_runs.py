"""Interrupted, killed and starved runs load, and resume to the uninterrupted figures."""

import os
import shutil
import signal
import subprocess
import time

import numpy as np
import pytest

import footbridge

SCENARIO = """
deck = { shape = "bottleneck", length = 8, width = 3 }
crowd = { size = 110, arrivals = 1.6 }
counterflow = { size = 20, arrivals = 0.3 }
behaviour = { speed_law = "juelich" }
exit = { capacity = 1.5 }
numerics = { mesh = "unstructured", cell_size = 0.3 }
output = { frame_interval = 1, checkpoint_interval = 0.05 }
lines = { gate = [[3, -2], [3, 2]] }
"""
FIGURES = ("event_time", "delta_rho", "peak_on_deck", "peak_density", "steady_flow", "steps")
# MPI starts first, since its shared memory counts as a file.
QUOTA = """
import resource, mpi4py.MPI, footbridge.cli
resource.setrlimit(resource.RLIMIT_FSIZE, ({limit}, {limit}))
footbridge.cli.main()
"""


@pytest.fixture(scope="module")
def scenario(tmp_path_factory):
    path = tmp_path_factory.mktemp("scenario") / "event.toml"
    path.write_text(SCENARIO)
    return path


@pytest.fixture(scope="module")
def whole(scenario):
    return footbridge.simulate(scenario, progress=False)


@pytest.fixture
def run(footbridge_cli, scenario):
    return lambda folder, *more, **options: footbridge_cli(
        "run", scenario, "--no-report", "-o", folder, *more, **options
    )


def resume(scenario, folder, **changes):
    return footbridge.simulate(scenario, folder, resume=True, report=False, changes=changes)


def wait_for_frame(process, folder, index):
    while not (folder / f"frames/frame_{index:05d}.vtu").exists():
        assert process.poll() is None, process.communicate()
        time.sleep(0.001)


def assert_same(result, whole):
    assert result.summary["completed"]
    for name in FIGURES:
        assert result.summary[name] == pytest.approx(whole.summary[name], rel=1e-9), name
    assert result.history.to_numpy() == pytest.approx(whole.history.to_numpy(), abs=1e-9)
    assert result.gauges.to_numpy() == pytest.approx(whole.gauges.to_numpy(), abs=1e-9)
    frames = [sorted(os.listdir(r.directory / "frames")) for r in (result, whole)]  # noqa: PTH208
    assert frames[0] == frames[1]
    assert not (result.directory / "checkpoint.npz").exists()


def assert_loads(folder):
    result = footbridge.load(folder)
    assert not result.summary["completed"]
    assert result.history["time"].max() >= result.summary["simulated_time"] - 1e-9
    assert result.frame(result.times[-1])["density"].min() >= 0
    return result


@pytest.mark.parametrize(
    ("stop", "first", "second"), [(signal.SIGTERM, 2, 1), (signal.SIGINT, 1, 2)]
)
def test_a_signal_checkpoints_and_other_ranks_resume(run, whole, tmp_path, stop, first, second):
    process = run(tmp_path, "--set", "output.checkpoint_interval=1000", ranks=first, wait=False)
    wait_for_frame(process, tmp_path, 10)
    process.send_signal(stop)
    output, errors = process.communicate(timeout=120)
    assert "--resume" in output, errors
    assert process.returncode == 3
    summary = assert_loads(tmp_path).summary
    assert summary["status"] == "interrupted"
    with np.load(tmp_path / "checkpoint.npz", allow_pickle=False) as saved:
        assert dict(saved)["clock"][0] == summary["simulated_time"] > 10
    assert run(tmp_path, "--resume", ranks=second).returncode == 0
    assert_same(footbridge.load(tmp_path), whole)


def test_repeated_kills(run, scenario, whole, tmp_path):
    for frame in (2, 25, 50):
        process = run(tmp_path, "--resume", wait=False)
        wait_for_frame(process, tmp_path, frame)
        process.kill()
        process.communicate()
        assert_loads(tmp_path)
    assert_same(resume(scenario, tmp_path), whole)


def test_a_full_disk(run, scenario, whole, tmp_path):
    mount = ["mount", "-t", "tmpfs", "-o", "size=3m", "tmpfs", tmp_path]
    if subprocess.run(mount, capture_output=True).returncode:
        pytest.skip("mounting a small disk needs root")
    try:
        process = run(tmp_path / "event")
        assert process.returncode == 1
        assert "No space left" in process.stderr
        assert "Traceback" not in process.stderr
        assert assert_loads(tmp_path / "event").summary["simulated_time"] >= 0
        subprocess.run(["mount", "-o", "remount,size=100m", tmp_path], check=True)
        assert_same(resume(scenario, tmp_path / "event"), whole)
    finally:
        subprocess.run(["umount", "--lazy", tmp_path], check=True)


def test_a_file_size_quota(python, scenario, whole, tmp_path):
    # Room for a frame and the first checkpoints, but not for those with a long history.
    early = footbridge.simulate(scenario, changes={"numerics.max_time": 5}, progress=False)
    limit = max(file.stat().st_size for file in early.directory.rglob("*.*")) + 1000
    limited = QUOTA.format(limit=limit)
    process = python("-c", limited, "run", scenario, "--no-report", "-o", tmp_path)
    assert process.returncode == 1
    assert "--resume" in process.stderr
    assert "Traceback" not in process.stderr
    assert_loads(tmp_path)
    assert_same(resume(scenario, tmp_path), whole)


def test_more_time_may_be_given_but_no_other_change(run, scenario, whole, tmp_path):
    stopped = run(tmp_path, "--set", "numerics.max_time=20")
    assert stopped.returncode == 3
    assert "on the deck" in stopped.stdout
    before = (tmp_path / "checkpoint.npz").read_bytes()
    with pytest.raises(footbridge.InputError, match=r"crowd.size: this was 110"):
        resume(scenario, tmp_path, **{"crowd.size": 111})
    with pytest.raises(footbridge.InputError, match=r"numerics.time_step: this was None"):
        resume(scenario, tmp_path, **{"numerics.time_step": 0.05})
    assert (tmp_path / "checkpoint.npz").read_bytes() == before
    (tmp_path / "checkpoint.npz").write_bytes(before[:5000])
    with pytest.raises(footbridge.InputError, match=r"damaged"):
        resume(scenario, tmp_path)
    (tmp_path / "checkpoint.npz").write_bytes(before)
    assert_same(resume(scenario, tmp_path), whole)


def test_resuming_a_finished_run_leaves_it_as_it_is(scenario, whole, tmp_path):
    folder = shutil.copytree(whole.directory, tmp_path / "done")
    assert resume(scenario, folder).summary == whole.summary


def test_a_changed_input_file_is_refused(tmp_path):
    counts = tmp_path / "counts.csv"
    counts.write_text("time,cumulative\n0,0\n20,30\n")
    scenario = {"deck": {"length": 4}, "crowd": {"arrivals": counts}, "numerics": {"max_time": 5}}
    footbridge.simulate(scenario, tmp_path / "out", report=False)
    counts.write_text("time,cumulative\n0,0\n25,30\n")
    with pytest.raises(footbridge.InputError, match=r"crowd.arrivals: this file has changed"):
        resume(scenario, tmp_path / "out")
    own = resume(tmp_path / "out/scenario.toml", tmp_path / "out", **{"numerics.max_time": 99})
    assert own.summary["completed"]
