"""Water, drainage and changes of soil, against one-dimensional closed forms."""

import math

import numpy as np
import pytest

import spont
from tests.models import (
    CLAY,
    ELASTIC,
    SAND,
    attempt,
    constrained_modulus,
    dig,
    level_ground,
    pit,
    run,
)

MODULUS = constrained_modulus(ELASTIC)
POINTS = {"top": [-5, 0], "deep": [-5, -10]}


def loaded(soil, *later, **tables):
    phases = [{"name": "load", "activate": ["load"]}, *later]
    loads = {"load": {"x": [-20, 10], "q": 50}}
    return level_ground(soil, loads=loads, points=POINTS, phases=phases, **tables)


def test_gravity_settles_the_ground_but_the_next_phase_starts_from_zero():
    results = run(loaded(ELASTIC, initial={"method": "gravity"}))
    assert results["initial"].points["top"].uy == pytest.approx(-18 * 15**2 / 2 / MODULUS)
    assert results["load"].points["top"].uy == pytest.approx(-50 * 15 / MODULUS)
    assert any("K0 has no effect" in warning for warning in results.warnings)


@pytest.mark.parametrize("y_ref", [None, -5])
def test_stiffness_grows_below_the_reference_level(y_ref):
    model = loaded(ELASTIC | {"E_inc": 2e3, "y_ref": y_ref})
    model["ground"]["layers"].append(
        {"material": "soil", "top": -5} if y_ref else {"material": "soil", "top": -20}
    )
    constant, ratio = -(y_ref or 0), MODULUS / 20e3
    growing = math.log(1 + 2e3 * (15 - constant) / 20e3) / (2e3 * ratio)
    settlement = 50 * (constant / MODULUS + growing)
    assert run(model)["load"].points["top"].uy == pytest.approx(-settlement, rel=1e-5)


def test_lowering_the_water_settles_the_ground():
    model = level_ground(ELASTIC | {"gamma_sat": 20}, -1, points=POINTS)
    model["phases"] = [{"name": "pump", "water": -4}]
    points = run(model)["pump"].points
    gain = 9.81 - 2  # for each metre of soil that drains
    assert points["top"].uy == pytest.approx(-gain * (3**2 / 2 + 3 * 11) / MODULUS)
    assert points["deep"].pore_pressure == pytest.approx(6 * 9.81)


def test_deeper_free_water_changes_no_effective_stress():
    model = level_ground(SAND, 4, phases=[{"name": "flood", "water": 9}])
    model["ground"]["surface"] = [[-20, 3], [-9, 3], [-1, 0], [10, 0]]
    assert run(model)["flood"].displacement_max < 1e-9


def test_undrained_soil_puts_a_load_on_its_water_until_it_is_made_drained():
    model = loaded(
        ELASTIC | {"drainage": "undrained-a"}, {"name": "drain", "materials": {"soil": "drained"}}
    )
    model["materials"]["drained"] = ELASTIC
    results = run(model)
    G = 20e3 / 2.6
    undrained_modulus = 2 * G * (1 - 0.495) / (1 - 2 * 0.495)
    deep = results["load"].points["deep"]
    assert deep.excess_pore_pressure == pytest.approx(50 * (1 - MODULUS / undrained_modulus))
    assert results["load"].points["top"].uy == pytest.approx(-50 * 15 / undrained_modulus)
    assert results["drain"].points["deep"].excess_pore_pressure == 0
    assert results["drain"].points["top"].uy == pytest.approx(-50 * 15 / MODULUS)


def test_soil_that_turns_to_concrete_keeps_its_total_stress():
    block = {"polygon": [[-3, -2], [0, -2], [0, -7], [-3, -7]]}
    model = pit(ELASTIC, {"name": "cast", "materials": {"block": "concrete"}}, water=-1)
    model["materials"]["concrete"] = ELASTIC | {"drainage": "non-porous", "E": 3e7}
    results = run(model | {"regions": {"block": block}, "points": {"in": [-1, -5]}})
    assert results["cast"].displacement_max < 1e-10
    assert results["wall"].points["in"].pore_pressure == pytest.approx(4 * 9.81)
    assert results["cast"].points["in"].pore_pressure == 0


def test_fill_loads_the_ground_and_removing_it_unloads_it():
    fill = {"polygon": [[-20, 0], [10, 0], [10, 2], [-20, 2]], "material": "soil", "active": False}
    phases = [{"name": "fill", "activate": ["fill"]}, {"name": "clear", "deactivate": ["fill"]}]
    points = POINTS | {"crest": [0, 2]}
    results = run(level_ground(ELASTIC, regions={"fill": fill}, phases=phases, points=points))
    assert results["fill"].points["top"].uy == pytest.approx(-18 * 2 * 15 / MODULUS)
    assert results["clear"].points["top"].uy == pytest.approx(0, abs=1e-10)
    assert ["crest" in phase.points for phase in results.phases] == [False, True, False]


