"""Draws a chart on a canvas, in strokes, polygons, images and lines of text."""

import numpy as np
import shapely

from footbridge.arrays import Floats
from footbridge.report.charts import legends
from footbridge.report.charts.canvas import Anchor, Canvas, shaded
from footbridge.report.charts.chart import WIDTH
from footbridge.report.charts.colours import INK, MUTED, RULE, WHITE
from footbridge.report.charts.layout import GAP, PAD, TICK, Frame, Layout
from footbridge.report.charts.lettering import LEADING, SIZE, TITLE_SIZE, height_of, width_of
from footbridge.report.charts.marks import Area, Arrow, Line, Mark, Note, Raster, Symbol

UNSEEN = 0.03  # points: a line may lose the corners that stand out less
SQUARE = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
CIRCLE = np.exp(2j * np.pi * np.arange(33) / 32).view(float).reshape(-1, 2)


def paint(layout: Layout, canvas: Canvas) -> None:
    """Every panel, and the legend below them."""
    for frame in layout.frames:
        _panel(canvas, frame)
    _legend(canvas, layout.legend, (WIDTH - layout.legend.width) / 2, layout.legend_top)


def _panel(canvas: Canvas, frame: Frame) -> None:
    panel, left, top = frame.panel, frame.left, frame.top
    right, bottom = left + frame.width, top + frame.height
    xs = [frame.on_page(tick, panel.y.low)[0] for tick in frame.x_ticks]
    ys = [frame.on_page(panel.x.low, tick)[1] for tick in frame.y_ticks]

    def rules(xs: list[float], down: tuple, ys: list[float], across: tuple) -> list[Floats]:
        return [np.c_[[x, x], down] for x in xs] + [np.c_[across, [y, y]] for y in ys]

    if panel.grid:
        canvas.stroke(rules(xs, (top, bottom), ys, (left, right)), RULE, 0.5)
    for mark in panel.marks:
        _mark(canvas, frame, mark)
    if scale := panel.key:
        levels = np.arange(scale.ramp.levels, dtype=np.uint8)[None]
        canvas.image(shaded(levels, scale.ramp), (left, top, frame.width, frame.height))
    else:
        canvas.stroke(rules([left], (top, bottom), [bottom], (left, right)), MUTED, 0.6)
    if not (panel.key and panel.x.ticks):
        canvas.stroke(rules(xs, (bottom, bottom + TICK), ys, (left - TICK, left)), MUTED, 0.8)

    if not panel.x.bare:
        for x, text in zip(xs, frame.x_ticks.values(), strict=True):
            _write(canvas, text, x, bottom + TICK + 2 + height_of(text) / 2, MUTED)
        below = frame.numbers_below + GAP + height_of(panel.x.label) / 2
        _write(canvas, panel.x.label, (left + right) / 2, bottom + below)
    if not panel.y.bare:
        for y, text in zip(ys, frame.y_ticks.values(), strict=True):
            _write(canvas, text, left - TICK - GAP, y, MUTED, "end")
        edge, middle, label = left - frame.numbers_left - GAP, (top + bottom) / 2, panel.y.label
        if panel.y.named:
            _write(canvas, label, edge, middle, INK, "end", bold=True)
        else:
            _write(canvas, label, edge - height_of(label) / 2, middle, turned=True)
    above = GAP + height_of(panel.title, TITLE_SIZE) / 2
    _write(canvas, panel.title, left, top - above, INK, "start", size=TITLE_SIZE, bold=True)
    if panel.legend == "above":
        _legend(canvas, frame.legend, right - frame.legend.width, top - frame.legend.height - 2.5)
    else:
        _legend(canvas, frame.legend, right + 2 * PAD, top)


