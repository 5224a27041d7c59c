"""Finds the commands. Only the one that is called is imported."""

from importlib import import_module
from typing import Any

import typer
from typer.core import TyperGroup

# Each is the function of that name in the module of that name. --help keeps this order.
NAMES = ("run", "check", "report", "animate", "loads", "sweep", "search", "calibrate", "init")


class Commands(TyperGroup):
    """The group of footbridge's commands."""

    def list_commands(self, ctx: Any) -> list[str]:
        """Their names."""
        return list(NAMES)

    def get_command(self, ctx: Any, cmd_name: str) -> Any:
        """The command, or None. An unknown name loads them all, for Typer to suggest one."""
        for name in [cmd_name] if cmd_name in NAMES else NAMES:
            if name not in self.commands:
                single = typer.Typer(add_completion=False)
                single.command()(getattr(import_module(f"footbridge.cli.{name}"), name))
                self.commands[name] = typer.main.get_command(single)
        return self.commands.get(cmd_name)
