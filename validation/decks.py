"""The four built-in decks beside JuPedSim."""

from importlib.util import find_spec

from footbridge import Scenario
from footbridge.decks.shapes import built_in_deck
from validation.page import Page
from validation.simulated import simulate

DECKS = ("straight", "bottleneck", "curved", "shifted")
PEOPLE, ARRIVALS, SPEED = 1500, 4.0, 1.18  # people, people/s, m/s
AGENT_STEP = 0.05  # s


def ours(name: str, law: str) -> tuple[float, float]:
    """The event time and the peak on deck."""
    demand = {"crowd.size": PEOPLE, "crowd.arrivals": ARRIVALS, "crowd.speed": SPEED}
    summary = simulate(name, demand | {"behaviour.speed_law": law}).summary
    return summary["event_time"], summary["peak_on_deck"]


def agents(name: str) -> tuple[float, float]:
    """The same from JuPedSim."""
    from benchmarks.agents import run_jupedsim

    deck = built_in_deck(Scenario.read(name).deck)
    return run_jupedsim(deck, PEOPLE, ARRIVALS, AGENT_STEP, SPEED)[:2]


def decks(page: Page) -> None:
    """Our own figures."""
    rows = [
        [f"`{name}`", *(_cell(*ours(name, law)) for law in ("paper", "juelich"))] for name in DECKS
    ]
    page.table("decks", ["Deck", '`"paper"`', '`"juelich"`'], rows)


def jupedsim(page: Page) -> None:
    """JuPedSim's, which no change of ours moves."""
    if not find_spec("jupedsim"):
        print("Left as it is: JuPedSim is missing. Install the extra, `.[benchmark]`.")
        return
    page.table("jupedsim", ["Deck", "JuPedSim"], [[f"`{n}`", _cell(*agents(n))] for n in DECKS])


def _cell(time: float, peak: float) -> str:
    return f"{time:.0f} s, {peak:.0f}"
