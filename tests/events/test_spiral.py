import numpy as np
import pytest

import footbridge


def test_each_flight_of_a_stair_tower_has_its_area_and_counts_everyone_once():
    storey = [[0, 0], [1, 0], [5, 0], [6, 0], [6, 2.2], [5, 2.2], [1, 2.2], [0, 2.2]]
    heights = (1.5 * ((np.arange(16) + 2) // 4)).tolist()
    deck = {"centreline": [[-3, 0], *(2 * storey)[1:]], "width": 2, "heights": heights}
    scenario = {"deck": deck, "crowd": {"size": 10}, "numerics": {"cell_size": 0.5}}
    summary = footbridge.simulate(scenario, report=False, progress=False).summary
    people = [section["people"] for section in summary["sections"] if section["stair"]]
    assert people == pytest.approx(4 * [10], abs=0.5)  # the run ends before the last half has left
    areas = [zone["area"] for zone in summary["zones"].values()]
    assert areas == pytest.approx(4 * [8], rel=0.05)
