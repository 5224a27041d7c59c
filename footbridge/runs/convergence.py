"""The error of a figure, from its values on three meshes."""

from collections.abc import Sequence

# Roache's safety factors: with an observed order, and without one.
SAFETY, ROUGH_SAFETY = 1.25, 3.0
LEAST_ORDER, BEST_ORDER, MOST_ORDER = 0.5, 2.0, 8.0
DRIFT = 0.05  # a figure that changes by more than this share, and no slower, is not converging
ROUND_OFF = 1e-9


def estimate_error(
    sizes: Sequence[float], values: Sequence[float], scale: float
) -> tuple[float | None, float | None]:
    """The error of the first value, and the order p; `sizes` fall, and `scale` is a usual value.

    Where f = f₀ + C hᵖ fits with p ≥ 0.5, the error is 1.25 |f − f₀|, extrapolating with p ≤ 2,
    the best that the schemes have. Where the values swing or stall there is no order, and the
    error is three times their spread. Where they drift, there is neither.
    """
    (coarse, middle, fine), spread = sizes, max(values) - min(values)
    first, second = values[0] - values[1], values[1] - values[2]
    if spread <= ROUND_OFF * scale:
        return (spread if coarse > fine else None), None

    def shrinkage(order: float) -> float:
        return float((middle**order - fine**order) / (coarse**order - middle**order))

    if first * second > 0 and coarse > middle > fine:
        observed = second / first
        if shrinkage(MOST_ORDER) < observed <= shrinkage(LEAST_ORDER):
            from scipy.optimize import brentq

            order = brentq(lambda p: shrinkage(p) - observed, LEAST_ORDER, MOST_ORDER)
            beyond = second / ((middle / fine) ** min(order, BEST_ORDER) - 1)
            return SAFETY * abs(first + second + beyond), float(order)
        if observed > shrinkage(LEAST_ORDER) and spread > DRIFT * scale:
            return None, None
    return ROUGH_SAFETY * spread, None
