"""Real workers, ranks and signals."""

import csv
import json
import signal
import time

import psutil
import pytest

import footbridge

# A crowd of 300,000 takes long enough to be caught running.
OPTIONS = ("--set", "output.frame_interval=0", "-o", "out")
SCRIPT = """
import json, os, footbridge
with open("starts", "a") as file:
    file.write("x")
footbridge.simulate("small.toml", progress=False)
times = footbridge.sweep("small.toml", {"crowd.size": [50, 100, 200]}, jobs=2).table.event_time
fitted = footbridge.calibrate("small.toml", event_time=1.1 * times[3], jobs=1)
asked = {"largest": "crowd.size=50:200:50", "changes": {"criteria.clearance_time": times[2] + 0.1}}
assert footbridge.search("small.toml", **asked, jobs=1).value == 100
try:
    footbridge.calibrate("small.toml", counts="small.toml")
except footbridge.InputError as error:
    with open(f"{os.getpid()}.json", "w") as file:
        json.dump([times.tolist(), fitted.parameters, str(error.file)], file)
"""


def rows(folder):
    with (folder / "sweep.csv").open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def wait_for_second_case(process, folder):
    deadline = time.monotonic() + 120
    while not (list(folder.glob("cases/3*/summary.json")) and (folder / "cases.jsonl").read_text()):
        assert process.poll() is None and time.monotonic() < deadline
        time.sleep(0.01)


@pytest.mark.parametrize("ranks", [0, 2])
def test_a_script_needs_no_main_guard(start, small, alone, tmp_path, ranks):
    (tmp_path / "script.py").write_text(SCRIPT)
    process = start("script.py", ranks=ranks)
    output = process.communicate(timeout=180)[0]
    assert process.returncode == 0, output
    found = [json.loads(path.read_text()) for path in tmp_path.glob("*.json")]
    assert len(found) == len((tmp_path / "starts").read_text()) == max(ranks, 1)
    expected = [alone({"crowd.size": size}).summary["event_time"] for size in (50, 100, 200)]
    for times, parameters, refused in found:
        assert times == pytest.approx(expected, rel=1e-9)
        assert alone(parameters).summary["event_time"] == pytest.approx(1.1 * times[2], rel=2e-3)
        assert refused == "small.toml"


def test_a_killed_worker_is_recorded_and_the_rest_go_on(start, small, tmp_path):
    vary = ("--vary", "crowd.size=10,300000,20", *OPTIONS)
    process = start("-m", "footbridge", "sweep", small, *vary, "--jobs", "1")
    wait_for_second_case(process, tmp_path / "out")
    (worker,) = psutil.Process(process.pid).children()
    worker.kill()
    output = process.communicate(timeout=120)[0]
    assert process.returncode == 3
    assert [row["status"] for row in rows(tmp_path / "out")] == ["completed", "failed", "completed"]
    assert "Case 2: the worker was killed" in output


@pytest.mark.parametrize(
    ("stop", "ranks"), [(signal.SIGINT, 0), (signal.SIGKILL, 0), (signal.SIGTERM, 2)]
)
def test_a_stopped_sweep_resumes(start, small, here, tmp_path, monkeypatch, stop, ranks):
    vary = ("--vary", "crowd.size=10,300000", *OPTIONS)
    process = start("-m", "footbridge", "sweep", small, *vary, "--jobs", "1", ranks=ranks)
    wait_for_second_case(process, tmp_path / "out")
    family = psutil.Process(process.pid).children(recursive=True)
    process.send_signal(stop)
    output = process.communicate(timeout=60)[0]
    deadline = time.monotonic() + 30
    while any(p.is_running() and p.status() != psutil.STATUS_ZOMBIE for p in family):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    if stop != signal.SIGKILL:
        assert output.count("add --resume") == 1 and "Traceback" not in output
        assert rows(tmp_path / "out")[0]["status"] == "completed"

    monkeypatch.setattr("footbridge.studies.outputs.draw_all", lambda *_: [])
    keys = {"changes": {"output.frame_interval": 0}, "resume": True}
    table = footbridge.sweep(small, {"crowd.size": [10, 20]}, tmp_path / "out", **keys).table
    assert [job.scenario.crowd.size for job in here] == [20]
    assert table.status.tolist() == ["completed"] * 2
