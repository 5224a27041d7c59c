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

from footbridge import __version__
from footbridge.errors import FootbridgeError
from footbridge.pictures import gallery, style
from footbridge.report import embedding, wording
from footbridge.report.inputs import input_rows
from footbridge.results import layout
from footbridge.results.analysis import Analysis
from footbridge.results.digest import digest


def write_report(analysis: Analysis) -> dict[str, Exception]:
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
            lambda: embedding.inline(gallery.plot(analysis, name), name, description),
        )

    framed = bool(attempt("maps", lambda: analysis.frames and analysis.film))
    script = (files(__package__) / "templates/slider.js").read_text(encoding="utf-8")
    page = (
        _templates()
        .get_template("report.html")
        .render(
            **_answer(analysis, analysis.figures(framed)),
            framed=framed,
            unreadable=bool(failures),
            frame_interval=analysis.film.lasts.max() if framed else None,
            slider=attempt("time slider", lambda: embedding.slider(analysis)) if framed else None,
            picture=picture,
            chord=analysis.strips and analysis.strips.chord,
            inputs=input_rows(analysis.tables),
            script=Markup(script),
            script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
            written=date.today().isoformat(),
            version=__version__,
        )
    )
    with layout.replacing(analysis.directory / layout.REPORT) as file:
        file.write(page.encode(errors="replace"))
    return failures


def notebook_card(analysis: Analysis) -> str:
    """The answer and one picture, for a notebook's cell."""
    summary, image = analysis.summary, None
    warnings = list(summary["warnings"])
    try:
        figure = gallery.plot(analysis, "density" if analysis.frames else "history")
        image = base64.b64encode(style.encoded(figure, "png", dpi=100)).decode()
    except FootbridgeError as error:
        warnings.append(str(error))
    card = _templates().get_template("card.html")
    return card.render(summary=summary, rows=digest(summary), warnings=warnings, image=image)


def _answer(analysis: Analysis, figures: dict[str, Any]) -> dict[str, Any]:
    summary, keys = analysis.summary, analysis.keys
    return {
        "title": keys.title or summary["name"],
        "summary": summary,
        "figures": figures,
        "crowding": wording.crowding(summary, keys.density_threshold, figures["threshold"]),
        "key_figures": wording.key_figures(summary, figures),
        "gone": analysis.history["left"].iloc[-1],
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
