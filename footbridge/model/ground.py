"""The zones of a deck, cell by cell."""

from dataclasses import dataclass

import numpy as np
import shapely

from footbridge.arrays import Flags, Floats
from footbridge.decks.zones import Zone
from footbridge.model.cover import shares_within
from footbridge.model.domain import Domain
from footbridge.model.stations import Stations


@dataclass(frozen=True)
class Patch:
    """A zone on a rank's own cells."""

    zone: Zone
    share: Floats  # of each cell that lies in it
    upwards: Floats  # (cells, 2) the unit direction of ascent; zero off a slope


class Ground:
    """What lies underfoot."""

    def __init__(self, domain: Domain, stations: Stations):
        patches = [_placed(domain, stations, zone) for zone in domain.facts.zones]
        self.slopes = [patch for patch in patches if patch.zone.kind != "standing"]
        self.stands = {p.zone.name: p.share for p in patches if p.zone.kind == "standing"}
        stairs = [patch.share for patch in self.slopes if patch.zone.kind == "stair"]
        self.has_stairs = bool(stairs)
        covered = sum(stairs, np.zeros(domain.subdomain.owned))
        self.stair: Flags = covered > 0.5
        # Even a stair of one step, which fills no cell, bars those who keep off stairs.
        self.stepped: Flags = covered > 0.05


def station_at(domain: Domain, stations: Stations, point: Floats, along: float) -> float:
    """The station of a point that lies `along` m along the centreline, which tells its storey.

    The two differ where the deck has corners, since stations follow the shorter way round them.
    """
    cells, deck, mpi = domain.subdomain.cells, domain.deck, domain.mpi
    station, offset = stations.station[deck], point - cells.centre[deck]
    reach = 1.5 * domain.cell_diagonal[deck]
    weight = np.maximum(1 - np.hypot(*offset.T) / reach, 0)
    off = np.abs(station - along)
    least = -mpi.largest(-off[weight > 0].min(initial=np.inf))
    weight *= off < least + 2 * reach
    onward = domain.potential.gradients[0]
    depth = np.ptp(np.einsum("ckx,cx->ck", cells.corners[deck], onward), axis=1)
    ahead = stations.extent[deck] * (offset * onward).sum(axis=1) / np.maximum(depth, 1e-300)
    total, weighted = mpi.sum([weight.sum(), weight @ (station + ahead)])
    # Rounded, so that all rank counts agree. The point may lie within an obstacle.
    return round(float(weighted / total), 3) if total else along


def _placed(domain: Domain, stations: Stations, zone: Zone) -> Patch:
    centre = domain.subdomain.cells.centre[: domain.subdomain.owned]
    upwards = np.zeros_like(centre)
    if zone.along is not None:
        assert zone.ascent is not None
        tips = zip(zone.ascent[[0, -1]], zone.along, strict=True)
        foot, head = (station_at(domain, stations, *tip) for tip in tips)
        share = domain.on_deck(np.abs(stations.beyond(foot) - stations.beyond(head))[domain.deck])
        upwards = np.sign(head - foot) * domain.on_deck(domain.potential.gradients[0])
    else:
        share = shares_within(domain, zone.ground)
        if zone.ascent is not None and (within := share > 0).any():
            pieces = np.stack([zone.ascent[:-1], zone.ascent[1:]], axis=1)
            tree = shapely.STRtree(shapely.linestrings(pieces))
            nearest = tree.nearest(shapely.points(centre[within]))
            upwards[within] = np.diff(zone.ascent, axis=0)[nearest]
    size = np.linalg.norm(upwards, axis=1, keepdims=True)
    return Patch(zone, share.clip(0, 1), upwards / np.maximum(size, 1e-300))
