"""The template engine that all pages share."""

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined

from footbridge.assessment.clock import lasting
from footbridge.report import wording


def page_templates(*packages: str) -> Environment:
    """The templates of these `packages`, then the report's own. Users' text is always escaped."""
    templates = Environment(
        loader=ChoiceLoader([PackageLoader(name) for name in (*packages, "footbridge.report")]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters |= {
        "number": wording.number,
        "percent": wording.percent,
        "lasting": lambda seconds: wording.MISSING if seconds is None else lasting(seconds),
        "place": wording.place,
    }
    return templates
