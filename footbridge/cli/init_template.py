"""A scenario file in which every key is explained."""

import textwrap
from dataclasses import dataclass, field
from typing import Any

import tomli_w

from footbridge.scenario import Scenario
from footbridge.scenario.count_keys import CountKeys
from footbridge.scenario.deck_keys import SOURCES, USES, DeckKeys
from footbridge.scenario.messages import tables
from footbridge.scenario.stream_keys import StreamKeys

HEADING = """\
# A crowd event. Units are SI, angles in degrees; paths start from this file's folder.
# To set a key, remove the # before it. Every key has a default: the value shown, unless its
# comment ends by giving another after a semicolon.
"""
# Plausible values for keys whose defaults are worked out from the rest of the scenario.
EXAMPLES: dict[str, Any] = {
    "deck.length": 100,
    "deck.width": 4,
    "deck.widths": {"steps": 2.5, "footway": 3},
    "deck.widen": 0.5,
    "deck.neck_width": 2.5,
    "deck.neck_length": 40,
    "deck.turn_angle": 60,
    "deck.overlap": 8,
    "deck.entrance": [[0, -2], [0, 2]],
    "deck.exit": [[100, -2], [100, 2]],
    "deck.obstacles": [[[50, 0], [51, 0], [51, 1], [50, 1]]],
    "deck.heights": [],
    "deck.units": "m",
    "deck.layers": ["deck"],
    "deck.max_gap": 0.05,
    "deck.entrance_region": "entrance",
    "crowd.size": 1500,
    "crowd.speed": 1.34,
    "crowd.arrivals": 3.3,
    "crowd.start": "21:45",
    "counterflow.start": "21:55",
    "counterflow.size": 300,
    "counterflow.speed": 1.34,
    "counterflow.arrivals": 1,
    "behaviour.repulsion": 0.059,
    "behaviour.repulsion_star": 5e-4,
    "behaviour.kladek_gamma": 1.913,
    "behaviour.jam_density": 5.4,
    "behaviour.wall_angle": 0,
    "behaviour.capacities": "design",
    "behaviour.sidestep": 0.3,
    "behaviour.press": 0.3,
    "behaviour.turning_loss": 0.1,
    "behaviour.funnel_gain": 1,
    "behaviour.gap_gain": 1.25,
    "behaviour.two_way_share": 0.8,
    "behaviour.choice": True,
    "entrance.capacity_density": 2.5,
    "entrance.fade_fraction": 0,
    "entrance.rate": 24,
    "exit.capacity": 3,
    "numerics.cell_size": 0.25,
    "numerics.grading": False,
    "numerics.quartering": False,
    "numerics.skip": "nothing",
    "numerics.cell_aspect": 1,
    "numerics.mesh": "unstructured",
    "numerics.scheme": "linear",
    "numerics.max_time": 3600,
    "numerics.time_step": 0.1,
    "output.frame_interval": 5,
    "report.title": "Opening day",
    "criteria.level_of_service": "D",
    "criteria.worse_for": 60,
    "criteria.density": 2,
    "criteria.wait": 120,
    "criteria.clearance_time": 1200,
    "criteria.vertical_acceleration": 0.7,
    "criteria.lateral_acceleration": 0.2,
    "criteria.lock_in": 1,
    "structure.spans": [30, 40, 30],
    "structure.start": 0,
}
COUNTS = (
    'For part of an export, give a table such as { file = "export.csv", column = "North", from = '
    '"2025-06-21 16:00", to = "19:00" }. Its keys are '
    + ", ".join(info.alias or name for name, info in CountKeys.model_fields.items())
    + "."
)
ENDS = "Named ends. A table limits one: { capacity = 2, signal = { cycle = 90, green = 30 } }."
STREAMS = (
    "Who goes where: a table for each stream. A [crowd] beside them, even an empty one, adds its "
    "own people."
)
ZONES = 'Stairs, ramps and standing people that the plan does not show: kind = "stair", and so on.'
SAMPLES = {
    "ends": ["[ends]", "west = [[0, -2], [0, 2]]", "east = [[100, -2], [100, 2]]"],
    "streams": ["[streams.train]", 'from = "west"', 'to = "east"', "size = 400"],
    "zones": [
        "[zones.spectators]",
        "outline = [[40, 1], [60, 1], [60, 2], [40, 2]]",
        'kind = "standing"',
        "density = 3",
    ],
}
FREE_TABLES = {
    "lines": "midspan = [[50, -2], [50, 2]]",
    "areas": "middle = [[48, -2], [52, -2], [52, 2], [48, 2]]",
}


