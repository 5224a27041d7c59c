"""Writes the derived tables, the pictures and the report of a result."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from footbridge.errors import FootbridgeError, from_os_error
from footbridge.results import layout
from footbridge.results.result import Result


def publish(result: Result) -> list[str]:
    """Write all that can be written. Returns a line for each failure, and never raises."""
    again = f"The run's results are kept; `footbridge report {result.directory}` tries again."
    return [f"{line} {again}" for line in describe(try_to_publish(result))]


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
def try_to_publish(result: Result) -> dict[str, Exception]:
    """As `publish`, with the error of each product that failed."""
    try:
        jobs = _jobs(result)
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


def _jobs(result: Result) -> dict[str, Callable[[], dict[str, Exception] | None]]:
    """The numbers go first, and need no Matplotlib."""
    from footbridge.results import exports

    analysis, folder = result._analysis, result.directory

    def history() -> None:
        from footbridge.pictures import style, timelines

        style.save(timelines.history(analysis), folder / layout.HISTORY_PICTURE)

    def density() -> None:
        from footbridge.pictures import maps, style

        if analysis.frames:
            style.save(maps.regimes(analysis), folder / layout.DENSITY_PICTURE)

    def report() -> dict[str, Exception]:
        from footbridge.report.page import write_report

        return write_report(analysis)

    return {
        layout.FIGURES: lambda: exports.write_figures(analysis),
        "the load tables": lambda: exports.write_tables(analysis),
        layout.HISTORY_PICTURE: history,
        layout.DENSITY_PICTURE: density,
        layout.REPORT: report,
    }
