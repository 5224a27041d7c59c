"""What must hold on any deck."""

import numpy as np
import pytest

from footbridge import InputError
from footbridge.assessment.bulk_figures import bulk_figures

FIGURES = (
    "event_time",
    "peak_on_deck",
    "peak_density",
    "steady_flow",
    "midspan_density",
    "delta_rho",
)
KINKED = np.array([[0, 0], [9, 0], [15, 3], [14, 5.5], [8, 3], [0, 3]], float)
MAST = np.array([[4, 1], [5, 1.2], [4.4, 1.8]])


@pytest.mark.parametrize("mesh", ["aligned", "unstructured"])
@pytest.mark.parametrize("shape", ["straight", "bottleneck", "curved", "shifted"])
def test_decks_clear_with_mass_conserved_at_every_step(extremes, shape, mesh):
    seen = extremes(
        deck={"shape": shape, "length": 30}, crowd={"size": 150}, numerics={"mesh": mesh}
    )
    assert seen.status == "completed"
    assert seen.mass_error < 1e-10
    assert seen.least >= 0


def test_the_summary_would_show_lost_people(event):
    history = event(deck={"length": 5}, crowd={"size": 20}).history
    history["on_deck"][10] -= 0.02
    assert bulk_figures(history, 20)["mass_error"] == pytest.approx(1e-3)


@pytest.mark.parametrize(("turn", "mirror", "shift"), [(2.1, 1, 0), (0, -1, 0), (-0.6, -1, 5.4e6)])
def test_turned_mirrored_and_moved_decks_give_the_same_answer(event, turn, mirror, shift):
    def figures(place, angles):
        deck = {
            "outline": place(KINKED),
            "obstacles": [place(MAST).tolist()],
            "entrance": place(KINKED[[0, 5]]),
            "exit": place(KINKED[[2, 3]]),
        }
        keys = {"crowd": {"size": 60}, "numerics": {"cell_size": 0.35}}
        summary = event(deck=deck, behaviour={"wall_angle": angles}, **keys).summary
        return [summary[name] for name in FIGURES], np.array(summary["peak_density_place"])

    def place(points):
        rotation = np.array([[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]])
        return (points * [1, mirror]) @ rotation + [shift / 10, shift]

    original, peak = figures(np.asarray, [4, 1])
    placed, placed_peak = figures(place, [4, 1][::mirror])
    assert placed == pytest.approx(original, rel=1e-6)
    assert placed_peak == pytest.approx(place(peak), abs=1e-3)


@pytest.mark.parametrize("scheme", ["constant", "linear"])
def test_strong_repulsion_gives_what_a_much_shorter_step_gives(event, scheme):
    def summary(**numerics):
        keys = {"deck": {"length": 8}, "crowd": {"size": 40}, "behaviour": {"repulsion": 1.2}}
        return event(**keys, numerics={"scheme": scheme, **numerics}).summary

    chosen, careful = summary(), summary(time_step=0.015)
    assert chosen["steps"] < careful["steps"] / 3
    for name in ("event_time", "peak_on_deck", "peak_density"):
        assert chosen[name] == pytest.approx(careful[name], rel=0.05)


def test_pausing_at_walls_is_slower_than_sliding(event):
    def time(contact, **behaviour):
        keys = {"wall_contact": contact, **behaviour}
        return event(deck={"length": 10}, crowd={"size": 60}, behaviour=keys).summary["event_time"]

    assert time("pause", wall_angle=0.5) > time("slide", wall_angle=0.5) + 1
    # People who walk along a wall are not pushed into it.
    free = {"wall_angle": 0, "repulsion": 0}
    assert time("pause", **free) == pytest.approx(time("slide", **free))


def test_a_tiny_edge_does_not_shrink_the_time_step(event):
    def step(notch):
        outline = [[0, 0], *notch, [12, 0], [13, 3], [6, 3.5], [0, 3]]
        deck = {"outline": outline, "entrance": [[0, 0], [0, 3]], "exit": [[12, 0], [13, 3]]}
        return event(deck=deck, crowd={"size": 20}).summary["time_step"]

    assert step([[5, 0], [5, 0.001], [8, 0.001], [8, 0.04], [8.04, 0.04], [8.04, 0]]) > 0.85 * step(
        []
    )


def test_people_who_pause_by_a_curving_wall_move_on(event):
    keys = {"crowd": {"size": 40}, "behaviour": {"wall_contact": "pause"}}
    assert event(deck={"shape": "bottleneck", "length": 12}, **keys).summary["completed"]


def test_a_sharp_neck_gets_triangles_rather_than_sheared_cells(event):
    deck = {"shape": "bottleneck", "length": 8, "neck_width": 0.5, "neck_length": 0.5}
    outcome = event(deck=deck, crowd={"size": 20})
    assert (outcome.scenario.numerics.mesh, outcome.summary["completed"]) == ("unstructured", True)
    with pytest.raises(InputError, match="narrows too sharply"):
        event(deck=deck, numerics={"mesh": "aligned"})
