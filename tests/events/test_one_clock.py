"""All files of counts in a scenario share one clock."""

import numpy as np
import pytest

from footbridge import InputError
from footbridge.report.summary_rows import summary_rows


@pytest.fixture
def two_files(event, tmp_path):
    """Runs ten people each way, who arrive between each pair of clock times."""

    def run(crowd, counterflow, **keys):
        tables = {}
        for name, (first, last) in {"crowd": crowd, "counterflow": counterflow}.items():
            (file := tmp_path / f"{name}.csv").write_text(
                f"time,cumulative\n{first},0\n{last},10\n"
            )
            tables[name] = {"arrivals": file, **keys}
        return event(deck={"length": 4, "width": 2}, numerics={"cell_size": 0.5}, **tables)

    return run


def half_have_come(outcome, name):
    return outcome.history["time"][np.argmax(outcome.history[f"{name}_arrived"] >= 5)]


@pytest.mark.parametrize(
    ("crowd", "counterflow", "halves", "start"),
    [
        (("21:40", "21:41"), ("21:50", "21:51"), (30, 630), "21:40"),
        (("21:50", "21:51"), ("21:40", "21:41"), (630, 30), "21:40"),
        (("23:55", "23:56"), ("00:05:00", "00:06:00"), (30, 630), "23:55"),
        (("2025-06-21 21:40", "2025-06-21 21:41"), ("21:50", "21:51"), (30, 630), "21:40"),
    ],
)
def test_crowds_ten_minutes_apart_never_meet(two_files, crowd, counterflow, halves, start):
    outcome = two_files(crowd, counterflow)
    found = [half_have_come(outcome, name) for name in ("crowd", "counterflow")]
    assert found == pytest.approx(halves, abs=1)
    history = outcome.history
    assert np.minimum(history["crowd_on_deck"], history["counterflow_on_deck"]).max() < 0.01
    assert outcome.summary["credible"]
    assert start in outcome.summary["start"]
    assert f"from {start}" in dict(summary_rows(outcome.summary))["Event time"]


def test_a_start_in_seconds_overrules_the_clocks(two_files):
    outcome = two_files(("21:40", "21:41"), ("21:50", "21:51"), start=0)
    assert half_have_come(outcome, "counterflow") == pytest.approx(30, abs=1)


def test_files_of_different_weeks_are_refused_with_the_cure(two_files):
    with pytest.raises(InputError, match=r"counterflow\.arrivals.*one clock.*start = 0"):
        two_files(
            ("2025-06-21 21:40", "2025-06-21 21:41"), ("2025-06-28 21:40", "2025-06-28 21:41")
        )
