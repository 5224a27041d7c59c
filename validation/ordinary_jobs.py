"""Decks such as an engineer meets, on which it is plain what a crowd should do."""

from scipy.optimize import brentq

from footbridge.model.speed_laws import LAWS
from validation.page import Page, against, marked
from validation.scenarios import Tables, scenario
from validation.simulated import flow, simulate
from validation.verification import hall

LAW = LAWS["juelich"]
CAPACITY = LAW.capacity(LAW.free_speed)  # people/(m·s)
PLAIN_DECKS = ((20, 3), (500, 3), (20, 20), (120, 12), (500, 20))  # length and width, m
PLAIN_FLOWS = (0.5, 1.0, 1.4)  # people/(m·s)


def even_density(carried: float) -> float:
    """That of an even crowd below capacity which carries this many people/(m·s)."""
    return brentq(lambda rho: LAW.flow(rho, LAW.free_speed) - carried, 0.01, LAW.critical_density)


def plain(length: float, width: float, offered: float, seconds: float) -> Tables:
    """A straight deck, offered so many people/(m·s) for so long."""
    crowd = {"size": offered * width * seconds, "arrivals": offered * width}
    return scenario({"length": length, "width": width}, crowd=crowd)


def hairpin() -> Tables:
    """Two lanes of 2.5 m about a rail, at 1.12 people/(m·s)."""
    outer, inner = (
        [[0, 0], [12.5, 0], [12.5, 5.3], [0, 5.3]],
        [[0, 2.8], [10, 2.8], [10, 2.5], [0, 2.5]],
    )
    deck = {
        "outline": outer + inner,
        "entrance": [outer[0], inner[-1]],
        "exit": [inner[0], outer[-1]],
    }
    return scenario(deck, crowd={"size": 400, "arrivals": 2.8})


def kiosk() -> Tables:
    """A kiosk 3 m long leaves 2.5 m of a deck's 4 m, for 3.6 people/s."""
    outline = [[0, 0], [24, 0], [24, 4], [13, 4], [13, 2.5], [10, 2.5], [10, 4], [0, 4]]
    deck = {"outline": outline, "entrance": [[0, 0], [0, 4]], "exit": outline[1:3]}
    return scenario(deck, crowd={"size": 500, "arrivals": 3.6})


def jobs(page: Page) -> None:
    """The table."""
    wide, bend, passing = (
        simulate(tables).summary["peak_density"]
        for tables in (plain(120, 12, 1.0, 250), hairpin(), kiosk())
    )
    even, critical = even_density(1.0), LAW.critical_density
    emptied, least = simulate(hall(4)).summary["event_time"], 1000 / (4 * LAW.gap_gain * CAPACITY)
    overload = simulate(plain(120, 3, 4.0, 150))
    overload.columns["entered"] = overload.columns["on_deck"] + overload.columns["left"]
    taken, carried = flow(overload, "entered") / 3, flow(overload) / 3
    rows = [
        [
            *("120 m by 12 m, 1 person/(m·s)", f"An even crowd's {even:.2f} people/m²"),
            marked(f"Peak {wide:.2f}", wide < 1.3 * even),
        ],
        [
            *("A hairpin, 1.12 people/(m·s)", f"No jam: under the critical {critical:.2f}"),
            marked(f"Peak {bend:.2f}", bend < critical),
        ],
        ["A kiosk, 1.44 people/(m·s) beside it", "One answer: see below", f"Peak {passing:.2f}"],
        [
            *("1000 people, a hall with four doors", f"Near the doors' {least:.0f} s"),
            marked(f"{emptied:.0f} s", emptied < 1.1 * least),
        ],
        [
            *("120 m by 3 m, offered 4 people/(m·s)", f"It takes its capacity, {CAPACITY:.2f}"),
            marked(
                f"{taken:.2f} step on, and {carried:.2f} off while it still fills",
                taken > 0.95 * CAPACITY,
            ),
        ],
    ]
    page.table("jobs", ["Case", "Expected", "Simulated"], rows)


def plain_decks(page: Page) -> None:
    """The peak beside an even crowd's density.

    The deck starts with that crowd on it, and is fed until all have been replaced.
    """
    rows = []
    for length, width in PLAIN_DECKS:
        rows.append([f"{length} m by {width} m"])
        for offered in PLAIN_FLOWS:
            even = even_density(offered)
            seconds = max(length * even / offered, 60)
            changes = {"crowd.initial_density": even, "numerics.max_time": seconds}
            answer = simulate(plain(length, width, offered, seconds), changes)
            rows[-1].append(against(even, answer.summary["peak_density"], 0.3))
    page.table("plain-decks", ["Deck", *(f"{q} people/(m·s)" for q in PLAIN_FLOWS)], rows)
