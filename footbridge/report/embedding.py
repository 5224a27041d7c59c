"""Puts pictures inside the page."""

import base64
import io
import re
from typing import Any

import numpy as np
from markupsafe import Markup, escape
from matplotlib.figure import Figure
from PIL import Image

from footbridge.assessment.figures import Assessment
from footbridge.assessment.frame_series import evenly
from footbridge.report.pictures import style
from footbridge.report.pictures.frame_images import CLEAR, FrameImages

MOST_STOPS = 120  # of the slider
MOST_PIXELS = 60e6  # in all its images, which bounds the page's size


def inline(figure: Figure, name: str, description: str) -> Markup:
    """The figure as an SVG element, whose text stays text. `name` keeps its ids unique."""
    return _element(style.encoded(figure, "svg"), name, description)


def slider(assessment: Assessment) -> dict[str, Any]:
    """The map and the frames of the time slider, which starts at the densest."""
    series, images = assessment.series, FrameImages(assessment)
    backdrop, boxes = images.backdrop("svg")
    densest = series.densest
    pixels = len(boxes) * np.prod(images.image(series.density[""][0]).size)
    rows = sorted(
        {
            densest,
            int(series.on_deck.argmax()),
            *evenly(len(series.times), int(min(MOST_STOPS, MOST_PIXELS / pixels))),
        }
    )
    counts = {p: assessment.history[f"{p}on_deck"] for p in boxes}
    stops = []
    for row in rows:
        time = series.times[row]
        total, *each = (np.interp(time, assessment.history["time"], n) for n in counts.values())
        if each and "standing" in assessment.history:
            each.append(total - sum(each))
        split = f" ({' + '.join(f'{n:z,.0f}' for n in each)})" if each else ""
        stops.append(
            {
                "time": f"{time:.1f} s"
                if series.times[-1] < len(rows)
                else assessment.clock.at(time),
                "people": f"{total:z,.0f} on deck{split}",
                "images": [_data(images.image(series.density[prefix][row])) for prefix in boxes],
            }
        )
    return {
        "backdrop": _element(backdrop, "density", "Map of the density on the deck"),
        "boxes": [[round(100 * share, 3) for share in box] for box in boxes.values()],
        "stops": stops,
        "start": rows.index(densest),
    }


def _data(image: Image.Image) -> str:
    file = io.BytesIO()
    image.save(file, "PNG", transparency=CLEAR, compress_level=4)
    return f"data:image/png;base64,{base64.b64encode(file.getvalue()).decode()}"


def _element(svg: bytes, name: str, description: str) -> Markup:
    """Matplotlib has escaped the text, so angle brackets belong to tags alone."""
    text = re.sub(r"<metadata>.*?</metadata>", "", svg.decode(), flags=re.DOTALL)
    box = re.findall(r'viewBox="[^"]*"', text)[0]
    body = text[text.index(">", text.index("<svg")) + 1 :]

    def renamed(tag: re.Match[str]) -> str:
        return re.sub(r'( id="|href="#|url\(#)', rf"\1{name}-", tag[0])

    body = re.sub(r"<[^>]+>", renamed, body)
    return Markup(f'<svg {box} role="img" aria-label="{escape(description)}">{body}')
