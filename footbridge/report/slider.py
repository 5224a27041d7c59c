"""The page's map with a time slider."""

from typing import Any

import numpy as np

from footbridge.assessment.figures import Assessment
from footbridge.assessment.frame_series import evenly
from footbridge.report.charts.as_svg import as_svg, image_address
from footbridge.report.pictures.frame_images import FrameImages

MOST_STOPS = 120  # of the slider
MOST_PIXELS = 60e6  # in all its images, which bounds the page's size


def slider(assessment: Assessment) -> dict[str, Any]:
    """The map and the frames of the time slider, which starts at the densest.

    Its stops are spread over the frames, so none is spent on time that the run jumped over.
    """
    series, images = assessment.series, FrameImages(assessment)
    boxes, densest = images.boxes, series.densest
    pixels = len(boxes) * images.pixels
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
                "images": [
                    image_address(images.image(series.density[prefix][row])) for prefix in boxes
                ],
            }
        )
    return {
        "backdrop": as_svg(images.backdrop, "Map of the density on the deck"),
        "boxes": [[round(100 * share, 3) for share in box] for box in boxes.values()],
        "stops": stops,
        "start": rows.index(densest),
    }
