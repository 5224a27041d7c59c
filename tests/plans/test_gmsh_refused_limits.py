"""Gmsh's process does its work where the system refuses one of its limits, as macOS does."""

from footbridge.plans.gmsh import mesh_files

REFUSAL = """
import pathlib, resource
granted = resource.setrlimit
def setrlimit(kind, limits):
    if kind == resource.RLIMIT_DATA:
        pathlib.Path(__file__).with_name("refused").touch()
        raise ValueError("current limit exceeds maximum limit")
    granted(kind, limits)
resource.setrlimit = setrlimit
"""


def test_a_script_is_read_without_a_limit_on_memory(tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text(REFUSAL)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=":")
    script = tmp_path / "deck.geo"
    script.write_text('SetFactory("OpenCASCADE");\nRectangle(1) = {0, 0, 0, 10, 2};\n')
    mesh = mesh_files.read_geo(script)
    assert (tmp_path / "refused").exists()
    assert mesh.points.max(axis=0)[:2].tolist() == [10, 2]
