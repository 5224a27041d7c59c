"""Jobs of the size that engineers have. `python -m benchmarks.jobs DIR` writes their scenarios."""

import math
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import tomli_w

type Tables = dict[str, Any]


def box(x0: float, y0: float, x1: float, y1: float) -> list[list[float]]:
    """A rectangle's corners."""
    return [[x0, y0], [x1, y0], [x1, y1], [x0, y1]]


def counts(path: Path, heading: str, first: int, every: int, people: Iterable[float]) -> str:
    """Write people by the clock, from minute `first` of the day. Returns the file's name."""
    minutes = ((first + index * every, count) for index, count in enumerate(people))
    rows = [f"{minute // 60:02}:{minute % 60:02},{round(count)}" for minute, count in minutes]
    path.write_text("\n".join([f"time,{heading}", *rows, ""]))
    return path.name


def stadium(folder: Path) -> Tables:
    """12,000 people leave a match in 25 minutes, to a crossing that passes 5 a second.

    The deck is 120 m by 6 m. It has eight lamp posts, a kiosk, and a pier that narrows it to 4.5 m.
    """
    side = [[0, 0], [76, 0], [78, 0.75], [82, 0.75], [84, 0], [120, 0]]
    posts = [box(x - 0.15, 0.85, x + 0.15, 1.15) for x in range(10, 120, 15)]
    egress = (1500, 3600, 3600, 2100, 1200)
    return {
        "deck": {
            "outline": side + [[x, 6 - y] for x, y in reversed(side)],
            "obstacles": [*posts, box(33, 4, 37, 6)],
            "entrance": [[0, 0], [0, 6]],
            "exit": [[120, 0], [120, 6]],
        },
        "crowd": {
            "arrivals": counts(folder / "egress.csv", "people per interval", 1305, 5, egress)
        },
        "exit": {"capacity": 5},
        "lines": {"pier": [[80, 0], [80, 6]]},
        "areas": {"kiosk": box(28, 0, 38, 6), "crossing": box(110, 0, 120, 6)},
    }


def station(folder: Path) -> Tables:
    """From 05:00 to midnight, both ways between three platforms and the ends of 50 m by 5 m."""

    def day(name: str, morning: float, evening: float, evening_hour: float) -> str:
        """25 people in each quarter of an hour, and two rush hours."""
        rushes = ((morning, 8.25, 0.8), (evening, evening_hour, 1.0))
        people = (
            25
            + sum(top * math.exp(-(((5 + q / 4 - at) / spread) ** 2)) for top, at, spread in rushes)
            for q in range(76)
        )
        return counts(folder / name, "people per interval", 300, 15, people)

    stairs = ((9, 11), (24, 26), (38, 41))
    south = [corner for a, b in stairs for corner in ([a, 0], [a, -6], [b, -6], [b, 0])]
    return {
        "deck": {
            "outline": [[0, 0], *south, [50, 0], [50, 5], [0, 5]],
            "entrance": [[[a, -6], [b, -6]] for a, b in stairs],
            "exit": [[[x, 0], [x, 5]] for x in (0, 50)],
        },
        "crowd": {"arrivals": day("alighting.csv", 900, 350, 17.5)},
        "counterflow": {"arrivals": day("boarding.csv", 300, 800, 17.5)},
        "lines": {f"stair_{a}": [[a, -3], [b, -3]] for a, b in stairs}
        | {name: [[x, 0], [x, 5]] for name, x in (("west", 3), ("east", 47))},
    }


def trains(folder: Path, every: int = 30) -> Tables:
    """32 trains, one `every` so many minutes, over 30 m with a neck. The sixth is crowded."""
    people = [500 if train == 5 else 60 for train in range(32)]
    return {
        "deck": {"shape": "bottleneck", "length": 30, "width": 4, "neck_width": 2.5},
        "crowd": {"arrivals": counts(folder / f"trains-{every}.csv", "batch", 360, every, people)},
        "numerics": {"cell_size": 0.5},
    }


JOBS: dict[str, Callable[[Path], Tables]] = {
    "stadium": stadium,
    "station": station,
    "trains": trains,
}


def written(folder: Path, name: str, tables: Tables | None = None) -> str:
    """The path of a job's scenario, under the measured law."""
    path = folder / f"{name}.toml"
    tables = {"behaviour": {"speed_law": "juelich"}} | (tables or JOBS[name](folder))
    path.write_text(tomli_w.dumps(tables))
    return str(path)


if __name__ == "__main__":
    Path(sys.argv[1]).mkdir(parents=True, exist_ok=True)
    print(*(written(Path(sys.argv[1]), name) for name in JOBS), sep="\n")
