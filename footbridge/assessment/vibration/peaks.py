"""The characteristic peak of a response that is the sum of few walkers, or of many."""

import numpy as np
from scipy.special import i0, i1

from footbridge.arrays import Floats

EXCEEDED = 0.05  # the share of like events in which the characteristic peak is passed
LEVELS = 24
# B only estimates how fast the envelope moves. This factor keeps a large crowd on the safe side.
CAUTION = 1.5


def characteristic_peak(
    amplitude: Floats,
    count: Floats,
    variance: Floats,
    lasts: Floats,
    widths: tuple[float, float],
    cycles: float,
) -> float:
    """The acceleration, m/s², that 19 events in 20 stay below.

    At the worst moment, `count` walkers on average each cause an `amplitude` A, with a random
    phase. At other times their number is in proportion to the `variance`, each entry of which
    `lasts` so many s. The envelope of such a sum passes a with a chance of about exp(−I), where

        I(a) = max over s of [s a − K(s)],   K(s) = Σ count · (I₀(s A) − 1).

    For many walkers I = a²/2σ², which is Rayleigh's law; for few, the tail is far longer. By Rice's
    formula at the saddle point s, the envelope has a new chance

        √(s a · (w B² + (1 − w) B₄²)),   w = σ²/K″(s)

    times a second, but at most once in each of its `cycles` a second. The `widths` in Hz are B, the
    response's band, and B₄, that of the strong walkers who make a peak rare: these are close to
    resonance, and beat slowly.
    """
    sigma = float(np.sqrt(variance.max(initial=0)))
    if not (sigma > 0 and (count @ amplitude**2) > 0):
        return 0.0
    amplitude, count = amplitude[amplitude > 0] / sigma, count[amplitude > 0]
    count = count * 2 / (count @ amplitude**2)
    level = np.ceil(LEVELS * (variance / variance.max())).astype(int)
    seconds = np.bincount(level, lasts, LEVELS + 1)[1:]
    shares = np.arange(1, LEVELS + 1) / LEVELS
    slopes = np.geomspace(0.01 / amplitude.max(initial=1), 40, 240)
    tilted = np.minimum(np.outer(slopes, amplitude), 300)
    cumulant = (i0(tilted) - 1) @ count
    usual = 1 / ((i0(tilted) - i1(tilted) / tilted) @ (count * amplitude**2))
    width = np.sqrt(usual * widths[0] ** 2 + (1 - usual) * widths[1] ** 2)
    peaks = np.geomspace(1, 8 + 3 * amplitude.max(), 160)
    exponent = np.outer(peaks, slopes) - shares[:, None, None] * cumulant
    rarity, saddle = exponent.max(axis=2).clip(0), exponent.argmax(axis=2)
    rate = CAUTION * width[saddle] * np.sqrt(slopes[saddle] * peaks)
    chances = seconds[:, None] * np.minimum(rate, cycles)
    chances[-1] += 1
    expected = (chances * np.exp(-rarity)).sum(axis=0)
    rarer = np.maximum.accumulate(-np.log(expected + 1e-300))
    return sigma * float(np.interp(-np.log(-np.log1p(-EXCEEDED)), rarer, peaks))


def band(spectrum: Floats, step: Floats) -> float:
    """(∫S df)²/∫S² df in Hz, on a grid of frequencies with these steps."""
    spectrum = spectrum / spectrum.max(initial=1e-300)
    return float(spectrum @ step) ** 2 / max(float(spectrum**2 @ step), 1e-300)
