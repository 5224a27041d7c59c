"""The folder of a study, and its charts."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from footbridge.results.folder import require_vacant, require_writable, reserved


@contextmanager
def claimed(folder: Path, names: Iterable[str], allowed: bool, cure: str) -> Iterator[None]:
    """Hold the folder for one study. Unless `allowed`, refuse one that has any of `names`."""
    require_writable(folder)
    with reserved(folder):
        if not allowed:
            require_vacant(folder, names, f"Give another with -o, {cure}")
        yield


def draw_all(folder: Path, charts: Mapping[str, Callable[[], Any]]) -> list[str]:
    """Save each chart. Returns a line for each that failed, since that must not lose a study."""
    failures = []
    for name, chart in charts.items():
        try:
            from footbridge.report.pictures.style import save

            save(chart(), folder / name)
        except Exception as error:
            failures.append(f"{name} could not be drawn: {error}")
    return failures
