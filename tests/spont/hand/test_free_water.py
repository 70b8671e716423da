"""Water in gaps and in emptied regions, by the hand methods."""

import numpy as np
import pytest
from scipy.optimize import brentq

import spont
from spont.hand.analytic_method import run_analytic
from spont.hand.hand_problem import HandProblem
from spont.hand.spring_method import run_springs
from verification.hand_walls import CLAY, SAND, analytic, pit

approx = pytest.approx
both = pytest.mark.parametrize("method", [run_analytic, run_springs])


def wet_pit(soil, given=None, line=-1, width=40):
    """A propped pit, 5 m deep, whose inside is a region that is given a pore pressure."""
    model = pit(soil, 5, (1,), toe=-11)
    model["ground"] |= {"water": line, "gamma_water": 10}
    model["regions"] = {"inside": {"polygon": [(0, 0), (width, 0), (width, -5), (0, -5)]}}
    model["phases"][0]["pore_pressure"] = {"inside": given} if given else {}
    return model


def active_at(model, level):
    """Give the active pressure behind the wall and in front of it, in the last phase."""
    problem = HandProblem(spont.Model(**model))
    *_, by_section = problem.end_states.values()
    situation = problem.situation(problem.walls[0], by_section[None])
    return [side.active[0] for side in situation.pressures(level + np.array([0.01, -0.01]))]


def test_a_gap_in_undrained_c_holds_the_local_head_on_both_faces():
    model = wet_pit(CLAY | {"c": 60})
    model["phases"][0]["water"] = [(0, -1), (0, -5.5)]
    assert active_at(model, -0.5) == [0, 0]
    assert active_at(model, -6) == approx([50, 5])  # σv − 2 su is below zero
    model["ground"]["layers"][0]["pore_pressure"] = {"head": -3}
    assert active_at(model, -4)[0] == approx(10)


@pytest.mark.parametrize(("soil", "pressure"), [(CLAY, 50), (SAND, (40 + 18) / 3)])
def test_free_water_runs_down_a_gap_only_in_cohesive_soil(soil, pressure):
    model = wet_pit(soil | ({"c": 60} if soil is CLAY else {}))
    model["ground"]["layers"][0]["pore_pressure"] = "dry"
    assert active_at(model, -6)[1] == approx(pressure)


@pytest.mark.parametrize("sense", [1, -1])
def test_a_flood_wall_in_level_clay_has_the_river_in_its_gap(sense):
    model = pit(CLAY | {"gamma": 17}, 0, toe=-6)
    model["plates"]["wall"]["top"] = 4
    model["ground"] |= {"water": 0, "gamma_water": 10}
    model["phases"] = [{"name": "flood", "activate": "wall", "water": [(0, 3.5), (0, 0)][::sense]}]

    def moment(z):  # under the ground, the net pressure is 35 + 10 z − (17 z + 60)
        return 61.25 * (3.5 / 3 + z) - 25 * z**2 / 2 - 7 * z**3 / 6

    assert active_at(model, -1)[0] == approx(45)
    assert analytic(model).required_toe == approx(-1.2 * brentq(moment, 1, 9), rel=1e-3)
    largest = moment(brentq(lambda z: 61.25 - 25 * z - 3.5 * z**2, 0, 9))
    wall = analytic(model).plates["wall"]
    assert max(wall.M, key=abs) == approx(-sense * largest, rel=1e-3)
    # Springs can mobilise no more than the limit pressures.
    assert -sense * max(run_springs(spont.Model(**model))[-1].plates["wall"].M, key=abs) > (
        0.999 * largest
    )


@pytest.mark.parametrize(
    ("given", "depth"),
    [(None, 4), ("water-line", 4), ("dry", 0), ({"head": -3}, 2), ({"head": 0}, 5)],
)
def test_an_emptied_region_sets_the_water_on_the_wall_and_on_the_floor(given, depth):
    model = wet_pit(CLAY, given)
    assert active_at(model, -4.5)[1] == approx(10 * max(depth - 0.5, 0))
    model["materials"]["sand"] = SAND
    model["ground"]["layers"].append({"material": "sand", "top": -13})
    model["hand"] = {"Ncb": 6}
    found = analytic(model).stability
    assert found.uplift == approx((18 * 8 + 10 * depth) / 120)
    assert found.heave_given_Ncb == approx(6 * 30 / (90 - 10 * depth))


@pytest.mark.parametrize(("head", "pressure"), [(-3, 15), (3, 35)])
def test_a_region_that_is_dug_later_keeps_only_a_lower_head(head, pressure):
    model = wet_pit(CLAY)
    model["regions"]["inside"]["pore_pressure"] = {"head": head}
    assert active_at(model, -4.5)[1] == approx(pressure)


def test_a_change_to_a_material_leaves_an_emptied_region_dry():
    model = wet_pit(CLAY, "dry")
    model["phases"].append({"name": "later", "pore_pressure": {"soil": "water-line"}})
    assert active_at(model, -4.5)[1] == 0


@pytest.mark.parametrize(("given", "head"), [("dry", 4), ({"head": -3}, 2)])
def test_piping_takes_the_head_down_to_the_water_in_the_region(given, head):
    phase = analytic(wet_pit(SAND, given))
    assert phase.stability.piping == approx(1 / (head / 12))
    assert any("still follows that line" in note for note in phase.notes)


def test_a_slip_circle_has_no_help_from_water_in_a_dry_region():
    without_water = pit(CLAY, 5, (1,), toe=-11)
    dry, full = (analytic(wet_pit(CLAY, given, 0)).slip_circle.factor for given in ("dry", None))
    assert dry == approx(analytic(without_water).slip_circle.factor)
    assert full == approx(dry * 18 / (18 - 10), rel=0.02)


@both
def test_a_region_that_dries_only_a_part_of_the_pit_is_refused(method):
    phase = method(spont.Model(**wet_pit(CLAY, "dry", width=10)))[-1]
    assert phase.status == "not-applicable"
    assert "more than one level" in phase.warnings[0]
