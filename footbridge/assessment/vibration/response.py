"""One mode's response to the crowd, through the event.

Walkers are independent, so the variance at the antinode is, in a steady crowd,

    σ² = Σ_h ∫∫ ρ φ² · F_h²/2 · p(f) / |D(h f)|² df dA.

Its resonant part follows that with the time constant 1/(4π ξ f_n), and the rest at once.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from footbridge.arrays import Floats
from footbridge.assessment.vibration.crowd import Crowd
from footbridge.assessment.vibration.forces import GUIDE_FORCE, Walker
from footbridge.assessment.vibration.peaks import band, characteristic_peak
from footbridge.assessment.vibration.receptance import Tuned, accelerance
from footbridge.structure.modes import DeckAxis, Direction, Mode

BODY_LEVELS = 17
DENSE, BUNCHING = 1.0, 1.85  # from this many people/m² on, n walkers act as 1.85 √n in step


@dataclass(frozen=True, kw_only=True)
class Response:
    """At a mode's antinode, in m/s². Series are by sample."""

    sigma: Floats
    peak: float  # the characteristic one, of independent walkers
    bunched: Floats  # the amplitude if steps bunch wherever the crowd is dense
    frequency: float  # of resonance with the people and dampers, at the worst moment, Hz
    damping: float  # likewise, a share of critical

    @property
    def rms(self) -> float:
        """The largest σ."""
        return float(self.sigma.max(initial=0))

    @property
    def design_peak(self) -> float:
        """The worse of the two peaks."""
        return max(self.peak, float(self.bunched.max(initial=0)))


class Excitation:
    """A crowd's steps, sorted by their mean frequency. It serves all modes."""

    def __init__(self, crowd: Crowd, axis: DeckAxis, walker: Walker):
        self.crowd, self.axis, self.walker = crowd, axis, walker
        self.rows = np.flatnonzero(crowd.people.sum(axis=(1, 2)) > 1e-3)  # the others are empty
        steps = crowd.step_frequency[self.rows]
        spacing, lowest = walker.keys.step_scatter / 8, float(steps.min(initial=2.0))
        lowest = walker.keys.step_frequency or lowest
        place = np.maximum(steps - lowest, 0) / spacing
        self.means = lowest + spacing * np.arange(int(place.max(initial=0)) + 2)
        self._low, self._upper = place.astype(int), place % 1
        self.spectra = lru_cache(maxsize=8)(self._spectra)

    def by_step(self, weights: Floats) -> Floats:
        """By occupied row and mean step frequency, the sum of `weights` over the segments."""
        shape = len(self.rows), len(self.means)
        index = (self._low + shape[1] * np.arange(shape[0])[:, None]).ravel()
        upper, size = (weights * self._upper).ravel(), shape[0] * shape[1]
        sums = np.bincount(index, weights.ravel() - upper, size)
        return (sums + np.bincount(index + 1, upper, size)).reshape(shape)

    def frequencies(self, mode: Mode) -> tuple[Floats, Floats, Floats]:
        """A grid that resolves the mode's resonance, its steps, and `Walker.spectrum` on it."""
        return self.spectra(mode.direction, min(2.0 ** np.floor(np.log2(mode.damping / 2)), 0.004))

    @cached_property
    def dense_walkers(self) -> Floats:
        """By occupied row, segment and half: those who walk in a dense crowd."""
        walkers = self.crowd.walkers[self.rows]
        return walkers * (walkers.sum(axis=2) >= 0.999 * DENSE * self.axis.area)[..., None]

    def _spectra(self, direction: Direction, ratio: float) -> tuple[Floats, Floats, Floats]:
        highest = self.means[-1] + 6 * self.walker.keys.step_scatter
        highest *= self.walker.harmonics(direction)[-1]
        frequency = np.exp(np.arange(np.log(0.1), np.log(highest), ratio))
        return frequency, ratio * frequency, self.walker.spectrum(direction, self.means, frequency)


def respond(mode: Mode, dampers: Tuned, excitation: Excitation, *, bodies: bool) -> Response:
    """With or without the mass and damping of people's `bodies`."""
    crowd, rows, keys = excitation.crowd, excitation.rows, excitation.walker.keys
    frequency, step, force = excitation.frequencies(mode)
    loading = excitation.by_step(crowd.on_modes(mode, mode, walking=True)[rows])
    present = crowd.on_modes(mode, mode, walking=False)[rows].sum(axis=1) * bodies
    # Tables for a few sizes of crowd, closer together where the first people change the most.
    most = float(present.max(initial=0))
    levels = most * np.linspace(0, 1, BODY_LEVELS if most else 2) ** 2
    gain = accelerance(mode, dampers, keys, levels, frequency)
    centre, height, half_width = _resonance(mode, dampers, excitation, levels)
    whole = (gain**2 * step) @ force.T
    at_centre = excitation.walker.spectrum(mode.direction, excitation.means, centre).T
    resonant = np.minimum(at_centre * (np.pi * half_width * height**2)[:, None], whole)

    place = np.sqrt(present / (most or 1)) * (len(levels) - 1)
    low = np.minimum(place.astype(int), len(levels) - 2)

    def now(table: Floats) -> Floats:
        upper = (place - low).reshape(-1, *[1] * (table.ndim - 1))
        return table[low] * (1 - upper) + table[low + 1] * upper

    steady, building, bunched = np.zeros((3, len(crowd.times)))
    rate = np.full(len(crowd.times), 4 * np.pi * half_width[0])  # of the variance, 1/s
    steady[rows], building[rows] = ((loading * now(t)).sum(axis=1) for t in (whole, resonant))
    rate[rows] = 4 * np.pi * now(half_width)
    variance = _following(building, rate * crowd.lasts) + np.maximum(steady - building, 0)

    dense = excitation.dense_walkers
    reach = np.einsum("tsh,sh->t", dense, np.abs(mode.halves).mean(axis=2))
    on_mode = np.einsum("tsh,sh->t", dense, 1.0 * (mode.squares > 0))
    curve = excitation.walker.guides.curve(f"hivoss_{mode.direction}_psi")
    psi = np.interp(now(centre), *curve, left=0, right=0)
    pushes = GUIDE_FORCE[mode.direction] * psi * BUNCHING * reach / np.sqrt(np.maximum(on_mode, 1))
    bunched[rows] = pushes * now(height)

    peak, level = 0.0, 0
    if variance.max(initial=0) > 0:
        worst = int(steady[rows].argmax())
        level = round(float(place[worst]))
        response = loading[worst] @ force * gain[level] ** 2
        limit = height[level] * _built_up(mode, excitation, rows[worst], half_width[level])
        amplitude, count, narrow = _single_walkers(mode, excitation, worst, gain[level], limit)
        cycles = float(response @ (step * frequency) / (response @ step))
        widths = band(response, step), narrow
        peak = characteristic_peak(amplitude, count, variance, crowd.lasts, widths, cycles)
    return Response(
        sigma=np.sqrt(variance),
        peak=peak,
        bunched=_following(bunched, rate * crowd.lasts / 2),
        frequency=float(centre[level]),
        damping=float(half_width[level] / centre[level]),
    )


