"""The same event in JuPedSim, with its collision-free speed model."""

import time
from collections.abc import Callable

import numpy as np
import shapely

from footbridge.decks.deck import Deck

APPROACH = 4.0  # m of walkway before the deck, like the entrance region
RUN_OUT = 1.0  # m of exit area after it
SPACING = 0.55  # m between the places where agents appear
PAUSE_EVERY = 40.0  # s of the event


def run_jupedsim(
    deck: Deck,
    people: int,
    inflow: float | Callable[[float], float],
    dt: float = 0.01,
    speed: float = 1.18,
    max_time: float = 3600.0,
    pause: Callable[[], object] = lambda: None,
) -> tuple[float, int, float]:
    """The event time (s), the peak number on deck, and the seconds spent inside `iterate`.

    `inflow` is people/s, or the cumulative number released by a time. Agents appear at the back
    of the approach, each as soon as it is due and a place is free. `pause` is called at intervals.
    """
    import jupedsim

    approach, places = _beyond(deck, deck.entrances[0], APPROACH)
    run_out, _ = _beyond(deck, deck.exits[0], RUN_OUT)
    ground = shapely.union_all([deck.outline, approach, run_out], grid_size=1e-4).simplify(0.005)
    simulation = jupedsim.Simulation(
        model=jupedsim.CollisionFreeSpeedModel(), geometry=ground, dt=dt
    )
    stage = simulation.add_exit_stage(run_out)
    journey = simulation.add_journey(jupedsim.JourneyDescription([stage]))
    due = inflow if callable(inflow) else lambda now: inflow * now
    random = np.random.default_rng(0)
    released, peak, inside = 0, 0, 0.0
    while (released < people or simulation.agent_count()) and simulation.elapsed_time() < max_time:
        if released < min(people, due(simulation.elapsed_time())):
            for place in map(tuple, random.permutation(places)):
                if released >= min(people, due(simulation.elapsed_time())):
                    break
                if not list(simulation.agents_in_range(place, 0.45)):
                    agent = jupedsim.CollisionFreeSpeedModelAgentParameters(
                        journey_id=journey, stage_id=stage, position=place, desired_speed=speed
                    )
                    simulation.add_agent(agent)
                    released += 1
        started = time.perf_counter()
        simulation.iterate()
        inside += time.perf_counter() - started
        if simulation.iteration_count() % round(PAUSE_EVERY / dt) == 0:
            pause()
        if simulation.iteration_count() % round(1 / dt) == 0 and simulation.agent_count():
            x, y = np.array([agent.position for agent in simulation.agents()]).T
            peak = max(peak, int(shapely.contains_xy(deck.outline, x, y).sum()))
    return simulation.elapsed_time(), peak, inside


def _beyond(
    deck: Deck, end: shapely.LineString, length: float
) -> tuple[shapely.Polygon, np.ndarray]:
    """The rectangle outside an end, and a row of places along its far side."""
    first, last = np.array(end.coords)[[0, -1]]
    along = (last - first) / end.length
    out = np.array([along[1], -along[0]])
    if deck.outline.contains(shapely.Point((first + last) / 2 + 0.05 * out)):
        out = -out
    # It starts just inside the deck, so that the two join despite round-off.
    corners = [first - 1e-3 * out, last - 1e-3 * out, last + length * out, first + length * out]
    offsets = np.linspace(0.3, end.length - 0.3, max(1, int((end.length - 0.6) / SPACING) + 1))
    return shapely.Polygon(corners), first + (length - 0.3) * out + offsets[:, None] * along
