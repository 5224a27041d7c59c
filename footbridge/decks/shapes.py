"""The four built-in decks. Each starts at the origin and heads along x."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from shapely import LineString, Polygon

from footbridge.arrays import Floats
from footbridge.decks.deck import Block, Deck
from footbridge.errors import InputError
from footbridge.scenario.deck_keys import DeckKeys

OWN_KEYS = {
    "neck_width": "bottleneck",
    "neck_length": "bottleneck",
    "turn_angle": "curved",
    "overlap": "shifted",
}
CURVE_POINTS = 401
LEAST_WIDTH = 0.3  # m


def shape_parameters(keys: DeckKeys) -> dict[str, float]:
    """The keys that size a built-in deck, defaults filled in."""
    length, width = keys.length or 100.0, keys.width or 4.0
    defaults = {
        "neck_width": 0.625 * width,
        "neck_length": 0.4 * length,
        "turn_angle": 60.0,
        "overlap": min(8.0, length / 2),
    }
    parameters = {"length": length, "width": width}
    for key, shape in OWN_KEYS.items():
        given = getattr(keys, key)
        if shape == keys.built_in:
            parameters[key] = defaults[key] if given is None else given
        elif given is not None:
            raise InputError(
                f'only a {shape} deck has this key. Remove it, or set deck.shape = "{shape}".',
                f"deck.{key}",
            )
    return parameters


def built_in_deck(keys: DeckKeys) -> Deck:
    """The deck that `keys.shape` names, with `keys.widen` added to each of its widths."""
    build, sizes = BUILDERS[str(keys.built_in)], shape_parameters(keys)
    drawn = build(**sizes)
    if not keys.widen:
        return drawn
    widths = {key: sizes[key] + keys.widen for key in ("width", "neck_width") if key in sizes}
    if (least := min(widths.values())) < LEAST_WIDTH - 1e-9:
        raise InputError(
            f"{keys.widen:g} m leaves no deck to walk on. Give at least "
            f"{keys.widen + LEAST_WIDTH - least:g}.",
            "deck.widen",
        )
    stretch = widths["width"] / sizes["width"] if build is shifted else None
    return replace(build(**sizes | widths), drawn=drawn, stretch=stretch)


def ribbon(left: Floats, right: Floats, length: float) -> Deck:
    """The deck between two parapets, entered where they start."""
    return Deck(
        outline=Polygon(np.vstack([right, left[::-1]])),
        ends=((LineString([right[0], left[0]]),), (LineString([right[-1], left[-1]]),)),
        length=length,
        blocks=(Block(left, right),),
    )


def straight(length: float, width: float) -> Deck:
    """A rectangle."""
    lane = _lane(0, length, 0, width)
    return ribbon(lane.left, lane.right, length)


def bottleneck(length: float, width: float, neck_width: float, neck_length: float) -> Deck:
    """Width b = B − (B − b_neck) cos²(π ξ/ℓ_neck) within ℓ_neck/2 of mid-span, ξ from mid-span."""
    _at_most("neck_length", neck_length, length, "deck.length")
    _at_most("neck_width", neck_width, width, "deck.width")
    along = np.linspace(-0.5, 0.5, CURVE_POINTS)
    x = length / 2 + neck_length * along
    half = (width - (width - neck_width) * np.cos(np.pi * along) ** 2) / 2
    if neck_length < length:
        x, half = np.r_[0, x, length], np.r_[width / 2, half, width / 2]
    return ribbon(np.c_[x, half], np.c_[x, -half], length)


def curved(length: float, width: float, turn_angle: float) -> Deck:
    """A circular arc."""
    if abs(turn_angle) < 1e-3:
        return straight(length, width)
    sharpest = math.degrees(length / width)
    _at_most("turn_angle", abs(turn_angle), sharpest, "the turn whose radius is the deck's width")
    heading = np.linspace(0, math.radians(turn_angle), CURVE_POINTS)
    centre = length / heading[-1] * np.c_[np.sin(heading), 1 - np.cos(heading)]
    to_left = width / 2 * np.c_[-np.sin(heading), np.cos(heading)]
    return ribbon(centre + to_left, centre - to_left, length)


def shifted(length: float, width: float, overlap: float) -> Deck:
    """Two lanes, the second one width to the left, side by side for `overlap` at mid-span."""
    _at_most("overlap", overlap, 0.9 * length, "nine tenths of deck.length")
    start, end, low = (length - overlap) / 2, (length + overlap) / 2, -width / 2
    middle, high = low + width, low + 2 * width
    right = [(0, low), (end, low), (end, middle), (length, middle)]
    left = [(0, middle), (start, middle), (start, high), (length, high)]
    return Deck(
        outline=Polygon(right + left[::-1]),
        ends=((LineString([right[0], left[0]]),), (LineString([right[-1], left[-1]]),)),
        length=length,
        blocks=(
            _lane(0, start, 0, width),
            _lane(start, end, 0, width),
            _lane(start, end, width, width),
            _lane(end, length, width, width),
        ),
    )


def _lane(start: float, end: float, middle: float, width: float) -> Block:
    centre = np.array([[start, middle], [end, middle]], dtype=float)
    to_left = np.array([0, width / 2])
    return Block(centre + to_left, centre - to_left)


def _at_most(key: str, value: float, limit: float, why: str) -> None:
    if value > limit:
        raise InputError(f"{value:g} is too large. Give at most {limit:g}, {why}.", f"deck.{key}")


BUILDERS: dict[str, Callable[..., Deck]] = {
    "straight": straight,
    "bottleneck": bottleneck,
    "curved": curved,
    "shifted": shifted,
}
