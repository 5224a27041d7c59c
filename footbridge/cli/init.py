"""`footbridge init`."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from footbridge.cli.init_template import Draft, commented_scenario
from footbridge.errors import FootbridgeError, InputError
from footbridge.scenario import Scenario
from footbridge.scenario.deck_keys import SHAPES
from footbridge.scenario.plan_files import PLAN_SUFFIXES

Plan = Annotated[
    str | None,
    typer.Argument(metavar="[PLAN]", help="A plan or a mesh, or the name of a built-in deck."),
]
Target = Annotated[
    Path | None,
    typer.Option(
        "--output", "-o", metavar="FILE", help="Where to write; by default scenario.toml."
    ),
]
Force = Annotated[bool, typer.Option("--force", help="Overwrite the file if it exists.")]


def init(plan: Plan = None, output: Target = None, force: Force = False) -> None:
    """Write a scenario with every key explained."""
    target = output or Path("scenario.toml")
    if target.is_dir():
        target /= "scenario.toml"
    if target.suffix.lower() != ".toml":
        raise InputError("a scenario's name ends in .toml. Give such a name to -o.", file=target)
    if os.path.lexists(target) and not force:
        raise InputError("this file exists. Give another with -o, or use --force.", file=target)
    draft = _draft(plan, target)
    text = commented_scenario(draft)
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_text(text, encoding="utf-8")
    except OSError as error:
        raise FootbridgeError(f"{target}: cannot be written: {error.strerror}.") from None
    step = f"Mend [{draft.to_mend}] as said above" if draft.to_mend else "Edit it"
    print(*draft.remarks, f"Wrote {target}. {step}, then: footbridge run {target}", sep="\n")


def _draft(plan: str | None, target: Path) -> Draft:
    """What to set for this plan, with its path from the scenario's folder."""
    if plan is None or (plan in SHAPES and not Path(plan).is_file()):
        return Draft({"shape": plan or "straight"})
    if Path(plan).suffix.lower() not in PLAN_SUFFIXES:
        kinds = f"a file ({', '.join(PLAN_SUFFIXES)}) or one of: {', '.join(SHAPES)}"
        raise InputError(f"this is not a plan. Give {kinds}.", file=plan)
    keys = Scenario.read({"deck": {"file": plan}}).deck
    from footbridge.cli.init_plan import draft_for

    file, draft = Path(str(keys.file)), draft_for(keys, plan)
    path = os.path.relpath(file.parent.resolve() / file.name, target.parent.resolve())
    return replace(draft, deck={"file": path} | draft.deck)
