"""Any table, with any keys, gives a sound result or one message. Seeded, so always the same."""

import os
import random

import numpy as np
import pytest

from footbridge import InputError
from footbridge.inputs.sheet import read_sheet

CASES = int(os.environ.get("FOOTBRIDGE_FUZZ_CASES", "1200"))
TIMES = [
    ("time", lambda n: f"{60 * n}"),
    ("time (min)", lambda n: f"{n / 2}"),
    ("end", lambda n: f"{n + 1}"),
    ("Time", lambda n: f"{(22 + n) % 24}:30"),
    ("time", lambda n: f"{17 + n // 4}{n % 4 * 15:02}"),
    ("start,end", lambda n: f"8:{n:02},8:{n + 1:02}"),
    ("Slot", lambda n: f"{n}:00-{n + 1}:00"),
    ("Date,Hour", lambda n: f"{1 + n // 3}/2/24,{n % 3}"),
    ("stamp", lambda n: f'"Oct 27, 2024 {max(n, 1)}:00 AM"'),
    ("stamp", lambda n: f"2024-03-31T0{n}:00+01:00"),
    ("timestamp", lambda n: f"{1716069600 + n}"),
    ("year,month,day,hour,minute", lambda n: f"2024,May,18,{n},0"),
    ("Day,time", lambda n: f"{['Sat', 'Sun'][n > 3]},{n + 6}"),
    ("Date", lambda n: f"{45430 + n / 4}"),
]
NAMES = ["count", "cumulative", "total", "flow", "per hour", "batch", "id", "Quay", "Bike", ""]
SCRAPS = [*'\n\n,,;\t ".:-#/', "", "-1", "0", "1e999", "1e19", "1e-300", "9" * 30, "²", "٣", "\x7f"]
SCRAPS += ["time", "end", "date", "May", "pm", "Z", "24:00", "1,200", "total", "9999-12-31 23:59"]
KEYS = {
    "column": ["count", 1, 2, 3, [2, 3], "nothing", 0, "²"],
    "time": [1, 2, [1, 2], [2, 1], [1, 2, 3], "Date"],
    "from": [0, 90, 1e9, "8:02", "2024-10-27 1:00", "1/2/24", "May 18", "31/31/31 1:00", "", "5"],
    "to": [0, 200, "23:00", "2024-02-02", "2024-03-31T03:00Z", "9999:00"],
    "where": [{"2": 5}, {"site": "A"}, {"count": ""}, {}],
    "busiest": [1, 3600, 1e7],
    "scale": [1e-9, 2, 1e6],
    "kind": ["per interval", "cumulative", "batch", "person", "per hour"],
    "interval": [0.001, 60, 1e7],
    "time_unit": ["ms", "h", "hour of day", "hh:mm", "mm:ss", "days"],
    "time_marks": ["start", "end"],
    "time_zone": ["Europe/London", "UTC", "Europe", "../x", ""],
    "date_order": ["day first", "month first", "year first"],
    "repeats": ["add", "first"],
    "missing": [0, "5"],
    "decimal": [".", ","],
}


def table(chance):
    """A plausible export, with a few random changes."""
    (header, when), names = chance.choice(TIMES), chance.sample(NAMES, chance.choice([0, 1, 1, 2]))
    sites = chance.choice([[], [], ["A"], ["A", "B"]])
    lines = [
        [when(n), *(str(chance.choice([0, 5, 9 * n, 40])) for _ in names), *site]
        for n in range(chance.randint(1, 8))
        for site in [[site] for site in sites] or [[]]
    ]
    text = "\n".join(map(",".join, [[header, *names, *["site"] * bool(sites)], *lines]))
    for _ in range(chance.choice([0, 0, 1, 1, 2, 12])):
        at = chance.randrange(len(text) + 1)
        text = text[:at] + chance.choice(SCRAPS) + text[at + chance.choice([0, 1, 5]) :]
    return text


@pytest.mark.filterwarnings("error")
def test_counts(export):
    results = 0
    for seed in range(CASES):
        chance = random.Random(seed)
        text, keys = table(chance), chance.sample(list(KEYS), chance.choice([0, 0, 1, 2, 3]))
        export.path.write_text(text, encoding="utf-8")
        arrivals = {"file": str(export.path), **{key: chance.choice(KEYS[key]) for key in keys}}
        tried = []
        # Following the messages must end, in a result or in a fault of the file itself.
        while arrivals:
            assert arrivals not in tried, (seed, text, tried)
            tried.append(arrivals)
            try:
                curve, arrivals = export.read(arrivals), None
            except InputError as error:
                assert export.path.name in str(error)
                arrivals = next(iter(export.cures(error)), None)
            else:
                results += 1
                assert np.isfinite([curve.times, curve.counts]).all(), seed
                assert (np.diff([curve.times, curve.counts]) >= 0).all(), seed
                assert curve.times[0] >= curve.counts[0] == 0 < curve.counts[-1], seed
    assert results > CASES / 3


def test_sheets_of_any_bytes(tmp_path):
    path, results = tmp_path / "table.csv", 0
    for seed in range(CASES // 3):
        chance = random.Random(seed)
        data = table(chance).encode(chance.choice(["utf-8", "utf-16", "utf-16-be"]))
        at = chance.randrange(len(data) + 1)
        path.write_bytes(data[:at] + chance.randbytes(chance.choice([0, 1, 4])) + data[at:])
        try:
            sheet = read_sheet(path, lambda name: name in NAMES[:-1])
            assert {len(cells) for _, cells in sheet.rows} == {len(sheet.header)}
            results += 1
            assert np.isfinite(sheet.numbers(len(sheet.header) - 1)).all()
        except InputError as error:
            assert error.file == path
    assert results > CASES / 10
