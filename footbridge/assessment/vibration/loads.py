"""The crowd's dynamic forces, for the engineer's own program. docs/loads.md describes them."""

import numpy as np
from pandas import DataFrame

from footbridge.arrays import Floats
from footbridge.assessment.vibration.drawn_walkers import tracks
from footbridge.assessment.vibration.event import DIRECTIONS, Vibration
from footbridge.assessment.vibration.load_points import LoadPoints
from footbridge.assessment.vibration.response import Response
from footbridge.errors import InputError

RATE = 100  # samples a second
BEFORE, AFTER = 90.0, 30.0  # the worst moment, s
SPACINGS = (0.01, 0.005, 0.002, 0.001, 0.0005)  # of a spectrum's rows, Hz
MOST_VALUES = 50_000_000  # in a table of histories


def force_spectra(vibration: Vibration) -> DataFrame:
    """Each mode's one-sided force spectrum, Σ_h ∫ρφ² F_h²/2 · p(f/h)/h dA, in N²/Hz.

    It is that of the moment of the mode's largest σ without bodies, for a shape whose largest
    amplitude is 1. Just then σ neither grows nor decays, so a steady analysis gives it.
    """
    crowd, walker = vibration.crowd, vibration.walker
    scatter = walker.keys.step_scatter
    highest = walker.keys.harmonics * (vibration.excitation.means[-1] + 5 * scatter)
    # A sum over the rows misses a resonance unless they are closer than its half width, ξ f.
    widths = [mode.damping * mode.frequency for mode in vibration.structure.modes]
    spacing = next((s for s in SPACINGS if s <= min(scatter / 8, *widths)), SPACINGS[-1])
    frequency = spacing * np.arange(int(highest / spacing) + 1)
    columns = {"frequency": frequency}
    for mode, response in zip(vibration.structure.modes, _without_bodies(vibration), strict=True):
        row = int(response.sigma.argmax())
        loading = (crowd.walkers[row] * mode.squares).sum(axis=1)
        name = mode.name
        while name in columns:
            name += "'"
        parts = np.array_split(frequency, len(frequency) // 1000 + 1)  # to save memory
        columns[name] = np.concatenate(
            [loading @ walker.spectrum(mode.direction, crowd.step_frequency[row], f) for f in parts]
        )
    return DataFrame(columns)


def _without_bodies(vibration: Vibration) -> list[Response]:
    """Bodies shift the worst moment, and the engineer's model has none."""
    return vibration.others if vibration.keys.walkers.bodies else vibration.responses


def force_histories(
    vibration: Vibration, seed: int = 0, start: float | None = None, duration: float | None = None
) -> DataFrame:
    """One draw of single walkers' forces in N, without their weight, by time and node.

    By default it covers the two minutes around the largest σ of any mode. Times are in s.
    """
    structure, walker, axis = vibration.structure, vibration.walker, vibration.structure.axis
    if seed < 0:
        raise InputError(f"{seed} is negative. Give a whole number from 0 up.", "seed")
    points = LoadPoints(structure)
    names = points.nodes.names
    times = _times(vibration, start, duration, MOST_VALUES / (2 * len(names) * RATE))
    forces = np.zeros((len(DIRECTIONS), len(times), len(names)))
    random = np.random.default_rng(seed)
    for track in tracks(vibration.crowd, axis, walker.keys.step_scatter, times, random):
        turned = 2 * np.pi * track.step.cumsum() / RATE
        carried = (track.station >= structure.reach[0]) & (track.station <= structure.reach[1])
        offset = track.across * np.interp(track.station, axis.station, axis.width) / 2
        nodes, weights = points.shares(track.station, offset)
        for table, direction in zip(forces, DIRECTIONS, strict=True):
            force = carried * sum(
                walker.force(h, track.step) * np.sin(h * turned + random.uniform(0, 2 * np.pi))
                for h in walker.harmonics(direction)
            )
            for node, weight in zip(nodes.T, weights.T, strict=True):
                table[track.rows, node] += weight * force
    columns = [f"{direction} {name}" for direction in DIRECTIONS for name in names]
    return DataFrame(np.column_stack([times, *forces]), columns=["time", *columns])


def _times(
    vibration: Vibration, start: float | None, duration: float | None, longest: float
) -> Floats:
    times = vibration.crowd.times
    end = float(times[-1])
    if duration is not None and not 1 <= duration < np.inf:
        raise InputError(f"{duration:g} is out of range. Give 1 s or more.", "duration")
    lasts = duration or BEFORE + AFTER
    if start is None:
        worst = times[max(_without_bodies(vibration), key=lambda own: own.rms).sigma.argmax()]
        start = float(max(np.floor(min(worst - lasts * BEFORE / (BEFORE + AFTER), end - lasts)), 0))
    if not 0 <= start < end:
        raise InputError(f"{start:g} s is outside the event. Give 0 to {end:g} s.", "from")
    lasts = min(lasts, end - start)
    if lasts > longest:
        raise InputError(
            f"{lasts:g} s at so many nodes is too large a table. Give at most {int(longest)} s, "
            "or modes at fewer nodes.",
            "duration",
        )
    return start + np.arange(int(lasts * RATE + 1e-6) + 1) / RATE
