"""Whole simulations against measured crowds."""

import re
import tomllib
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from footbridge.model.speed_laws import LAWS, SpeedLaw
from validation import fit
from validation.experiments import TARGETS, experiments, named
from validation.measured import NARROW, OPEN, TWO_WAY, corridor_runs
from validation.profiles import shares
from validation.scenarios import bottleneck, corridor
from validation.simulated import flow, rms, simulate

LAW = LAWS["juelich"]
PAGE = Path(__file__).parents[2] / "docs" / "validation.md"
COARSE = {"numerics.cell_size": 0.5}


@pytest.mark.parametrize("kind", TARGETS)
def test_the_fit_does_not_see_a_third_of_each_kind(kind):
    runs = experiments(kind)
    unseen = [run for run in runs if run not in fit.fitted_runs()]
    assert unseen == runs[1::3]
    assert abs(len(unseen) - len(runs) / 3) < 1


def test_a_round_of_the_fit_finds_known_constants_and_keeps_the_two_way_capacity():
    start = np.array(fit.START)
    true = start + np.array(fit.STEPS) * [1, -2, 1, 0, 3, -1, 1]

    def errors_at(constants):
        return np.array([(constants - true) / fit.STEPS, np.zeros(len(true))])

    assert fit.improved(errors_at, start, 1.0) == pytest.approx(true, rel=1e-4)
    law = SpeedLaw(**dict(zip(fit.CONSTANTS, fit.improved(errors_at, start, 1.4), strict=True)))
    assert law.two_way_share * law.capacity(law.free_speed) > 1.4


def test_the_law_has_the_constants_that_the_fit_gave():
    for name, (key, *_) in fit.CONSTANTS.items():
        row = re.search(rf"\| `{key}` \| \S+ \| (\S+) \|", PAGE.read_text("utf-8"))
        assert getattr(LAW, name) == pytest.approx(float(row[1]), abs=0.005)


@pytest.mark.parametrize(
    "name",
    [
        *("uo-180-180-180", "uo-180-180-120", "bot-360-250-250", "eo-300-150-300"),
        *("ko-240-100-240", "ao-300-400", "240_q_23_h-", "1.20 m, Jülich 2006"),
    ],
)
def test_a_run_of_each_kind_meets_its_targets(name):
    run = named(name)
    found = run.simulated(COARSE)
    for figure, target in TARGETS[run.kind].items():
        errors = run.errors(found, figure)
        assert (rms(errors) if figure == "speed" else max(map(abs, errors))) < target


def test_the_papers_law_is_far_too_fast_in_just_the_runs_that_it_warns_of(simulator):
    from footbridge.runs.remarks import CREDIBLE_DENSITY  # once `simulator` has loaded MPI

    for run in corridor_runs(OPEN, NARROW):
        too_fast = 1.18 - 0.154 * run.density > 4 / 3 * run.speed
        assert too_fast == (run.density > CREDIBLE_DENSITY)


def test_the_highest_measured_two_way_flow_lasts_ten_minutes():
    run = max(corridor_runs(TWO_WAY), key=lambda run: run.flow)
    answer = simulate(corridor(run, 600), COARSE)
    assert answer.summary["completed"]
    assert flow(answer) / run.width == pytest.approx(run.flow, rel=0.01)


def test_a_queue_at_a_gap_stays_below_the_jam_density(extremes):
    seen = extremes(**bottleneck(1.0), numerics={"cell_size": 0.5})
    assert seen.status == "completed"
    assert 3.5 < seen.greatest <= LAW.jam_density


def test_a_gaps_flow_rises_with_its_width_whatever_the_walls_depth():
    thin, deep = (
        [flow(simulate(bottleneck(gap, depth), COARSE)) for gap in (1.0, 1.1)] for depth in (0, 0.4)
    )
    assert thin[1] / thin[0] == pytest.approx(1.1, rel=0.02)
    assert deep == pytest.approx(thin, rel=0.02)


def test_a_full_corner_is_used_across_its_width():
    run = named("eo-300-300-300")
    coarse = replace(run, tables=run.tables | {"numerics": {"cell_size": 0.5}})
    assert sum(shares(coarse, "after", 6)[:3]) == pytest.approx(14 + 16 + 20, abs=8)


def test_the_page_shows_the_scenarios_that_were_run():
    shown = re.findall(r"```toml\n(.*?)```", PAGE.read_text("utf-8"), re.DOTALL)
    shared, *own = map(tomllib.loads, shown)
    names = ("uo-100-180-180", "uo-180-180-095", "boa-300-065-105", "2.00 m, Jülich 2006")
    for name, tables in zip(names, own, strict=True):
        expected = dict(values(named(name).tables))
        assert expected.pop(("behaviour", "speed_law")) == shared["behaviour"]["speed_law"]
        assert dict(values(tables)) == pytest.approx(expected, rel=0.005)


def values(value, path=()):
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from values(item, (*path, key))
    else:
        yield path, value