def test_one_phase_can_dig_soil_out_and_put_other_soil_back():
    top = {"polygon": [[-20, 0], [10, 0], [10, -2], [-20, -2]]}
    swap = {
        "excavate": {"x": [-20, 10], "level": -2},
        "activate": ["top"],
        "materials": {"top": "light"},
    }
    model = level_ground(
        ELASTIC, regions={"top": top}, points=POINTS, phases=[{"name": "swap", **swap}]
    )
    model["materials"]["light"] = ELASTIC | {"gamma": 5}
    assert run(model)["swap"].points["deep"].uy == pytest.approx(13 * 2 * 5 / MODULUS)


def test_a_surface_load_acts_per_horizontal_metre():
    model = loaded(ELASTIC | {"gamma": 0})
    model["ground"]["surface"] = [[-20, 5], [-12, 5], [-12, 4], [-8, 0], [10, 0]]
    assert run(model)["load"].boundary_reaction.Fy == pytest.approx(50 * 30)


def test_free_water_bends_a_wall_that_stands_in_it():
    model = pit(ELASTIC, wall={"top": 3})
    model["phases"].append({"name": "flood", "water": [[-20, 3], [0, 3], [0, 1], [10, 1]]})
    wall = run(model)["flood"].plates["wall"]
    assert np.interp(0, wall.y, wall.M) == pytest.approx(-9.81 * (3**3 - 1) / 6, rel=1e-3)


@pytest.mark.parametrize("soil", [CLAY, CLAY | {"drainage": "undrained-b", "nu": 0.3}])
def test_a_gap_behind_a_cantilever_is_dry_unless_it_is_to_fill_with_water(soil):
    def moment(water_gap):
        wall = run(pit(soil | {"c": 60}, dig(-2.5), wall={"water_gap": water_gap}))["dig"].plates[
            "wall"
        ]
        return np.interp(-2.5, wall.y, wall.M)

    assert moment(True) == pytest.approx(-9.81 * 2.5**3 / 6, rel=0.01)
    assert -0.2 * 9.81 * 2.5**3 / 6 < moment(False) < 0.05


def test_a_pit_below_the_water_line_is_said_to_be_flooded():
    assert "full of water" in run(pit(ELASTIC, dig(-3), water=-1)).warnings[0]


def test_a_k0_outside_the_strength_is_brought_within_it():
    initial = run(level_ground(SAND | {"c": 0, "K0": 0.1}))["initial"]
    lateral, vertical = -initial.fields.point_data["effective_stress"][:, :2].T
    assert vertical == pytest.approx(-18 * initial.fields.points[:, 1], abs=0.5)
    assert (lateral > math.tan(math.radians(45 - 16)) ** 2 * vertical - 0.5).all()
    assert "K0 stresses exceed" in initial.warnings[0]
    assert initial.displacement_max == 0


@pytest.mark.parametrize("offset", [1e-4, -1e-3, 5e-3])
def test_a_water_step_that_is_a_hair_off_the_wall_is_on_it(offset):
    def moment(x):
        pumped = dig(
            -3, water=[[-20, -1], [0, -1], [x, -3], [10, -3]] if x >= 0 else [[x, -1], [x, -3]]
        )
        return run(pit(SAND, pumped, water=-1))["dig"].plates["wall"].M_abs_max

    assert moment(offset) == pytest.approx(moment(0), rel=0.01)


def test_pumping_over_a_clay_plug_is_warned_of_with_its_margin_against_uplift():
    model = pit(CLAY | {"c": 60}, dig(-4, water=[[0, 0], [0, -4]]), water=0)
    model["materials"]["sand"] = SAND
    model["ground"]["layers"].append({"material": "sand", "top": -6})
    (warning,) = spont.check(spont.Model(**model)).warnings
    assert f"only {17 * 2 / (9.81 * 6):.2f} of the uplift" in warning


def test_a_face_that_reaches_the_base_is_not_held_by_rollers():
    """γH / su is 5, and a vertical cut stands only to 3.8."""
    model = level_ground(CLAY | {"gamma": 20, "c": 20, "tension": "none"})
    model["ground"] |= {"surface": [[0, 5], [15, 5], [15, 0], [20, 0]], "bottom": 0}
    assert attempt(model)[0].status == "collapsed"
