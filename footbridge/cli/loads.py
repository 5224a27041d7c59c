"""`footbridge loads`."""

import csv
import io
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from footbridge.cli.printing import say, say_remarks
from footbridge.cli.report import Directory
from footbridge.errors import InputError, from_os_error
from footbridge.parallel.launcher import launched_rank, one_thread_each
from footbridge.result import load
from footbridge.results import layout
from footbridge.results.rows import as_cell

if TYPE_CHECKING:
    from pandas import DataFrame


def loads(
    directory: Directory,
    seed: Annotated[int, typer.Option(metavar="N", help="Which draw of walkers.")] = 0,
    start: Annotated[
        float | None,
        typer.Option("--from", metavar="T", help="In s; by default 90 s before the worst moment."),
    ] = None,
    duration: Annotated[
        float | None, typer.Option(metavar="S", help="In s; by default 120.")
    ] = None,
) -> None:
    """Write the walkers' force spectra and time histories, for a structural program."""
    one_thread_each()
    result = load(directory)
    if launched_rank():
        return
    if not (vibration := result._assessment.vibration):
        raise InputError(
            "this result has no modes. Give spans, mass and vertical_frequency, or a file, with "
            "`footbridge report DIR --set structure.KEY=VALUE`.",
            "structure",
            file=directory / layout.SCENARIO,
        )
    from footbridge.assessment.vibration.loads import force_histories, force_spectra

    histories = force_histories(vibration, seed, start, duration)
    try:
        _write(result.directory / layout.FORCE_SPECTRA, force_spectra(vibration), "%.6g")
        _write(result.directory / layout.FORCE_HISTORIES, histories, "%.5g")
    except OSError as error:
        raise from_os_error(error) from None
    first, last = histories["time"].iloc[[0, -1]]
    if not histories.iloc[:, 1:].to_numpy().any():
        say_remarks(["Nobody walks on the structure in this draw. Try another --from or --seed."])
    say(f"Spectra: {directory / layout.FORCE_SPECTRA} (N²/Hz)")
    say(
        f"Histories: {directory / layout.FORCE_HISTORIES} (N at {histories.shape[1] // 2} points, "
        f"{first:g} to {last:g} s, seed {seed})"
    )


def _write(path: Path, table: "DataFrame", form: str) -> None:
    """The first column keeps all its digits."""
    import numpy as np

    heading = io.StringIO()
    csv.writer(heading, lineterminator="\n").writerow(map(as_cell, table.columns))
    forms = ["%.10g", *[form] * (table.shape[1] - 1)]
    with layout.replacing(path) as file:
        # Spreadsheets need a mark to read UTF-8, but it trips some structural programs.
        file.write(
            heading.getvalue().encode("ascii" if heading.getvalue().isascii() else "utf-8-sig")
        )
        np.savetxt(file, table.to_numpy(), forms, ",")