def _mark(canvas: Canvas, frame: Frame, mark: Mark) -> None:
    match mark:
        case Line():
            canvas.stroke(_visible(frame, mark), mark.colour, mark.width, mark.dashes)
        case Area():
            canvas.fill(frame.on_page(mark.x, mark.y), mark.colour, mark.opacity)
        case Raster():
            (left, bottom), (right, top) = frame.on_page(mark.extent[:2], mark.extent[2:])
            image = shaded(mark.scale.levels(mark.values[::-1]), mark.scale.ramp)
            canvas.image(image, (left, top, right - left, bottom - top))
        case Note():
            x, y = frame.on_page(*mark.place) + np.multiply(mark.offset, [1, -1])
            if mark.edge:
                box = (x, y) + SQUARE * [width_of(mark.text, mark.size) / 2 + 1.5, 0.7 * mark.size]
                canvas.fill(box, WHITE)
                canvas.stroke([box[[0, 1, 2, 3, 0]]], mark.edge, 0.6)
            _write(canvas, mark.text, x, y, mark.colour, size=mark.size, turned=mark.turned)
        case Arrow():
            tail, head = frame.on_page(*mark.tail), frame.on_page(*mark.head)
            dx, dy = (head - tail) / (np.linalg.norm(head - tail) or 1)
            barbs = head + np.array([[-3.6, 1.8], [0, 0], [-3.6, -1.8]]) @ [[dx, dy], [-dy, dx]]
            if mark.halo:
                canvas.stroke([np.array([tail, head]), barbs], WHITE, 2.4)
            else:
                canvas.fill(barbs, mark.colour)
            canvas.stroke([np.array([tail, head]), barbs], mark.colour, 1.0)
        case Symbol(shape="ring"):
            for colour, width in ((WHITE, 2.6), (mark.colour, 1.3)):
                canvas.stroke([frame.on_page(*mark.place) + 4.5 * CIRCLE], colour, width)
        case Symbol():
            corners = 4 * np.array([[0, -1], [1, 1], [-1, 1]])
            canvas.fill(frame.on_page(*mark.place) + corners, mark.colour)


def _visible(frame: Frame, line: Line) -> list[Floats]:
    """The pieces of a line that lie in the frame, or on its edge."""
    points = frame.on_page(line.x, line.y)
    known = np.r_[False, np.isfinite(points).all(axis=1), False]
    runs = np.flatnonzero(np.diff(known)).reshape(-1, 2)
    pieces = [shapely.linestrings(points[start:stop]) for start, stop in runs if stop > start + 1]
    whole = shapely.simplify(shapely.MultiLineString(pieces), UNSEEN, preserve_topology=False)
    left, top = frame.left - UNSEEN, frame.top - UNSEEN
    right, bottom = frame.left + frame.width + UNSEEN, frame.top + frame.height + UNSEEN
    inside = shapely.get_parts(shapely.clip_by_rect(whole, left, top, right, bottom))
    return [shapely.get_coordinates(piece) for piece in inside if not piece.is_empty]


def _legend(canvas: Canvas, legend: legends.Legend, left: float, top: float) -> None:
    for entry, x, y in legend.places(left, top):
        if isinstance(entry, Line):
            sample = np.array([[x, y], [x + legends.SAMPLE, y]])
            canvas.stroke([sample], entry.colour, entry.width, entry.dashes)
        else:
            half = np.array([legends.SAMPLE / 2, 0.35 * SIZE])
            canvas.fill((x + half[0], y) + SQUARE * half, entry.colour, entry.opacity)
        _write(canvas, entry.label, x + legends.INDENT, y, INK, "start")


def _write(
    canvas: Canvas,
    text: str,
    x: float,
    y: float,
    colour: str = INK,
    anchor: Anchor = "middle",
    *,
    size: float = SIZE,
    bold: bool = False,
    turned: bool = False,
) -> None:
    """Lines of text, whose middle one passes through (x, y)."""
    lines = text.splitlines()
    for number, line in enumerate(lines):
        down = size * (LEADING * (number - (len(lines) - 1) / 2) + 0.34)  # to the baseline
        place = (x + down, y) if turned else (x, y + down)
        canvas.text(line, place, size, colour, anchor, bold, turned)
