"""Puts a Matplotlib figure inside a page."""

import re

from markupsafe import Markup, escape
from matplotlib.figure import Figure

from footbridge.report.pictures import style


def inline(figure: Figure, name: str, description: str) -> Markup:
    """The figure as an SVG element, whose text stays text. `name` keeps its ids unique."""
    # Matplotlib has escaped the text, so angle brackets belong to tags alone.
    svg = style.encoded(figure, "svg").decode()
    text = re.sub(r"<metadata>.*?</metadata>", "", svg, flags=re.DOTALL)
    box = re.findall(r'viewBox="[^"]*"', text)[0]
    body = text[text.index(">", text.index("<svg")) + 1 :]

    def renamed(tag: re.Match[str]) -> str:
        return re.sub(r'( id="|href="#|url\(#)', rf"\1{name}-", tag[0])

    body = re.sub(r"<[^>]+>", renamed, body)
    return Markup(f'<svg {box} role="img" aria-label="{escape(description)}">{body}')
