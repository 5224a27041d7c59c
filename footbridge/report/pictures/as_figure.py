"""A chart as a Matplotlib figure, with real axes, lines and images for the user to change."""

from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MaxNLocator

from footbridge.report.charts.chart import WIDTH, Chart, Panel
from footbridge.report.charts.colours import WHITE, Scale
from footbridge.report.charts.layout import TICK, Frame, Layout
from footbridge.report.charts.legends import Legend
from footbridge.report.charts.lettering import STEPS, intervals
from footbridge.report.charts.marks import Area, Arrow, Line, Mark, Note, Raster, Symbol
from footbridge.report.pictures.style import Picture, colour_map, house_style

LEGEND: dict[str, Any] = {
    "borderaxespad": 0,
    "borderpad": 0.2,
    "columnspacing": 1.2,
    "labelspacing": 0.3,
}


@house_style()
def as_figure(chart: Chart) -> Picture:
    """Laid out as in the report. Panels above each other with the same axis share it."""
    layout = Layout(chart)
    figure = Picture(figsize=(WIDTH / 72, layout.height / 72))
    drawn: dict[int, Artist] = {}  # by the id of a mark
    images: dict[Scale, ScalarMappable] = {}
    shared: dict[tuple[Any, ...], Axes] = {}
    places = [(frame, figure.add_axes(_share_of(layout, frame))) for frame in layout.frames]
    for frame, axes in places:
        for mark in frame.panel.marks:
            drawn[id(mark)] = draw_mark(axes, mark)
            if isinstance(mark, Raster):
                axes.images[-1].set_norm(images.setdefault(mark.scale, axes.images[-1]).norm)
    for frame, axes in places:
        panel, x = frame.panel, frame.panel.x
        if panel.key:
            bar = figure.colorbar(images[panel.key], cax=axes, orientation="horizontal")
            bar.outline.set_visible(False)
            axes.tick_params(length=0 if x.ticks else TICK)
        elif (first := shared.setdefault((frame.left, x.low, x.high, x.label), axes)) is not axes:
            axes.sharex(first)
        frame_axes(axes, panel)
        _ticks(axes, frame)
        if panel.legend == "above":
            axes.legend(**_entries(frame.legend, drawn), loc="lower right", bbox_to_anchor=(1, 1))
        elif panel.legend == "right":
            axes.legend(**_entries(frame.legend, drawn), loc="upper left", bbox_to_anchor=(1.01, 1))
    if chart.legend:
        figure.legend(**_entries(layout.legend, drawn), loc="lower center")
    return figure


def frame_axes(axes: Axes, panel: Panel) -> None:
    """Give the axes the panel's limits, shape, title and labels."""
    x, y = panel.x, panel.y
    axes.set(xlim=(x.low, x.high), ylim=(y.low, y.high), title=panel.title)
    axes.set_xlabel(x.label * (not x.bare))
    named: dict[str, Any] = {"rotation": 0, "ha": "right", "va": "center", "weight": "bold"}
    axes.set_ylabel(y.label * (not y.bare), **(named if y.named else {}))
    axes.set_aspect(panel.aspect or "auto")
    axes.grid(panel.grid)


def draw_mark(axes: Axes, mark: Mark) -> Artist:
    """One mark, on any axes."""
    look: dict[str, Any]
    match mark:
        case Line():
            look = {"lw": mark.width, "ls": (0, mark.dashes) if mark.dashes else "-"}
            return axes.plot(mark.x, mark.y, color=mark.colour, label=mark.label, **look)[0]
        case Area():
            look = {"alpha": mark.opacity, "lw": 0, "label": mark.label}
            return axes.fill(mark.x, mark.y, color=mark.colour, **look)[0]
        case Raster():
            return axes.imshow(
                mark.values,
                cmap=colour_map(mark.scale.ramp),
                norm=Normalize(mark.scale.low, mark.scale.high),
                extent=mark.extent,
                origin="lower",
                interpolation="nearest",
                interpolation_stage="data",
            )
        case Note():
            box = {"boxstyle": "square,pad=0.2", "fc": WHITE, "ec": mark.edge, "lw": 0.6}
            look = {"size": mark.size, "color": mark.colour, "rotation": 90 * mark.turned}
            look |= {"ha": "center", "va": "center", "bbox": box if mark.edge else None}
            look |= {"textcoords": "offset points", "annotation_clip": False, "in_layout": False}
            return axes.annotate(mark.text, mark.place, mark.offset, **look)
        case Arrow():
            look = {"arrowstyle": "-|>", "color": mark.colour, "shrinkA": 0, "shrinkB": 0}
            if mark.halo:
                halo = withStroke(linewidth=2.4, foreground=WHITE)
                look |= {"arrowstyle": "->", "path_effects": [halo]}
            return axes.annotate("", mark.head, mark.tail, arrowprops=look)
        case Symbol(shape="ring"):
            look = {"ms": 9, "mfc": "none", "clip_on": False}
            axes.plot(*mark.place, "o", color=WHITE, mew=2.6, **look)
            return axes.plot(*mark.place, "o", color=mark.colour, mew=1.3, **look)[0]
    return axes.plot(*mark.place, "^", color=mark.colour, ms=7, clip_on=False)[0]


def _share_of(layout: Layout, frame: Frame) -> tuple[float, float, float, float]:
    bottom = 1 - (frame.top + frame.height) / layout.height
    return frame.left / WIDTH, bottom, frame.width / WIDTH, frame.height / layout.height


def _ticks(axes: Axes, frame: Frame) -> None:
    """Round ones follow the limits, if the user changes those."""
    x, y = frame.panel.x, frame.panel.y
    for own, axis, length in ((axes.xaxis, x, frame.width), (axes.yaxis, y, frame.height)):
        if axis.ticks is None:
            own.set_major_locator(MaxNLocator(intervals(axis, length, axis is x), steps=STEPS))
        else:
            own.set_ticks(list(axis.ticks), list(axis.ticks.values()))
    axes.tick_params(labelbottom=not x.bare, labelleft=not y.bare)


def _entries(legend: Legend, drawn: dict[int, Artist]) -> dict[str, Any]:
    handles = [drawn[id(entry)] for entry in legend.entries]
    return LEGEND | {"handles": handles, "ncols": len(legend.columns)}
