"""Writes the pictures in this folder and the tables of ../paper.md. See scripts/paper-figures."""

import io
import re
import sys
from pathlib import Path

from paper_cases import calibration, decks, event, history, profiles, regimes, sensitivity
from PIL import Image
from walking_fields import fields

from footbridge.report.pictures import style

HERE = Path(__file__).parent
PAGE = HERE.parent / "paper.md"
PARTS = {
    part.__name__: part
    for part in (fields, regimes, history, sensitivity, profiles, calibration, decks, event)
}


def save(figure, path: Path) -> None:
    picture = Image.open(io.BytesIO(style.encoded(figure, "png", dpi=100))).convert("RGB")
    picture.save(path, optimize=True)


def replace_table(name: str, rows: list[list[str]]) -> None:
    """Put `rows`, the first being the heading, under the page's comment of that name."""
    lines = [f"| {' | '.join(row)} |".replace("-", "−") for row in rows[1:]]
    table = [f"| {' | '.join(rows[0])} |", "|" + "---|" * len(rows[0]), *lines]
    marker = f"<!-- table: {name} -->\n"
    text, found = re.subn(
        f"{marker}(\\|.*\n)*", marker + "\n".join(table) + "\n", PAGE.read_text("utf-8")
    )
    if not found:
        sys.exit(f"{PAGE} has no {marker}")
    PAGE.write_text(text, "utf-8")


def main(names: list[str]) -> None:
    if unknown := set(names) - set(PARTS):
        sys.exit(f"There is no part {unknown.pop()}. Give some of: {', '.join(PARTS)}.")
    for name in names or PARTS:
        print(name, flush=True)
        with style.house_style():
            figure, rows = PARTS[name]()
            save(figure, HERE / f"{name}.png")
        if rows:
            replace_table(name, rows)


if __name__ == "__main__":
    main(sys.argv[1:])
