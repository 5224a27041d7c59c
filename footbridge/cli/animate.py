"""`footbridge animate`."""

from pathlib import Path
from typing import Annotated

import typer

from footbridge.cli.printing import say
from footbridge.cli.report import Directory
from footbridge.errors import InputError, from_os_error
from footbridge.parallel.launcher import launched_rank
from footbridge.result import load
from footbridge.results import layout

SHORTEST, LONGEST = 1, 600  # s


def animate(
    directory: Directory,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="FILE", help="A .gif or .mp4; by default DIR/animation.gif."
        ),
    ] = None,
    mp4: Annotated[bool, typer.Option("--mp4", help="Write DIR/animation.mp4.")] = False,
    seconds: Annotated[float, typer.Option(help="How long the film lasts.")] = 12,
    force: Annotated[bool, typer.Option("--force", help="Overwrite FILE.")] = False,
) -> None:
    """Make a film of the density, as a GIF or an MP4."""
    result = load(directory)
    own = {kind: directory.expanduser() / name for kind, name in layout.ANIMATIONS.items()}
    path = (output or own["mp4" if mp4 else "gif"]).expanduser()
    kinds = [".mp4"] if mp4 else [".gif", ".mp4"]
    if path.suffix.lower() not in kinds or path.is_dir():
        raise InputError(f"give a file whose name ends in {' or '.join(kinds)}.", file=path)
    if not SHORTEST <= seconds <= LONGEST:
        raise InputError(f"{seconds:g} is out of range. Give {SHORTEST} to {LONGEST}.", "--seconds")
    if launched_rank():
        return
    if path.exists() and not force and path.resolve() not in map(Path.resolve, own.values()):
        raise InputError("this file exists. Give another, or overwrite it with --force.", file=path)
    from footbridge.report.pictures import animation

    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        count = animation.animate(result._assessment, path, seconds)
    except OSError as error:
        raise from_os_error(error) from None
    size = path.stat().st_size / 1e6
    say(f"Animation: {path} ({count} pictures, {seconds:g} s, {size:.1f} MB)")
