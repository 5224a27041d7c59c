"""Whole simulations against measured crowds."""

import re
import tomllib
from dataclasses import astuple
from pathlib import Path

import pytest

from footbridge.model.speed_laws import LAWS
from validation import fit
from validation.corridors import means, speed_error
from validation.measured import NARROW, OPEN, TWO_WAY, bottleneck_flows, corridor_runs
from validation.scenarios import bottleneck, corridor, fed_by_gaps
from validation.simulated import flow, midspan_means, simulate

RUNS = {run.run: run for run in corridor_runs(OPEN, NARROW, TWO_WAY)}
PAGE = Path(__file__).parents[2] / "docs" / "validation.md"


def test_the_fit_gives_the_constants_of_the_law():
    found = astuple(fit.fitted(corridor_runs(OPEN, NARROW)))
    assert found[:3] == pytest.approx(astuple(LAWS["juelich"])[:3], abs=0.005)


def test_the_papers_law_is_far_too_fast_in_just_the_runs_that_it_warns_of(simulator):
    from footbridge.runs.remarks import CREDIBLE_DENSITY  # once `simulator` has loaded MPI

    for run in corridor_runs(OPEN, NARROW):
        too_fast = 1.18 - 0.154 * run.density > 4 / 3 * run.speed
        assert too_fast == (run.density > CREDIBLE_DENSITY)


@pytest.mark.parametrize("name", ["uo-100-180-180", "uo-145-180-180"])
def test_free_flow_has_the_measured_density(name):
    assert means(RUNS[name]).density == pytest.approx(RUNS[name].density, rel=0.1)


def test_a_narrow_exit_gives_the_measured_queue():
    ours = means(run := RUNS["uo-180-180-120"])
    assert ours.flow == pytest.approx(run.flow, rel=0.15)
    assert ours.density == pytest.approx(run.density, rel=0.2)


def test_two_way_speed_falls_as_measured_when_the_entrances_widen():
    runs = [RUNS[f"bot-360-{gap}-{gap}"] for gap in ("075", "120", "250")]
    found = [midspan_means(simulate(fed_by_gaps(run)), run.width) for run in runs]
    assert all(ours.completed for ours in found)
    assert speed_error(runs, found) < 0.1


def test_the_highest_measured_two_way_flow_lasts_ten_minutes():
    run = max(corridor_runs(TWO_WAY), key=lambda run: run.flow)
    ours = midspan_means(simulate(corridor(run, 600), {"numerics.cell_size": 0.5}), run.width)
    assert ours.completed
    assert ours.flow == pytest.approx(run.flow, rel=0.05)


def test_a_heavy_overload_locks_below_the_jam_density(extremes):
    seen = extremes(
        **corridor(RUNS["bo-360-120-120"]) | {"crowd": {"size": 500}, "counterflow": {"size": 500}}
    )
    assert seen.status == "gridlock"
    assert 4 < seen.greatest <= LAWS["juelich"].jam_density


def test_a_queue_at_a_gap_stays_below_the_jam_density(extremes):
    seen = extremes(**bottleneck(1.0), numerics={"cell_size": 0.5})
    assert seen.status == "completed"
    assert 4 < seen.greatest <= LAWS["juelich"].jam_density


def test_bottleneck_flow_is_as_measured_at_juelich():
    measured = bottleneck_flows().set_index(["series", "gap"]).flow["Jülich 2006"]
    for gap in (1.0, 2.5):
        assert flow(simulate(bottleneck(gap))) == pytest.approx(measured[gap], rel=0.2)


def test_the_page_shows_the_scenarios_that_were_run():
    shown = re.findall(r"```toml\n(.*?)```", PAGE.read_text("utf-8"), re.DOTALL)
    shared, *own = map(tomllib.loads, shown)
    names = ("uo-100-180-180", "uo-180-180-095", "boa-300-065-105")
    run = [*(corridor(RUNS[name]) for name in names), bottleneck(2.0)]
    for ours, tables in zip(run, own, strict=True):
        assert shared["behaviour"] == ours.pop("behaviour")
        tables["entrance"] = shared["entrance"]
        assert dict(numbers(tables)) == pytest.approx(dict(numbers(ours)), rel=0.005)


def numbers(value, path=()):
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from numbers(item, (*path, key))
    else:
        yield path, value
