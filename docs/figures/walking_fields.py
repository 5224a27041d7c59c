"""The desired velocity on the three decks, and its angle β to the parapets across three chords."""

import numpy as np
import shapely

import footbridge
from footbridge.report.pictures import style
from footbridge.report.pictures.deck_map import draw_outline
from footbridge.report.pictures.view import legible_view

ANGLE, WIDTH, LENGTH, TURN = 5.0, 4.0, 100.0, np.radians(60)
SHAPES = ("bottleneck", "curved", "shifted")
CHORDS = {"c1": 15.0, "c2": 50.0, "c3": 85.0}  # m along the deck


def fields():
    """The picture, and the largest departure of β from a straight deck's on each chord."""
    keys = {"behaviour.wall_angle": ANGLE, "crowd.size": 1}
    runs = footbridge.sweep("straight", {"deck.shape": SHAPES}, changes=keys)
    figure = style.new_figure(7.4)
    panels = figure.subplots(3, 2, width_ratios=[2.5, 1])
    rows = [["deck", *(f"{name}, at {station:g} m" for name, station in CHORDS.items())]]
    for case, (shape, (plan, across)) in enumerate(zip(SHAPES, panels, strict=True), 1):
        result = runs.result(case)
        view = legible_view(result.deck)
        draw_outline(plan, result.deck, view)
        _draw_arrows(plan, result, view)
        plan.set_title(shape)
        rows.append([shape])
        for index, (name, station) in enumerate(CHORDS.items()):
            ends, share, beta = _across(result, *_axis(shape, station))
            plan.plot(*view.project(ends).T, color=style.SERIES[index], linewidth=2)
            across.plot(share, beta, label=name, **style.line_look(index))
            rows[-1].append(f"{np.abs(beta - _straight(share)).max():.2f}°")
        share = np.linspace(0, 1)
        across.plot(share, _straight(share), color=style.MUTED, linewidth=0.7, label="straight")
        across.set(xlabel="From the right parapet to the left", ylabel="β (°, to the left)")
    panels[0, 1].legend()
    return figure, rows


def _straight(share):
    return np.degrees(np.arctan(np.tan(np.radians(ANGLE)) * (1 - 2 * share)))


def _axis(shape, station):
    """A point of the chord, and the deck's direction there."""
    if shape != "curved":
        return np.array([station, 0.0]), 0.0
    heading = TURN * station / LENGTH
    return LENGTH / TURN * np.array([np.sin(heading), 1 - np.cos(heading)]), heading


def _across(result, point, heading):
    """The chord's ends, and at its cells the share of its length and β.

    β is the field's direction less the parapets', which is interpolated across the chord.
    """
    deck = result.deck
    along = np.array([np.cos(heading), np.sin(heading)])
    left = np.array([-along[1], along[0]])
    outline = shapely.Polygon(max(deck.outline, key=len))

    def chord(offset):
        line = shapely.LineString(point + offset * along + np.outer([-3, 3], WIDTH * left))
        ends = shapely.get_coordinates(outline.intersection(line))
        return ends[np.argsort(ends @ left)][[0, -1]]

    def angle(vectors):
        return np.degrees(np.arctan2(vectors @ left, vectors @ along))

    ends, walls = chord(0), angle(chord(0.5) - chord(-0.5))
    # The cells on both sides of the chord, so that their mean lies on it.
    probes = np.linspace(*ends, 200)[2:-2]
    pairs = [
        [np.linalg.norm(deck.centre - p - side * along, axis=1).argmin() for side in (-0.1, 0.1)]
        for p in probes
    ]
    cells = np.unique(pairs, axis=0)
    share = (deck.centre[cells].mean(axis=1) - ends[0]) @ left / np.ptp(ends @ left)
    beta = angle(result.field("direction")[cells].mean(axis=1)) - np.interp(share, [0, 1], walls)
    return ends, np.sort(share), beta[np.argsort(share)]


def _draw_arrows(axes, result, view):
    deck = result.deck
    places = view.project(deck.centre)
    ahead = view.project(deck.centre + result.field("direction")) - places
    boxes = np.floor(places / [3.5, 1.0])
    nearest = np.argsort(np.linalg.norm(places / [3.5, 1.0] - boxes - 0.4, axis=1))
    nearest = nearest[deck.on_deck[nearest]]
    chosen = nearest[np.unique(boxes[nearest], axis=0, return_index=True)[1]]
    look = {"angles": "xy", "pivot": "mid", "scale": 48, "width": 0.002, "color": style.MUTED}
    axes.quiver(*places[chosen].T, *ahead[chosen].T, **look)
