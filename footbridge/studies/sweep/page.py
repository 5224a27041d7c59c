"""report.html of a sweep or a search: one page that compares the options."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import Any

from jinja2 import Environment
from markupsafe import Markup
from matplotlib.figure import Figure

from footbridge.assessment.bands import BANDS
from footbridge.report.charts.colours import BAND_COLOURS
from footbridge.report.embedding import inline
from footbridge.report.pictures import style
from footbridge.report.rendering import page_templates
from footbridge.results import layout
from footbridge.scenario.file_keys import named_files
from footbridge.scenario.keys import NAMED_TABLES
from footbridge.studies.labels import heading, key_label, shown
from footbridge.studies.sweep.answer import Answer
from footbridge.studies.sweep.option import Option, motion_cell, motion_labels, same_crowd
from footbridge.version import __version__

MOST_ROWS = 200
MOST_REMARKS = 12


def write_page(
    folder: Path,
    answer: Answer,
    axes: Mapping[str, list[Any]],
    options: Sequence[Option],
    pictures: Mapping[str, Callable[[], Figure]],
) -> list[str]:
    """Write the report. Returns a line for each picture that had to be left out."""
    failures: list[str] = []

    def picture(name: str, description: str) -> Markup | None:
        try:
            return inline(pictures[name](), name, description)
        except Exception as error:
            failures.append(f"the report's {name} could not be drawn: {error}")
            return None

    scenarios = [option.case.scenario for option in options if option.case.scenario]
    titles = dict.fromkeys(scenario.report.title or scenario.name for scenario in scenarios)
    checks = [check for option in options if option.verdict for check in option.verdict.checks]
    ran = [option.summary for option in options if option.summary]
    template = _templates().get_template("comparison.html")
    page = template.render(
        title=next(iter(titles)) if len(titles) == 1 else "Options compared",
        answer=answer,
        keys=[*axes],
        count=len(options),
        options=options[:MOST_ROWS],
        judged=bool(checks),
        criteria=[*dict.fromkeys(check.asked for check in checks)],
        sectioned=any(summary.get("sections") for summary in ran),
        warnings=_remarks(options, lambda option: option.warnings),
        notes=_remarks(options, lambda option: option.notes),
        motion=(motion := motion_labels(option.row for option in options)),
        crowds=not (motion and same_crowd(axes)),
        pictures=pictures,
        picture=picture,
        laws=sorted({scenario.behaviour.speed_law for scenario in scenarios}),
        weights=sorted({scenario.report.person_weight for scenario in scenarios}),
        cell_sizes=sorted({summary["cell_size"] for summary in ran}),
        people=sorted({round(summary["people"]) for summary in ran}),
        inputs=_shared_keys(
            [s.model_dump(exclude_none=True, exclude_unset=True) for s in scenarios]
        ),
        written=date.today().isoformat(),
        version=__version__,
    )
    with layout.replacing(folder / layout.REPORT) as file:
        file.write(page.encode("utf-8", "replace"))
    return failures


def _remarks(options: Sequence[Option], of: Callable[[Option], list[str]]) -> list[tuple[str, str]]:
    """Each distinct remark, after the cases that have it."""
    cases = defaultdict(list)
    for option in options:
        for remark in of(option):
            cases[remark].append(str(option.case.number))
    ran = sum(bool(option.summary) for option in options)
    remarks = [
        ("All cases" if len(own) == ran else f"Case{'s' * (len(own) > 1)} {', '.join(own)}", text)
        for text, own in cases.items()
    ]
    more = [("More", f"{len(remarks) - MOST_REMARKS} others are in sweep.csv and cases.jsonl.")]
    return remarks[:MOST_REMARKS] + more * (len(remarks) > MOST_REMARKS)


def _shared_keys(scenarios: list[dict[str, Any]]) -> dict[str, str]:
    """The keys that are given, and are the same in every case. Files go by their names."""
    flat = [_dotted(tables) for tables in scenarios]
    for file in named_files(scenarios[0]) if scenarios else ():
        file.point_to(Path(file.path).name)
    shared = {}
    for key, value in _dotted(scenarios[0]).items() if scenarios else ():
        if all(other.get(key) == flat[0][key] for other in flat):
            label = key_label(key) if isinstance(value, int | float) else key
            shared[label] = style.short(shown(value), 110)
    return shared


def _dotted(tables: Mapping[str, Any]) -> dict[str, Any]:
    """The values by their keys, as in crowd.size and streams.train.size."""
    plain = {name: keys for name, keys in tables.items() if name not in NAMED_TABLES}
    for table in NAMED_TABLES:
        plain |= {f"{table}.{name}": keys for name, keys in tables.get(table, {}).items()}
    return {f"{name}.{key}": value for name, keys in plain.items() for key, value in keys.items()}


def _templates() -> Environment:
    templates = page_templates(__package__)
    templates.filters |= {"shown": shown, "heading": heading, "motion": motion_cell}
    templates.globals["colours"] = dict(zip(BANDS, BAND_COLOURS, strict=True))
    return templates