@dataclass
class Draft:
    """What a new scenario sets for its plan."""

    deck: dict[str, Any] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)  # on the plan
    tables: dict[str, list[str]] = field(default_factory=dict)  # lines of TOML, by table
    to_mend: str = ""  # the table that keeps it from running


def commented_scenario(draft: Draft) -> str:
    """TOML that sets what the `draft` does, and the measured speed law."""
    deck, remarks = draft.deck, draft.remarks
    kind, lines = DeckKeys(**deck).kind, [HEADING]
    for name, table in tables().items():
        if name == "crowd":
            lines += _journeys(draft)
        # An empty [counterflow] would send a second crowd.
        optional = Scenario.model_fields[name].default is None
        optional |= name == "crowd" and "streams" in draft.tables
        about = "A second crowd, from exit to entrance." if name == "counterflow" else table.__doc__
        lines += [*_comment(str(about).split("\n\n")[0]), f"{'# ' * optional}[{name}]"]
        if name == "deck":
            lines += [f"{key} = {_toml(value)}" for key, value in deck.items()]
            lines += [line for remark in remarks for line in _comment(remark)]
        for key, info in table.model_fields.items():
            if name == "deck" and (key in SOURCES or key in deck or kind not in USES[key]):
                continue
            worked_out = info.is_required() or info.default is None or key in table.by_law
            value = EXAMPLES.get(f"{name}.{key}") if worked_out else info.default
            setting = f"# {key} = {'...' if value is None else _toml(value)}"
            if key == "speed_law":
                setting = f'{key} = "juelich"'
            lines.append(f"{setting:<31} # {info.description}")
            if (name, key) == ("crowd", "arrivals"):
                lines += _comment(COUNTS)
        lines.append("")
    for name, sample in FREE_TABLES.items():
        about = str(Scenario.model_fields[name].description)
        lines += [*_comment(about), f"[{name}]", f"# {sample}", ""]
    return "\n".join(lines)


def _journeys(draft: Draft) -> list[str]:
    """[ends], a stream and the zones: set if the draft has them, and else as comments."""
    ends, stream, zones = (draft.tables.get(name) for name in ("ends", "streams", "zones"))
    lines = _comment(ENDS) + (["[ends]", *ends] if ends else _off(SAMPLES["ends"])) + [""]
    lines += _comment(STREAMS)
    if stream:
        about = {
            info.alias or key: info.description for key, info in StreamKeys.model_fields.items()
        }
        lines.append("[streams.main]")
        for setting in (*stream, "# arrivals = 1.5", "# speed = 1.34", "# stairs = false"):
            lines.append(f"{setting:<31} # {about[setting.removeprefix('# ').split()[0]]}")
    else:
        lines += _off(SAMPLES["streams"])
    return [*lines, "", *_comment(ZONES), *(zones or _off(SAMPLES["zones"])), ""]


def _off(lines: list[str]) -> list[str]:
    return [f"#   {line}" for line in lines]


def _toml(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_toml, value))}]"
    if isinstance(value, dict):
        return f"{{ {', '.join(f'{key} = {_toml(item)}' for key, item in value.items())} }}"
    return tomli_w.dumps({"key": value}).removeprefix("key = ").strip()


def _comment(text: str) -> list[str]:
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    return [f"# {line}" for line in textwrap.wrap(printable, 98, break_long_words=False)]
