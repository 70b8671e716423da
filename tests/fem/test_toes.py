"""The end of a plate bears on the soil, and never pulls on it."""

import math

import pytest

import spont
from tests.models import CLAY, SAND, WALL, attempt, codes, level_ground, run

SMOOTH = {"interface": {"c": 0, "phi": 0}}
DRY_SAND = SAND | {"c": 0}


def pile(soil, force, size=1.0, limit=False, **plate):
    """5 m long and weightless, with an upward force on its head."""
    phases = [{"name": "pile", "activate": "pile"}, {"name": "load", "activate": "head"}]
    phases[1]["limit_load"] = ["head"] * limit
    model = level_ground(
        soil,
        plates={"pile": WALL | {"toe": -5} | plate},
        loads={"head": {"point": [0, 0], "Fy": force}},
        phases=phases,
        mesh={"size": size},
    )
    model["ground"] |= {"surface": [[-6, 0], [6, 0]], "bottom": -9}
    return model


@pytest.mark.parametrize("toe", [{}, {"toe_width": 0.5}])
def test_nothing_holds_a_smooth_pile_down(toe):
    phase = attempt(pile(DRY_SAND | SMOOTH, 50, **toe))["load"]
    assert (phase.status, phase.collapse.kind) == ("collapsed", "pull-out")
    assert phase.fraction < 0.01 and "'pile' is pulled out" in phase.message


@pytest.mark.parametrize("size", [1.0, 0.4])
def test_a_pile_in_clay_pulls_out_at_its_adhesion_on_any_mesh(size):
    soil = CLAY | {"R_inter": 0.3, "K0": 1}
    limit = run(pile(soil, 30, size, limit=True))["load"].limit_load
    assert 30 * limit.multiplier == pytest.approx(2 * 5 * 0.3 * 30, rel=0.03)
    assert limit.mechanism.members == ["pile"]


def test_a_toes_end_bearing_is_that_of_a_deep_strip_on_any_mesh():
    """Meyerhof (1951) gives Nc = 2 + 2π for a deep strip, and 2 + 3π if no gap opens over it."""
    found = []
    for size in 1.0, 0.4:
        phase = run(pile(CLAY | SMOOTH, -30, size, limit=True, toe_width=0.5))["load"]
        found.append(30 * phase.limit_load.multiplier / (0.5 * CLAY["c"]))
        assert phase.limit_load.mechanism.kind == "sinking"
        assert "toe-without-width" not in codes(phase)
    assert 2 + 2 * math.pi < found[1] < 1.02 * (2 + 3 * math.pi)
    assert found[0] == pytest.approx(found[1], rel=0.02)


def test_a_toe_without_a_width_is_named_when_it_sinks():
    phase = attempt(pile(CLAY | {"R_inter": 0.3}, -300))["load"]
    assert (phase.status, phase.collapse.kind) == ("collapsed", "sinking")
    assert codes(phase)["toe-without-width"].key == "plates.pile.toe_width"


def test_a_toe_that_the_base_holds_down_is_warned_of():
    phase = run(pile(DRY_SAND | SMOOTH, 50, toe=-9))["load"]
    assert "50 kN/m" in codes(phase)["toe-in-tension"].text


@pytest.mark.parametrize(
    ("plate", "cause"),
    [
        ({"toe_width": 0.001}, "must be at least"),
        ({"toe_width": 0.5, "toe": -9}, "fixed base"),
        (
            {"toe_width": 0.5, "x": None, "top": None, "toe": None, "points": [[0, 0], [3, 0]]},
            "points down",
        ),
    ],
)
def test_a_width_that_cannot_act_is_refused(plate, cause):
    with pytest.raises(spont.ModelError, match=rf"plates\.pile\.toe_width: .*{cause}"):
        spont.check(spont.Model(**pile(CLAY, 1, **plate)))
