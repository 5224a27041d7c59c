"""[criteria] and [structure] as people type them."""

from datetime import time

import pytest

from footbridge import InputError, Scenario


def test_a_level_in_lower_case_and_a_bare_span_have_one_reading():
    scenario = Scenario.read({"criteria": {"level_of_service": "d"}, "structure": {"spans": 30}})
    assert scenario.criteria.level_of_service == "D"
    assert scenario.structure.spans == [30]


@pytest.mark.parametrize(
    ("key", "value", "cure"),
    [
        ("criteria.level_of_service", "F", "every event would pass"),
        ("criteria.wait", "5 min", "300 for 5 min"),
        ("criteria.clearance_time", time(18, 30), "'18:30:00' .* from the event's start"),
        ("structure.spans", [0, 30, 80], r"make \[30, 50\]"),
        ("structure.spans", [30_000, 50_000], "in metres"),
    ],
)
def test_a_likely_mistake_gets_its_cure(key, value, cure):
    with pytest.raises(InputError, match=f"{key}: .*{cure}"):
        Scenario.read({}, {key: value})
