"""A result keeps no trace of modes that others have replaced."""

import json

import pytest

from footbridge import load, simulate

EVENT = """
[deck]
length = 12
width = 2
[crowd]
size = 10
[structure]
file = "first.csv"
damping = 0.01
spans = [10]
"""


def write_modes(path, way, frequency):
    head = f"station,{way} 1\nfrequency,{frequency}\nmodal mass (kg),6000\n"
    path.write_text(head + "0,0\n3,0.71\n6,1\n9,0.71\n12,0\n")


@pytest.fixture
def run(tmp_path):
    write_modes(tmp_path / "first.csv", "vertical", 2)
    (tmp_path / "event.toml").write_text(EVENT)

    def run(source="event.toml", **options):
        return simulate(
            tmp_path / source, tmp_path / "out", report=False, progress=False, **options
        )

    return run


def copies(folder):
    return sorted(path.name for path in (folder / "out/inputs/structure").iterdir())


def test_report_replaces_the_copy_and_the_notes(tmp_path, run, footbridge_cli):
    assert "The spans reach" in str(run().summary["notes"])
    write_modes(tmp_path / "other.csv", "lateral", 0.9)
    (tmp_path / "out/inputs/structure/mine.txt").write_text("the user's own")
    settings = "--set", "structure.file=other.csv", "--set", "structure.spans=[12]"
    done = footbridge_cli("report", "out", *settings, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert "has no vertical mode" in done.stdout + done.stderr
    assert copies(tmp_path) == ["mine.txt", "other.csv"]
    for name in ("summary.json", "report.html", "vibration.json"):
        text = (tmp_path / "out" / name).read_text()
        assert "has no lateral mode" not in text
        assert "The spans reach" not in text
    assert "has no vertical mode" in json.loads(text)["notes"][0]


@pytest.mark.parametrize("begun", [{"numerics.max_time": 3}, {}])
@pytest.mark.parametrize("lost", [False, True])
def test_a_resumed_run_takes_the_modes_as_they_are_now(tmp_path, run, begun, lost):
    assert run(changes=begun).summary["completed"] == (not begun)
    write_modes(tmp_path / "first.csv", "vertical", 3)
    if lost:
        (tmp_path / "out/inputs/structure/first.csv").unlink()
    assert run(resume=True).summary["completed"]
    assert load(tmp_path / "out").vibration["modes"][0]["frequency"] == 3


def test_a_deleted_file_leaves_the_copy_to_resume_with(tmp_path, run, footbridge_cli):
    run(changes={"numerics.max_time": 3})
    (tmp_path / "first.csv").unlink()
    done = footbridge_cli("run", "event.toml", "-o", "out", "--resume", cwd=tmp_path)
    assert done.returncode == 2
    assert "resume with out/scenario.toml" in done.stderr
    result = run("out/scenario.toml", resume=True, changes={"numerics.max_time": 500})
    assert result.summary["completed"]
    assert result.vibration["modes"][0]["frequency"] == 2
    assert copies(tmp_path) == ["first.csv"]
