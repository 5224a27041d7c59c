"""The UK annex to EN 1991-2: groups, joggers and crowds, and its test of lateral stability."""

from collections.abc import Iterator
from math import pi, prod, sqrt

import numpy as np

from footbridge.assessment.vibration.guides.resonance import LoadedMode, Resonance, Row, factor
from footbridge.scenario.guide_keys import GuideKeys

UK_DENSITY = {"B": 0.4, "C": 0.8, "D": 1.5}  # people/m²
WALKING_FORCE = 280.0  # N
# F₀ in N, speed in m/s, the key of k(f), and the people in each class.
GROUPS = {
    "walking group": (WALKING_FORCE, 1.7, "uk_walking_k", {"B": 4, "C": 8, "D": 16}),
    "joggers": (910.0, 3.0, "uk_jogging_k", {"B": 1, "C": 2, "D": 4}),
}
CROWD_GAMMA = 1.15  # over the logarithmic decrement
# A group's γ by effective span in m and logarithmic decrement: a coarser table of Richard
# Hollamby's readings, in DynSys, of PD 6688-2 Figure 2. The figure ends at 10 m and at 0.2.
# Beyond those γ rises to 1, which is a group in step.
DECREMENTS = (0, 0.1, 0.2, 1 / CROWD_GAMMA)
GROUP_GAMMA = {
    0: (1, 1, 1, 1),
    10: (0.69, 0.75, 0.79, 1),
    15: (0.53, 0.61, 0.67, 1),
    20: (0.43, 0.54, 0.62, 1),
    30: (0.31, 0.46, 0.58, 1),
    40: (0.24, 0.42, 0.56, 1),
    60: (0.17, 0.38, 0.55, 1),
    100: (0.10, 0.35, 0.53, 1),
    300: (0.03, 0.32, 0.51, 1),
}
PERSON_MASS = 70.0  # kg
STABLE_FROM = 1.5  # Hz: a lateral mode above this needs no test


def uk_limit(keys: GuideKeys) -> float:
    """k₁k₂k₃k₄ m/s², within 0.5 to 2."""
    return min(max(prod((keys.uk_k1, keys.uk_k2, keys.uk_k3, keys.uk_k4)), 0.5), 2.0)


def uk_rows(loaded: LoadedMode, keys: GuideKeys) -> Iterator[tuple[str, Row]]:
    """Each with its class. The deck's mass is that without people."""
    if loaded.mode.direction == "vertical" and loaded.shape_area:
        for resonance in loaded.resonances():
            yield from _groups(loaded, resonance, keys)
            yield from _crowds(loaded, resonance, keys)


def uk_stability(loaded: LoadedMode, density: float, keys: GuideKeys) -> Iterator[Row]:
    """The mass damping parameter D = ξ M/(70 kg · ρ ∫φ² dA), against the least that is stable."""
    if loaded.mode.direction != "lateral" or not loaded.square_area:
        return
    for resonance in loaded.resonances():
        if resonance.frequency < STABLE_FROM:
            people = PERSON_MASS * density * loaded.square_area
            found = resonance.damping * resonance.modal_mass / people
            needed = float(np.interp(resonance.frequency, *keys.curve("uk_lateral_boundary")))
            yield {
                "mode": loaded.mode.name,
                "frequency": resonance.frequency,
                "mass_damping": found,
                "needed": needed,
                "stable": found >= needed,
            }


def _groups(loaded: LoadedMode, resonance: Resonance, keys: GuideKeys) -> Iterator[tuple[str, Row]]:
    """The moving force F₀ k(f) √(1 + γ(N − 1))."""
    gamma = keys.uk_group_gamma
    if gamma is None:
        span = np.abs(loaded.mode.shape).max(axis=1).mean() * loaded.axis.length / 0.634
        decrement = 2 * pi * resonance.damping
        by_span = [np.interp(decrement, DECREMENTS, row) for row in GROUP_GAMMA.values()]
        gamma = float(np.interp(span, list(GROUP_GAMMA), by_span))
    for case, (force, speed, curve, sizes) in GROUPS.items():
        if k := factor(keys.curve(curve), resonance.frequency):
            share = _built_up(loaded, resonance, speed)
            for name, people in sizes.items():
                in_step = sqrt(1 + gamma * (people - 1))
                load = force * k * in_step
                row = loaded.row(
                    case,
                    resonance,
                    k=k,
                    gamma=gamma,
                    people=people,
                    equivalent_people=in_step,
                    load=load,
                    modal_force=load * share,
                    peak=load * share * resonance.height,
                )
                yield name, row


def _crowds(loaded: LoadedMode, resonance: Resonance, keys: GuideKeys) -> Iterator[tuple[str, Row]]:
    """w = 1.8 (F₀/S) k(f) √(γN/λ), for at most 1 person/m², with λ the mean |φ|."""
    gamma = keys.uk_crowd_gamma or min(CROWD_GAMMA * 2 * pi * resonance.damping, 1.0)
    if k := factor(keys.curve("uk_walking_k"), resonance.frequency):
        for name, density in UK_DENSITY.items():
            people = min(density, 1.0) * loaded.area
            in_step = 1.8 * sqrt(gamma * people * loaded.area / loaded.shape_area)
            load = WALKING_FORCE * k * in_step / loaded.area
            figures = {"k": k, "gamma": gamma, "people": people, "equivalent_people": in_step}
            yield name, loaded.crowd_row("crowd", resonance, load, **figures)


def _built_up(loaded: LoadedMode, resonance: Resonance, speed: float) -> float:
    """The share of the steady amplitude that a resonant force reaches as it crosses at `speed`.

    The share A follows dA/dt = 2π ξ f (φ(vt) − A). The worst of either edge and either way counts.
    """
    edges = loaded.mode.shape[:, [0, -1]].T
    count = edges.shape[1]
    decay = 2 * pi * resonance.damping * resonance.frequency * loaded.axis.length / (count * speed)
    memory = -np.expm1(-decay) * np.exp(-decay * np.arange(count))
    paths = np.concatenate([edges, edges[:, ::-1]])
    shares = np.fft.irfft(np.fft.rfft(paths, 2 * count) * np.fft.rfft(memory, 2 * count))
    return float(np.abs(shares[:, :count]).max())
