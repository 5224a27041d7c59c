"""The command line. Each command imports the numerical stack only once its input is valid."""

import atexit
import gc
import io
import os
import sys

import typer

from footbridge.cli.commands import Commands
from footbridge.errors import FootbridgeError
from footbridge.parallel.launcher import launched_rank, lone_settings
from footbridge.version import __version__

app = typer.Typer(
    cls=Commands,
    help="What a crowd will do on a footbridge. Start with: footbridge run straight",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"footbridge {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: bool = typer.Option(
        False, "--version", callback=_show_version, is_eager=True, help="Show the version."
    ),
) -> None:
    pass


def main() -> None:
    """Run a command, and turn what the user can mend into one message."""
    # The libraries make some 200,000 objects that live to the end. Collecting among them as they
    # load, and again on exit, costs a tenth of a short run.
    gc.set_threshold(500_000)
    atexit.register(gc.freeze)
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")  # it would search every package
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a terminal may lack δρ and m²
    first = launched_rank() == 0
    try:
        with lone_settings():
            # Only in its standalone mode does Typer print a mistake in the arguments.
            sys.exit(app(prog_name="footbridge", standalone_mode=first))
    except FootbridgeError as error:
        if first:
            print(f"footbridge: {error}", file=sys.stderr)
        sys.exit(error.exit_status)
    except Exception as error:
        if not hasattr(error, "exit_code"):
            raise
        sys.exit(error.exit_code)
