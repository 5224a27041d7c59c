"""Fills the templates. A picture that fails leaves a line in its place, not a missing report."""

import base64
import hashlib
from collections.abc import Callable
from datetime import date
from functools import cache
from importlib.resources import files
from typing import Any

from jinja2 import Environment
from markupsafe import Markup

from footbridge.assessment.bands import has_stairs
from footbridge.assessment.figures import Assessment
from footbridge.assessment.overload import overload_words
from footbridge.assessment.supports import uncovered
from footbridge.errors import FootbridgeError
from footbridge.report import wording
from footbridge.report.charts.as_png import as_png
from footbridge.report.charts.as_svg import as_svg
from footbridge.report.charts.colours import BAND_COLOURS
from footbridge.report.charts.layout import Layout
from footbridge.report.pictures import gallery
from footbridge.report.rendering import page_templates
from footbridge.report.scenario_table import input_rows
from footbridge.report.slider import slider
from footbridge.report.stream_tables import stream_tables
from footbridge.report.summary_rows import summary_rows, verdict_rows
from footbridge.report.vibration_rows import damper_words, vibration_rows
from footbridge.results import layout
from footbridge.results.stored_ends import has_midspan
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
            lambda: as_svg(Layout(gallery.plot(assessment, name)), description),
        )

    framed = bool(attempt("maps", lambda: assessment.frames and assessment.series))
    sampled = (framed or assessment.summary.get("sections") is not None) and bool(
        attempt("level of service and load", lambda: assessment.samples)
    )
    vibration = attempt("vibration", assessment.vibration_figures)
    unused = () if vibration else ("walkers", "guides")
    script = (files(__package__) / "templates/slider.js").read_text(encoding="utf-8")
    page = (
        _templates()
        .get_template("report.html")
        .render(
            **_answer(assessment, sampled),
            sampled=sampled,
            vibration=vibration,
            vibration_rows=vibration_rows(vibration, assessment.clock),
            vibration_warnings=vibration["warnings"] if vibration else [],
            framed=framed,
            unreadable=bool(failures),
            frame_interval=assessment.samples.lasts.max()
            if sampled and not assessment.record
            else None,
            slider=attempt("time slider", lambda: slider(assessment)) if framed else None,
            picture=picture,
            chord=sampled and assessment.samples.strips and assessment.samples.strips.chord,
            inputs=input_rows({n: t for n, t in assessment.tables.items() if n not in unused}),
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
        chart = gallery.plot(assessment, "density" if assessment.frames else "history")
        image = base64.b64encode(as_png(chart, dpi=100)).decode()
    except FootbridgeError as error:
        warnings.append(str(error))
    vibration = None
    try:
        vibration = assessment.vibration_figures()
        warnings += vibration["warnings"] if vibration else []
    except FootbridgeError as error:
        warnings.append(f"The vibration could not be worked out: {error}")
    card = _templates().get_template("card.html")
    rows = [*verdict_rows(assessment.verdict(False), assessment.clock), *summary_rows(summary)]
    rows += vibration_rows(vibration, assessment.clock)
    notes = summary["notes"] + (vibration["notes"] if vibration else [])
    return card.render(summary=summary, rows=rows, notes=notes, warnings=warnings, image=image)


def _answer(assessment: Assessment, sampled: bool) -> dict[str, Any]:
    summary, keys, figures = assessment.summary, assessment.keys, assessment.figures(sampled)
    overload = overload_words(summary["overload"]) if summary.get("overload") else None
    behaviour = assessment.tables.get("behaviour", {})
    return {
        "verdict": assessment.verdict(sampled),
        "overload": overload,
        # The overload is the headline, so it need not stand again among the warnings.
        "warnings": [w for w in figures["warnings"] if not overload or w != " ".join(overload)],
        "clock": assessment.clock,
        "fullest": figures["load"]["heaviest_time" if sampled else "peak_total_time"],
        "law": behaviour.get("speed_law", "paper"),
        "design": behaviour.get("capacities") == "design",
        "spans_note": uncovered(assessment.supports, summary["deck"]["length"]),
        "title": keys.title or summary["name"],
        "summary": summary,
        "figures": figures,
        "crowding": wording.crowding(summary, keys.density_threshold, figures["threshold"]),
        "key_figures": wording.key_figures(summary, figures),
        "tables": stream_tables(assessment),
        "zones": summary.get("zones") or {},
        "stairs": has_stairs(summary),
        "standing": summary.get("peak_standing") or 0.0,
        "walking": bool(summary["people"] or not summary.get("peak_standing")),
        "barred": any(
            isinstance(end, dict) and (end.get("signal") or end.get("closed"))
            for end in assessment.tables.get("ends", {}).values()
        ),
        "midspan": has_midspan(summary),
        "gone": assessment.history["left"][-1],
    }


@cache
def _templates() -> Environment:
    templates = page_templates()
    templates.globals |= {
        "wording": wording,
        "damper_words": damper_words,
        "colours": BAND_COLOURS,
    }
    return templates