def _resonance(
    mode: Mode, dampers: Tuned, excitation: Excitation, bodies: Floats
) -> tuple[Floats, Floats, Floats]:
    """By entry of `bodies`: the frequency at which 1/|D| peaks, that peak, and ξ f_n, in Hz."""
    ratio = min(mode.damping / 6, 0.002)
    frequency = mode.frequency * np.exp(np.arange(-0.7, 0.4, ratio))
    gain = accelerance(mode, dampers, excitation.walker.keys, bodies, frequency)
    height = gain.max(axis=1)
    # A single resonance is above half its peak power over a band of 2 ξ f_n.
    band = np.clip(0.5 + (2 * (gain / height[:, None]) ** 2 - 1) * 3, 0, 1) @ (ratio * frequency)
    return frequency[gain.argmax(axis=1)], height, band / 2


def _following(steady: Floats, decays: Floats) -> Floats:
    """y' = (steady − y)/τ, from y = 0; `decays` is Δt/τ of each step."""
    if not steady.any():
        return steady
    values, value = [], 0.0
    targets = np.r_[0.0, (steady[1:] + steady[:-1]) / 2]
    for target, kept in zip(targets.tolist(), np.exp(-decays).tolist(), strict=True):
        value = target + (value - target) * kept
        values.append(value)
    return np.array(values)


def _built_up(mode: Mode, excitation: Excitation, row: int, half_width: float) -> float:
    """The share of the steady resonance that one walker reaches while crossing the mode."""
    crowd, axis = excitation.crowd, excitation.axis
    walkers = crowd.walkers[row].sum(axis=1)
    speed = max(float(walkers @ crowd.speed[row] / max(walkers.sum(), 1e-12)), 0.1)
    seconds = np.abs(mode.shape).max(axis=1).mean() * axis.length / speed
    return float(-np.expm1(-2 * np.pi * half_width * seconds))


def _single_walkers(
    mode: Mode, excitation: Excitation, row: int, gain: Floats, limit: float
) -> tuple[Floats, Floats, float]:
    """Single walkers' amplitudes A at the occupied `row`, how many cause each, and A⁴'s band.

    One whose `gain` would pass the `limit` counts as several at the limit, to keep the variance.
    """
    walker, crowd = excitation.walker, excitation.crowd
    frequency, step, _ = excitation.frequencies(mode)
    walkers, steps = crowd.walkers[excitation.rows[row]], crowd.step_frequency[excitation.rows[row]]
    weights = (walkers * mode.squares).sum(axis=1)
    classes = np.abs(steps[:, None] - excitation.means).argmin(axis=1)
    mix = np.bincount(classes, weights, len(excitation.means)) / max(weights.sum(), 1e-300)
    means, mix = excitation.means[mix > 0], mix[mix > 0]
    capped = np.minimum(gain, limit)
    sizes, odds = [], []
    for harmonic in walker.harmonics(mode.direction):
        sizes.append(walker.force(harmonic, frequency / harmonic) * capped)
        odds.append(mix @ walker.odds(harmonic, means, frequency) * step * (gain / capped) ** 2)
    size, chance = _gathered(np.concatenate(sizes), np.concatenate(odds), 32)
    shape, people = _gathered(np.abs(mode.halves).ravel(), np.repeat(walkers.ravel(), 2) / 2, 5)
    narrow = band((np.array(odds) * np.array(sizes) ** 4).sum(axis=0) / step, step)
    return np.outer(size, shape).ravel(), np.outer(chance, people).ravel(), narrow


def _gathered(values: Floats, counts: Floats, bins: int) -> tuple[Floats, Floats]:
    """Fewer values and their counts, with the same sum of squares."""
    likely = counts > 1e-12
    values, counts = values[likely], counts[likely]
    index = (bins * np.sqrt(values / values.max(initial=1e-300))).astype(int)
    total, squares = np.bincount(index, counts), np.bincount(index, counts * values**2)
    return np.sqrt(squares[total > 0] / total[total > 0]), total[total > 0]
