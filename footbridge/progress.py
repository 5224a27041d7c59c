"""A progress bar on a terminal, and plain lines in a batch log."""

import sys
import time
from typing import Any, Self

from footbridge.cache import compile_listeners

LOG_PAUSE = 30.0  # s: the longest that a log stays silent
COMPILING = "Compiling code for this machine; later runs will reuse it"


class ProgressBar:
    """Use as a context manager. Writes to standard error, or nothing unless `shown`."""

    def __init__(self, shown: bool = True):
        self._shown = shown
        self._bar: Any = None
        self._looked = self._logged = time.monotonic()
        self._tenths = 0
        self._compiled = False

    def __enter__(self) -> Self:
        if self._shown and (sys.stderr.isatty() or "ipykernel" in sys.modules):
            from rich.console import Console
            from rich.progress import BarColumn, Progress, TextColumn, TimeRemainingColumn

            self._bar = Progress(
                BarColumn(bar_width=24),
                TextColumn("{task.percentage:3.0f}%"),
                TimeRemainingColumn(),
                TextColumn("{task.description}", markup=False),
                console=Console(stderr=True),
                transient=True,
            )
            self._task = self._bar.add_task("", total=1.0, start=False)
            self._bar.start()
        compile_listeners.append(self._say_compiling)
        return self

    def __exit__(self, *_: object) -> None:
        compile_listeners.remove(self._say_compiling)
        if self._bar is not None:
            self._bar.stop()

    def _say_compiling(self) -> None:
        if self._shown and not self._compiled:
            self._compiled = True
            if self._bar is not None:
                self._bar.console.print(COMPILING)
            else:
                print(COMPILING, file=sys.stderr, flush=True)

    def due(self) -> bool:
        """Whether `show` is worth calling again; cheap enough for every step."""
        now = time.monotonic()
        if not self._shown or now - self._looked < 0.05:
            return False
        self._looked = now
        return True

    def stage(self, text: str) -> None:
        """Name work whose length is not known."""
        if self._bar is not None:
            self._bar.update(self._task, description=text, refresh=True)
        elif self._shown:
            print(text, file=sys.stderr, flush=True)

    def restart(self, text: str) -> None:
        """Begin a further piece of work, whose share done starts again from nothing."""
        self._tenths = 0
        if self._bar is not None:
            self._bar.reset(self._task, start=False)
        self.stage(text)

    def show(self, share: float, text: str) -> None:
        """Report that `share` of the work is done. A log gets a line for each tenth."""
        if self._bar is not None:
            self._bar.start_task(self._task)
            self._bar.update(self._task, completed=share, description=text)
        elif self._shown:
            now = time.monotonic()
            if int(10 * share) > self._tenths or now - self._logged > LOG_PAUSE:
                self._tenths, self._logged = int(10 * share), now
                print(f"{share:4.0%}  {text}", file=sys.stderr, flush=True)
