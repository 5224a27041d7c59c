"""A calibration in a few readable lines."""

from collections.abc import Mapping
from typing import Any

from footbridge.studies.calibration.fitted_keys import REPULSION
from footbridge.studies.labels import amount

INPUTS = {"event_time": "event time", "entrance.rate": "entrance rate F"}


def calibration_rows(summary: Mapping[str, Any]) -> list[tuple[str, str]]:
    """(label, value) for the fitted keys, the residuals and the sensitivity."""
    parameters, rows = summary["parameters"], []
    for key, value in parameters.items():
        star = f" (c* = {summary['repulsion_star']:.3g})" * (key == REPULSION)
        rows.append((key, amount(key, value) + star))
    residuals = summary["residuals"]
    if time := residuals.get("event_time"):
        rows.append(("Event time", _against(time, ".1f", " s")))
    if counts := residuals.get("counts"):
        rows.append(("Counted flow", _against(counts, ".2f", " people/s")))
        rows.append(("Passing times", f"off by {counts['rms']:.2f} s (RMS)"))
    if profile := residuals.get("delta_rho"):
        rows.append(("Profile δρ", _against(profile, ".3f", "")))
    for move in summary["sensitivity"]:
        label = f"With {INPUTS[move['input']]} {move['error']:+.0%}"
        moved = [_moved(k, v, parameters[k]) for k, v in (move["parameters"] or {}).items()]
        rows.append((label, ", ".join(moved) or "out of reach"))
    return rows


def _against(residual: Mapping[str, float], form: str, unit: str) -> str:
    return (
        f"{residual['simulated']:z{form}}{unit}; measured {residual['measured']:z{form}}, "
        f"residual {residual['residual']:+z{form}}"
    )


def _moved(key: str, value: float, fitted: float) -> str:
    share = f" ({value / fitted - 1:+z.0%})" if fitted else ""
    return f"{key.partition('.')[2]} {amount(key, value, 3)}{share}"
