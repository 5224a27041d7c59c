"""The characteristic peak of a response that is the sum of few walkers, or of many."""

import numpy as np
from scipy.special import i0

from footbridge.arrays import Floats

EXCEEDED = 0.05  # the share of like events in which the characteristic peak is passed
LEVELS = 24


def characteristic_peak(
    amplitude: Floats, count: Floats, variance: Floats, lasts: Floats, width: float, cycles: float
) -> float:
    """The acceleration, m/s², that 19 events in 20 stay below.

    At the worst moment, `count` walkers on average each cause an `amplitude` A, with a random
    phase. At other times their number is in proportion to the `variance`, each entry of which
    `lasts` so many s. The envelope of such a sum passes a with a chance of about exp(−I), where

        I(a) = max over s of [s a − Σ count · (I₀(s A) − 1)].

    For many walkers I = a²/2σ², which is Rayleigh's law; for few, the tail is far longer. The
    envelope has a new chance B √(2I) times a second, with B the response's band `width` in Hz, but
    at most once in each of its `cycles` a second.
    """
    sigma = float(np.sqrt(variance.max(initial=0)))
    if not (sigma > 0 and (count @ amplitude**2) > 0):
        return 0.0
    amplitude = amplitude / sigma
    count = count * 2 / (count @ amplitude**2)
    level = np.ceil(LEVELS * (variance / variance.max())).astype(int)
    seconds = np.bincount(level, lasts, LEVELS + 1)[1:]
    shares = np.arange(1, LEVELS + 1) / LEVELS
    slopes = np.geomspace(0.01 / amplitude.max(initial=1), 40, 240)
    cumulant = (i0(np.minimum(np.outer(slopes, amplitude), 300)) - 1) @ count
    peaks = np.geomspace(1, 8 + 3 * amplitude.max(), 160)
    rarity = (np.outer(peaks, slopes) - shares[:, None, None] * cumulant).max(axis=2).clip(0)
    chances = seconds[:, None] * np.minimum(width * np.sqrt(2 * rarity), cycles)
    chances[-1] += 1
    expected = (chances * np.exp(-rarity)).sum(axis=0)
    rarer = np.maximum.accumulate(-np.log(expected + 1e-300))
    return sigma * float(np.interp(-np.log(-np.log1p(-EXCEEDED)), rarer, peaks))
