"""Results to test on: painted ones, whose density is a formula, and a few small real runs."""

import html
import re
import subprocess
import sys

import numpy as np
import pytest

import footbridge
from footbridge.assessment.bulk_figures import bulk_figures, full_regime
from footbridge.results import folder, layout, vtu
from footbridge.results.columns import write_table
from footbridge.results.own_scenario import write_scenario

MARKUP = "</script><img src=x onerror=alert(1)> $\\nope$ {{ 7*7 }} url(#a) & 橋"


def grid(length, width, size, triangles):
    """Points and anticlockwise cells of a straight deck, after an entrance region of 1 m."""
    x = np.r_[-1, np.linspace(0, length, round(length / size) + 1)]
    y = np.linspace(-width / 2, width / 2, round(width / size) + 1)
    n = np.arange(len(x) * len(y)).reshape(len(x), len(y))
    cells = np.stack([n[:-1, :-1], n[1:, :-1], n[1:, 1:], n[:-1, 1:]], axis=-1).reshape(-1, 4)
    if triangles:
        cells = np.vstack([cells[:, :3], cells[:, [0, 2, 3]]])
    return np.stack(np.meshgrid(x, y, indexing="ij"), axis=-1).reshape(-1, 2), cells


@pytest.fixture
def painted(tmp_path_factory):
    """Writes a result with `density(x, y, t)` on a straight deck that `place` may bend."""

    def paint(density, *, times=(0, 10), length=20, width=4, size=0.25, triangles=False, **more):
        place, directory = more.pop("place", np.asarray), tmp_path_factory.mktemp("painted")
        points, cells = grid(length, width, size, triangles)
        middle = points[cells].mean(axis=1)
        (x, y), times = middle.T, np.array(times, float)
        corners = place(points)[cells] - place(middle)[:, None]
        after = np.roll(corners, -1, axis=1)
        area = (corners[..., 0] * after[..., 1] - corners[..., 1] * after[..., 0]).sum(axis=1) / 2
        ahead = place(middle + np.array([0.1, 0])) - place(middle)
        ahead /= np.linalg.norm(ahead, axis=1, keepdims=True)
        fields = {"region": (x < 0).astype(np.uint8), "area": area, "station": x.clip(0)}
        vtu.write_mesh(directory / layout.DECK, place(points), cells, fields | {"direction": ahead})
        (directory / layout.FRAMES).mkdir()
        frames = [(float(t), f"frames/frame_{i:05d}.vtu") for i, t in enumerate(times)]
        # The entrance region is crowded, and must never count.
        values = [np.where(x < 0, 9.0, density(x, y, t)) for t in times]
        for (_, name), rho in zip(frames, values, strict=True):
            data = {"density": rho, "velocity": ahead}
            vtu.write_frame(directory / name, vtu.read_geometry(directory / layout.DECK), data)
        vtu.write_frame_list(directory / layout.FRAME_LIST, frames)

        names = ("waiting", "in_entrance", "left", "arrived", "past_midspan", "midspan_density")
        history = {"time": times, **dict.fromkeys((*names, "delta_rho"), 0 * times)}
        history["on_deck"] = np.array(values) @ (area * (x > 0))
        history |= {name: np.array(v, float) for name, v in more.pop("history", {}).items()}
        write_table(directory / layout.HISTORY, history)
        scenario = footbridge.Scenario.read({t: more.pop(t, {}) for t in ("report", "structure")})
        write_scenario(directory, scenario)

        def chord(at):
            return place(np.array([[at, -width / 2], [at, width / 2]])).tolist()

        deck = {"length": length, "width": width, "area": length * width}
        deck |= {
            "midspan_chord": chord(length / 2),
            "entrances": [chord(0)],
            "exits": [chord(length)],
        }
        summary = {
            **{"format_version": 1, "name": "painted", "status": "running", "completed": False},
            **bulk_figures(history, max(history["arrived"][-1], history["on_deck"].max())),
            **{"simulated_time": times[-1], "crossing_time": length, "deck": deck},
            **{
                "peak_density": np.array(values)[:, x > 0].max(),
                "full_regime": full_regime(history),
            },
            **dict.fromkeys(("peak_density_time", "peak_density_place", "directions")),
            **{
                "lines": {},
                "areas": {},
                "warnings": [],
                "notes": [],
                "versions": {},
                "timings": {},
            },
            **{"cells": len(cells), "steps": 1, "ranks": 1, "time_step": 1, "repulsion_star": 0},
        }
        folder.write_summary(directory, summary | more)
        return footbridge.load(directory)

    return paint


@pytest.fixture(scope="session")
def markup():
    """A name that would be code in a page, a template or a chart's label."""
    return MARKUP


@pytest.fixture(scope="session")
def one_way():
    """A short real event with two lines and the area between them, in a temporary folder."""
    scenario = {
        "deck": {"length": 20},
        "crowd": {"size": 200},
        "lines": {"in": [[5, -2], [5, 2]], "out": [[15, -2], [15, 2]]},
        "areas": {"between": [[5, -9], [15, -9], [15, 9], [5, 9]]},
        "output": {"frame_interval": 1},
    }
    return footbridge.simulate(scenario, progress=False)


@pytest.fixture(scope="session")
def two_way(tmp_path_factory):
    """A real two-way event with its report, and markup in every name."""
    scenario = {
        "deck": {"length": 10, "width": 2},
        "crowd": {"size": 30},
        "counterflow": {"size": 12},
        "entrance": {"capacity_density": 0.6},
        "lines": {MARKUP: [[3, -1], [3, 1]]},
        "areas": {f"_{MARKUP}": [[4, -1], [8, -1], [8, 1]]},
        "output": {"frame_interval": 2},
        "report": {"title": MARKUP, "density_threshold": 0.8},
        "structure": {"spans": [4, 6]},
    }
    return footbridge.simulate(scenario, tmp_path_factory.mktemp("two_way"), progress=False)


@pytest.fixture
def command(monkeypatch, capsys):
    """Runs the command line in this process; returns its exit status, output and errors."""
    from footbridge.cli import main

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["footbridge", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            main()
        printed = capsys.readouterr()
        return subprocess.CompletedProcess(arguments, ended.value.code or 0, *printed)

    return run


@pytest.fixture(scope="session")
def text_of():
    """The words of a result's report."""

    def read(result):
        page = (result.directory / layout.REPORT).read_text(encoding="utf-8")
        page = re.sub(r"<(style|script|svg)\b.*?</\1>", "", page, flags=re.DOTALL)
        return " ".join(html.unescape(re.sub("<[^>]+>", " ", page)).split())

    return read


@pytest.fixture(scope="session")
def simulated():
    """`simulated(deck={...}, crowd={...})` is a real run in a temporary folder, without frames."""
    return lambda **tables: footbridge.simulate(
        {"output": {"frame_interval": 0}} | tables, progress=False
    )
