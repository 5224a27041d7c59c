"""Sétra's and HiVoSS's load: F ψ(f) n'/S per m², for n people on the area S."""

from collections.abc import Iterator
from math import sqrt

from footbridge.assessment.vibration.forces import GUIDE_FORCE
from footbridge.assessment.vibration.guides.resonance import LoadedMode, Resonance, Row, factor
from footbridge.assessment.vibration.response import BUNCHING, DENSE
from footbridge.scenario.guide_keys import GuideKeys

SETRA_DENSITY = {"I": 1.0, "II": 0.8, "III": 0.5}  # people/m²
HIVOSS_DENSITY = {"TC2": 0.2, "TC3": 0.5, "TC4": 1.0, "TC5": 1.5}
TC1_PEOPLE = 15
SECOND_FORCE = {"vertical": 70.0, "lateral": 7.0}  # N, Sétra's second harmonic
PERSON_MASS = 70.0  # kg
HEAVY = 0.05  # HiVoSS counts people's mass beyond this share of the modal mass


def setra_rows(loaded: LoadedMode, density: float, keys: GuideKeys) -> Iterator[Row]:
    """Both harmonics, with people's mass."""
    direction = loaded.mode.direction
    cases = (
        ("first harmonic", GUIDE_FORCE[direction], f"setra_{direction}_psi"),
        ("second harmonic", SECOND_FORCE[direction], f"setra_{direction}_second_psi"),
    )
    for resonance in loaded.resonances(PERSON_MASS * density * loaded.square_area):
        for case, force, curve in cases:
            if psi := factor(keys.curve(curve), resonance.frequency):
                yield _row(loaded, case, resonance, density, force=force, psi=psi)


def counts_in_class_three(row: Row) -> bool:
    """Sétra's class III is checked only in the range of greatest risk."""
    return bool(row["case"] == "first harmonic" and row["psi"] >= 1)


def hivoss_rows(loaded: LoadedMode, density: float, keys: GuideKeys) -> Iterator[Row]:
    """Its ψ holds the second harmonic too."""
    mode, added = loaded.mode, PERSON_MASS * density * loaded.square_area
    force, curve = GUIDE_FORCE[mode.direction], keys.curve(f"hivoss_{mode.direction}_psi")
    for resonance in loaded.resonances(added if added > HEAVY * mode.modal_mass else 0.0):
        if psi := factor(curve, resonance.frequency):
            yield _row(loaded, "crowd", resonance, density, force=force, psi=psi)


def _row(
    loaded: LoadedMode, case: str, resonance: Resonance, density: float, *, force: float, psi: float
) -> Row:
    """n' = 10.8 √(ξn) below 1 person/m², and 1.85 √n from there on."""
    people = density * loaded.area
    in_step = sqrt(people) * (10.8 * sqrt(resonance.damping) if density < DENSE else BUNCHING)
    load = force * psi * in_step / loaded.area
    return loaded.crowd_row(
        case, resonance, load, psi=psi, people=people, equivalent_people=in_step
    )
