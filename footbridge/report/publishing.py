"""Writes the derived tables, the pictures and the report of a result."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from footbridge.errors import FootbridgeError, from_os_error
from footbridge.results import layout

if TYPE_CHECKING:
    from footbridge.assessment.figures import Assessment


def publish(assessment: "Assessment") -> list[str]:
    """Write all that can be written. Returns a line for each failure, and never raises."""
    again = f"The run's results are kept; `footbridge report {assessment.directory}` tries again."
    return [f"{line} {again}" for line in describe(try_to_publish(assessment))]


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Importing and drawing make many lasting objects, each time prompting a fruitless search."""
    was_running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_running:
            gc.enable()


@_collector_paused()
def try_to_publish(assessment: "Assessment") -> dict[str, Exception]:
    """As `publish`, with the error of each product that failed."""
    try:
        jobs = _jobs(assessment)
    except Exception as error:
        return {"the pictures and the report": error}
    failures: dict[str, Exception] = {}
    for name, job in jobs.items():
        try:
            failures |= job() or {}
        except Exception as error:
            failures[name] = error
    return {n: from_os_error(e) if isinstance(e, OSError) else e for n, e in failures.items()}


def describe(failures: dict[str, Exception]) -> list[str]:
    """One line for each distinct cause."""
    names: dict[str, list[str]] = {}
    for name, error in failures.items():
        kind = "" if isinstance(error, FootbridgeError) else f"{type(error).__name__}: "
        names.setdefault(f"{kind}{error}".rstrip(". :"), []).append(name)
    return [f"Could not write {', '.join(them)}: {cause}." for cause, them in names.items()]


def _jobs(assessment: "Assessment") -> dict[str, Callable[[], dict[str, Exception] | None]]:
    """The numbers go first, and need nothing that draws."""
    from footbridge.report import exports

    def picture(name: str, file: str) -> None:
        from footbridge.report.charts.as_png import as_png
        from footbridge.report.pictures.gallery import PLOTS

        if name == "history" or assessment.sampled:
            content = as_png(PLOTS[name](assessment))
            with layout.replacing(assessment.directory / file) as stream:
                stream.write(content)

    def report() -> dict[str, Exception]:
        from footbridge.report.page import write_report

        return write_report(assessment)

    return {
        layout.FIGURES: lambda: exports.write_figures(assessment),
        layout.VIBRATION: lambda: exports.write_vibration(assessment),
        "the load tables": lambda: exports.write_tables(assessment),
        "the tables of streams": lambda: exports.write_streams(assessment),
        layout.HISTORY_PICTURE: lambda: picture("history", layout.HISTORY_PICTURE),
        layout.DENSITY_PICTURE: lambda: picture("regimes", layout.DENSITY_PICTURE),
        layout.REPORT: report,
    }
