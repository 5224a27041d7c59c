"""Where the walking field bends, and how much room there is about it."""

from typing import NamedTuple

import numpy as np

from footbridge.arrays import Floats
from footbridge.kernels.cells import Cells
from footbridge.kernels.rays import MEAN, gaussian_disc
from footbridge.model.domain import LEAST_HALO, Domain
from footbridge.model.perception import ClusterDensities, SectorIntegrals

PASSES = 3  # of a Gaussian that fits in the halo, which together have a deviation of about 1.3 m
FULL_BEND = 0.03  # 1 − |⟨e⟩| where the headings nearby scatter by 14°
# The mean distance to a wall, m: in a corner 3 m wide, and before a gap of 5 m in a hall.
CONFINED, OPEN = 0.9, 1.3


class Bends(NamedTuple):
    """At a rank's own cells, each from 0 to 1. Both are 0 where the way is straight."""

    turn: Floats  # the field bends between walls that are close together
    funnel: Floats  # it bends in open ground, as where a crowd converges on a gap


def find_bends(domain: Domain, cells: Cells, heading: Floats) -> Bends:
    """With ⟨·⟩ the mean over the visible ground nearby, the field bends by (1 − |⟨e⟩|)/0.03.

    That is shared between the two kinds by the mean distance to a wall, ⟨d⟩. Collective.
    """
    owned = len(heading)
    if domain.mpi.max([np.abs(heading[:, 1]).max(initial=0)])[0] < 1e-3:
        return Bends(np.zeros(owned), np.zeros(owned))
    disc = SectorIntegrals(domain, cells, heading, gaussian_disc(LEAST_HALO / 2.5), (MEAN,), 0.25)
    everywhere, people = np.arange(owned, dtype=np.uint32), np.zeros((1, owned))
    clusters = ClusterDensities(domain, people)

    def nearby(values: Floats) -> Floats:
        for _ in range(PASSES):
            people[0] = values * cells.area[:owned]
            values = disc.read(clusters.measure(), everywhere)[:, 0].astype(float)
        return values

    # Ground beyond an exit, or in another stream's entrance region, has no heading and no say.
    walked = np.linalg.norm(heading, axis=1)
    ground = nearby(walked) + 1e-9
    alike = np.hypot(nearby(heading[:, 0]), nearby(heading[:, 1])) / ground
    bend = walked * np.clip((1 - alike) / FULL_BEND, 0, 1)
    room = nearby(walked * domain.wall_distance) / ground
    openness = np.clip((room - CONFINED) / (OPEN - CONFINED), 0, 1)
    return Bends(bend * (1 - openness), bend * openness)
