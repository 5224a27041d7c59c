"""Sweeps and searches over the structure."""

import pytest

from footbridge import search, simulate, sweep
from footbridge.cli.comparison import say_comparison

BEAM = {"spans": [10], "mass": 500, "damping": 0.005}
BRIDGE = {
    "deck": {"length": 10, "width": 2},
    "crowd": {"size": 20},
    "numerics": {"cell_size": 0.5},
    "structure": BEAM | {"vertical_frequency": 1.9, "lateral_frequency": 0.8},
    "criteria": {"lock_in": 1},
}


def test_the_least_mass_is_found_with_one_run(here):
    found = search(BRIDGE, least="structure.mass", progress=False)
    assert len(here) == 1
    # The lock-in ratio is inversely proportional to the mass.
    critical = 500 * simulate(BRIDGE, progress=False).vibration["lock_in"]["ratio"]
    assert found.value == pytest.approx(critical + 25, abs=25)
    assert found.answer == f"The least deck mass that passes is {found.value} kg/m."
    assert "side_by_side.png" not in found._charts()


def test_decks_that_all_sway_say_so_within_100_columns(here, tmp_path, capsys):
    vary = {"structure.vertical_frequency": [1.9, 2.6], "crowd.size": [10, 20]}
    found = sweep(BRIDGE, vary, tmp_path, progress=False)
    assert len(here) == 2
    assert found.table["lateral_acceleration"].dtype == float
    say_comparison(found, tmp_path, [], set())
    tables = capsys.readouterr().out.partition("Warning")[0]
    assert tables.count("sways") == 4
    assert f"{found.table['vertical_acceleration'][1]:.2f}" in tables
    assert f"{found.table['event_time'][1]:.1f}" in tables
    assert max(map(len, tables.splitlines())) <= 100
    assert (tmp_path / "report.html").read_text().count("<td>sways</td>") == 4
    titles = [panel.get_title("left") or panel.get_title() for panel in found.plot_contours().axes]
    assert titles == ["Vertical peak (m/s²)", "Lock-in ratio"]
