"""Weights that turn the people in cells into counts and densities."""

import shapely

from footbridge.arrays import Floats
from footbridge.errors import InputError
from footbridge.model.cover import off_deck, shares_within
from footbridge.model.domain import Domain
from footbridge.model.stations import Stations

STRIP_WIDTH = 0.5  # m: δρ compares the central strip with the two along the walls
STRIP_LENGTH = 1.0  # m along the span
MIDSPAN_LENGTH = 2.0  # m, over which the density at mid-span is averaged


def mean_density(domain: Domain, shares: Floats, least: float = 1e-9) -> Floats | None:
    """Weights that give the mean density over `shares` of the cells; None under `least` m²."""
    area = domain.mpi.sum([(shares * domain.subdomain.cells.area[: len(shares)]).sum()])[0]
    return shares / area if area > least else None


def midspan_weights(domain: Domain, stations: Stations) -> Floats:
    """Weights that give the mean density at mid-span."""
    length = domain.potential.length
    half = min(MIDSPAN_LENGTH, length) / 2
    shares = stations.beyond(length / 2 - half) - stations.beyond(length / 2 + half)
    weights = mean_density(domain, shares)
    return shares if weights is None else weights


def contrast_weights(domain: Domain, stations: Stations) -> Floats | None:
    """Weights that give ρ_m − ρ_s at mid-span; None where the deck has no such strips."""
    if stations.chord is None:
        return None
    chord = shapely.LineString(stations.chord)

    def strip(start: float) -> Floats:
        ends = shapely.line_interpolate_point(chord, [max(start, 0), start + STRIP_WIDTH])
        band = shapely.LineString(ends).buffer(STRIP_LENGTH / 2, cap_style="flat")
        return shares_within(domain, band)

    # What an obstacle leaves of a strip would say nothing about the profile.
    least = 0.75 * STRIP_WIDTH * min(STRIP_LENGTH, domain.potential.length)
    middle = mean_density(domain, strip((chord.length - STRIP_WIDTH) / 2), least)
    sides = mean_density(domain, strip(0) + strip(chord.length - STRIP_WIDTH), least)
    return None if middle is None or sides is None else middle - sides


def area_weights(domain: Domain, name: str, ring: Floats) -> Floats:
    """Weights that count the people on the deck within a user's polygon."""
    polygon = shapely.Polygon(ring)
    if not polygon.is_valid:
        raise InputError(
            "this outline crosses itself or has no area. List its corners in order around it.",
            f"areas.{name}",
        )
    shares = shares_within(domain, polygon)
    if not domain.mpi.largest(shares.max(initial=0)) > 1e-9:
        raise off_deck(f"areas.{name}")
    return shares
