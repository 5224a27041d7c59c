"""Part of scripts/check-install: print the oldest release of each dependency, as constraints."""

import re
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def floor_of(requirement: str) -> str:
    """`name>=1.2` as `name==1.2`, which to pip is exactly 1.2.0."""
    if not (found := re.match(r"([\w.-]+)[^;]*?>=\s*([\w.]+)[^;]*(;.*)?", requirement)):
        raise SystemExit(f"pyproject.toml: give {requirement} an oldest release, as in name>=1.2")
    return f"{found[1]}=={found[2]}{found[3] or ''}"


if __name__ == "__main__":
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    requirements = project["dependencies"] + project["optional-dependencies"]["video"]
    print(*map(floor_of, requirements), sep="\n")
