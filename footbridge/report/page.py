"""Fills the templates. A picture that fails leaves a line in its place, not a missing report."""

import base64
import hashlib
from collections.abc import Callable
from datetime import date
from functools import cache
from importlib.resources import files
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from footbridge.assessment.figures import Assessment
from footbridge.errors import FootbridgeError
from footbridge.report import embedding, wording
from footbridge.report.pictures import gallery, style
from footbridge.report.scenario_table import input_rows
from footbridge.report.summary_rows import summary_rows
from footbridge.results import layout
from footbridge.version import __version__


def write_report(assessment: Assessment) -> dict[str, Exception]:
    """Write report.html. Returns the errors of the parts that had to be left out."""
    failures: dict[str, Exception] = {}

    def attempt[T](part: str, work: Callable[[], T]) -> T | None:
        try:
            return work()
        except Exception as error:
            failures[f"the report's {part}"] = error
            return None

    def picture(name: str, description: str) -> Markup | None:
        return attempt(
            f"{name.replace('_', ' ')} picture",
            lambda: embedding.inline(gallery.plot(assessment, name), name, description),
        )

    framed = bool(attempt("maps", lambda: assessment.frames and assessment.series))
    script = (files(__package__) / "templates/slider.js").read_text(encoding="utf-8")
    page = (
        _templates()
        .get_template("report.html")
        .render(
            **_answer(assessment, assessment.figures(framed)),
            framed=framed,
            unreadable=bool(failures),
            frame_interval=assessment.series.lasts.max() if framed else None,
            slider=attempt("time slider", lambda: embedding.slider(assessment)) if framed else None,
            picture=picture,
            chord=assessment.strips and assessment.strips.chord,
            inputs=input_rows(assessment.tables),
            script=Markup(script),
            script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
            written=date.today().isoformat(),
            version=__version__,
        )
    )
    with layout.replacing(assessment.directory / layout.REPORT) as file:
        file.write(page.encode(errors="replace"))
    return failures


def notebook_card(assessment: Assessment) -> str:
    """The answer and one picture, for a notebook's cell."""
    summary, image = assessment.summary, None
    warnings = list(summary["warnings"])
    try:
        figure = gallery.plot(assessment, "density" if assessment.frames else "history")
        image = base64.b64encode(style.encoded(figure, "png", dpi=100)).decode()
    except FootbridgeError as error:
        warnings.append(str(error))
    card = _templates().get_template("card.html")
    return card.render(summary=summary, rows=summary_rows(summary), warnings=warnings, image=image)


def _answer(assessment: Assessment, figures: dict[str, Any]) -> dict[str, Any]:
    summary, keys = assessment.summary, assessment.keys
    return {
        "title": keys.title or summary["name"],
        "summary": summary,
        "figures": figures,
        "crowding": wording.crowding(summary, keys.density_threshold, figures["threshold"]),
        "key_figures": wording.key_figures(summary, figures),
        "gone": assessment.history["left"].iloc[-1],
    }


@cache
def _templates() -> Environment:
    templates = Environment(
        loader=PackageLoader("footbridge.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters |= {
        "number": wording.number,
        "percent": wording.percent,
        "clock": wording.clock,
        "place": wording.place,
    }
    templates.globals |= {"wording": wording, "colours": style.BAND_COLOURS}
    return templates
