"""The hand methods: their mechanics, their signs, and what they say when they do not apply."""

import math

import numpy as np
import pytest
from scipy.integrate import quad

import spont
from spont.hand.analytic_method import run_analytic
from spont.hand.ground.earth_pressure import adhesion_factor, coulomb
from spont.hand.ground.surcharge import Strip, boussinesq
from spont.hand.records import HandPhase
from spont.hand.spring_method import run_springs
from spont.hand.walls.limit_equilibrium import with_prestress
from verification.hand_walls import CLAY, SAND, analytic, pit

approx = pytest.approx
both = pytest.mark.parametrize("method", [run_analytic, run_springs])


def last(method, model):
    return method(spont.Model(**model))[-1]


def test_coulomb_gives_the_tabulated_coefficients():
    horizontal = math.cos(math.radians(15))
    assert coulomb(30, 0.5, -1) == approx(0.3014 * horizontal, rel=1e-3)
    assert coulomb(30, 0.5, 1) == approx(4.977 * horizontal, rel=1e-3)
    assert (adhesion_factor(0), adhesion_factor(1)) == approx((2, 2.571), rel=1e-3)


def test_a_strip_is_the_sum_of_its_line_loads():
    exact = quad(lambda x: 2 * 40 * 3**3 / (math.pi * (x**2 + 3**2) ** 2), 2, 5)[0]
    assert boussinesq((Strip(2, 5, 0, 40),), np.array([-3.0]), 1) == approx(exact)
    assert boussinesq((Strip(0, math.inf, 0, 40),), np.array([-3.0]), 1) == approx(40)


@pytest.mark.parametrize(("prestress", "force"), [(20, 70), (100, 120), (135, 135), (200, 200)])
def test_prestress_follows_the_empirical_rule(prestress, force):
    assert with_prestress(70, 100, prestress) == approx(force)


def test_a_prestress_that_the_diagram_leaves_out_is_warned_of():
    model = pit(SAND, 5, (1,))
    model["phases"][0]["prestress"] = {"prop 1": 300}
    phase = analytic(model)
    assert "prestress-left-out" in [record.code for record in phase.diagnostics]
    assert "moment and shear leave out the prestress, and may be far too low" in phase.warnings


@both
@pytest.mark.parametrize("props", [(), (1,)])
def test_signs_are_those_of_the_fe_method_on_either_side(method, props):
    model = pit(SAND, 4, props)
    right = last(method, model).plates["wall"]
    model["phases"][0]["excavate"]["x"] = (-40, 0)
    for strut in model["struts"].values():
        strut["side"] = "left"
    left = last(method, model).plates["wall"]
    # A cantilever has its back in tension, and a propped wall its face.
    assert np.sign(max(right.M, key=abs)) == (1 if props else -1)
    assert left.M == approx(-np.array(right.M), abs=1e-3)
    y, M, Q = np.array([right.y, right.M, right.Q])
    assert (np.diff(y) >= 0).all()
    assert np.diff(M) == approx((Q[:-1] + Q[1:]) / 2 * np.diff(y), abs=0.01 * max(abs(np.diff(M))))


@both
def test_a_support_is_given_per_member_along_its_axis(method):
    model = pit(SAND, 5, (1,))
    per_metre = -last(method, model).supports["prop 1"].force
    tie = {"level": -1, "side": "left", "length": 10, "angle": 60, "spacing": 3, "EA": 12e6}
    phase = last(method, model | {"struts": {}, "anchors": {"prop 1": tie}})
    assert phase.supports["prop 1"].force == approx(6 * per_metre, rel=1e-4)
    assert phase.plates["wall"].N[0] == approx(-math.sqrt(3) * per_metre, rel=1e-4)


@both
def test_two_walls_on_one_strut_are_like_half_the_pit(method):
    model = pit(SAND, 5, (1,))
    half = last(method, model)
    model["plates"]["far"] = model["plates"]["wall"] | {"x": 20}
    model["struts"]["prop 1"] = {"plate": "wall", "level": -1, "to": ["far", -1], "EA": 1e6}
    model["phases"][0]["activate"].append("far")
    model["phases"][0]["excavate"]["x"] = (0, 20)
    whole = last(method, model)
    assert whole.supports["prop 1"].force == approx(half.supports["prop 1"].force, rel=1e-4)
    assert whole.plates["far"].M_abs_max == approx(half.plates["wall"].M_abs_max, rel=1e-4)


def test_several_supports_share_the_redistributed_thrust():
    phase, zero = analytic(pit(SAND, 8, (2, 6))), 1.0  # the net pressure ends 1 m below the floor
    intensity = (3 * 8**2 + 48 * zero / 2) / (0.9 * 8 - 0.5)
    assert phase.supports["prop 1"].force == approx(-intensity * (4 - 0.8), rel=2e-3)
    assert phase.supports["prop 2"].force == approx(-intensity * 3.5, rel=2e-3)
    assert phase.plates["wall"].M_abs_max == approx(intensity * 4**2 / 12, rel=2e-3)


@pytest.mark.parametrize(("scale", "status"), [(1.02, "converged"), (0.98, "collapsed")])
def test_springs_collapse_where_free_earth_support_ends(scale, status):
    toe = analytic(pit(SAND, 6, (1,))).required_toe
    model = pit(SAND, 6, (1,), toe=-6 + scale * (toe + 6))
    assert last(run_springs, model).status == status
    assert any("too short" in text for text in analytic(model).warnings) == (status == "collapsed")


def test_a_warning_has_a_code_and_the_key_that_it_concerns():
    model = pit(SAND, 6, (1,), toe=-7)
    model["struts"]["prop 1"]["capacity"] = 10
    phase = analytic(model)
    assert [(record.code, record.key) for record in phase.diagnostics] == [
        ("hand-support-at-capacity", 'struts."prop 1"'),
        ("wall-too-short", "plates.wall"),
    ]
    assert phase.warnings == [record.text for record in phase.diagnostics]


def test_a_phase_that_was_stored_without_diagnostics_opens():
    phase = HandPhase.model_validate({"name": "dig", "warnings": ["too short"]})
    assert phase.diagnostics == [spont.Diagnostic("unclassified", "", "too short")]


def test_a_prestress_is_held_through_its_phase_and_is_then_a_spring():
    model = pit(SAND, 2, (1,))
    model["phases"][0]["activate"] = ["wall"]
    model["phases"] += [
        {"name": "jack", "prestress": {"prop 1": 60}},
        {"name": "deeper", "excavate": {"x": (0, 40), "level": -6}, "reset_displacements": True},
    ]
    *_, jacked, deeper = run_springs(spont.Model(**model))
    moved = np.interp(-1, deeper.plates["wall"].y, deeper.plates["wall"].ux)
    assert jacked.supports["prop 1"].force == approx(-60)
    assert deeper.supports["prop 1"].force == approx(-60 - 1e5 * moved)
    assert moved > 0


def test_a_wall_that_reaches_the_base_is_clamped_there():
    model = pit(CLAY | {"c": 1e-6, "gamma": 0}, 2, toe=-5)
    model["ground"]["bottom"] = -5
    model["loads"] = {"push": {"point": (0, 0), "Fx": 10}}
    model["phases"][0]["activate"].append("push")
    wall = last(run_springs, model).plates["wall"]
    assert (wall.M[0], wall.ux[-1]) == approx((-50, 10 * 5**3 / (3 * 60e3)), rel=1e-3)
    assert analytic(model).status == "not-applicable"


def test_a_rigid_wall_on_elastic_springs_turns_as_statics_says():
    model = pit(CLAY | {"c": 500}, 0, toe=-6) | {"hand": {"bed": {"soil": {"k": 5000}}}}
    model["plates"]["wall"]["EI"] = 1e15
    model["loads"] = {"push": {"point": (0, 0), "Fx": 30}, "ballast": {"x": (-40, 40), "q": 200}}
    model["phases"] = [{"name": "push", "activate": ["wall", "push", "ballast"]}]
    assert last(run_springs, model).plates["wall"].ux[-1] == approx(4 * 30 / 6e4, rel=2e-3)


def test_a_strut_takes_no_tension():
    model = pit(SAND, 3, (1,))
    model["struts"]["prop 1"]["side"] = "left"
    assert [last(m, model).supports["prop 1"].force for m in (run_analytic, run_springs)] == [0, 0]


def test_a_berm_lies_between_its_two_level_floors():
    def toe(surface):
        model = pit(SAND, 0)
        model["phases"][0]["excavate"] = {"surface": surface}
        return analytic(model).required_toe

    assert toe([(0, -2), (40, -2)]) > toe([(0, -2), (2, -2), (6, -4), (40, -4)])
    assert toe([(0, -2), (2, -2), (6, -4), (40, -4)]) > toe([(0, -4), (40, -4)])


def test_uplift_and_piping():
    model = pit(SAND, 5, (1,), toe=-11)
    model["ground"] |= {"water": -1, "gamma_water": 10}
    model["phases"][0]["water"] = [(-40, -1), (0, -1), (0, -5), (40, -5)]
    assert analytic(model).stability.piping == approx(1 / (4 / 12))
    model["materials"]["lid"] = CLAY
    model["ground"]["layers"] = [{"material": "lid"}, {"material": "soil", "top": -13}]
    found = analytic(model).stability
    assert (found.uplift, found.piping) == (approx(18 * 8 / 120), None)


def test_nc_leaves_base_heave_alone_and_the_critical_width_is_searched_for():
    model = pit(CLAY | {"c": 15, "c_inc": 3}, 5, (1,))
    found = analytic(model).stability
    assert found == analytic(model | {"hand": {"Nc": 5.14}}).stability
    assert found.heave_width < 10


def test_a_flooded_slope_is_like_a_buoyant_one():
    ground = {"surface": [(0, 10), (12, 10), (32, 0), (45, 0)], "bottom": -5, "gamma_water": 10}
    ground["layers"] = [{"material": "soil"}]
    soil = {"E": 1e4, "nu": 0.3, "c": 5, "phi": 25}
    wet = analytic({"materials": {"soil": soil | {"gamma": 20}}, "ground": ground | {"water": 14}})
    light = analytic({"materials": {"soil": soil | {"gamma": 10}}, "ground": ground})
    assert wet.slip_circle.factor == approx(light.slip_circle.factor, rel=0.01)


@both
@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"materials": {"soil": SAND | {"model": "linear-elastic"}}}, "elastic"),
        ({"plates": {"wall": {"points": [(0, 0), (1, -9)], "EA": 1, "EI": 1}}}, "no vertical"),
        ({"mesh": {"file": "own.msh"}}, "mesh file"),
    ],
)
def test_a_method_that_does_not_apply_says_why_and_gives_no_forces(method, change, reason):
    phase = last(method, pit(SAND, 3) | change)
    assert (phase.status, phase.plates) == ("not-applicable", {})
    assert reason in phase.warnings[0]


@both
def test_clay_that_cannot_hold_any_wall_gives_no_forces(method):
    phase = last(method, pit(CLAY | {"c": 15}, 5, (1,)))
    assert (phase.status, phase.plates, phase.required_toe) == ("collapsed", {}, None)


@both
def test_sloping_ground_is_told_of_and_adds_load(method):
    model = pit(SAND, 3)
    level = last(method, model)
    model["ground"]["surface"] = [(-40, 2), (-6, 2), (0, 0), (40, 0)]
    sloping = last(method, model)
    assert any("rises behind" in note for note in sloping.notes)
    assert sloping.plates["wall"].M_abs_max > 1.2 * level.plates["wall"].M_abs_max


@pytest.mark.parametrize(
    ("tables", "key"),
    [
        ({"hand": {"Nc": 5, "roughness": 1}}, "hand.roughness"),
        ({"hand": {"bed": {"sand": {"k": 1}}}}, "hand.bed"),
        ({"hand": {"bed": {"soil": {"k": 1, "nh": 1}}}}, "hand.bed.soil"),
        ({"hand": {"bed": {"soil": {"su_factor": 200}}}}, "hand.bed.soil.su_factor"),
        ({"measured": {"dug": {}}}, "measured"),
        ({"measured": {"dig": {"supports": {"tie": 1}}}}, "measured.dig.supports"),
        ({"design": {"factors": "ec7-da1", "eta": 0.9}}, "design.eta"),
        ({"design": {"walings": {"prop 1": {"W": 1e-3, "fy": 355}}}}, 'design.walings."prop 1".fy'),
        (
            {"struts": {"prop 1": {"level": 3, "side": "right", "length": 1, "EA": 1}}},
            'struts."prop 1".level',
        ),
    ],
)
def test_bad_input_names_its_key(tables, key):
    with pytest.raises(spont.ModelError) as error:
        analytic(pit(SAND, 3, (1,)) | tables)
    assert [fault.key for fault in error.value.faults] == [key]


@both
def test_a_toe_width_is_said_to_be_unused(method):
    model = pit(SAND, 3)
    without = last(method, model)
    model["plates"]["wall"]["toe_width"] = 0.6
    (note,) = set(last(method, model).notes) - set(without.notes)
    assert "vertical bearing" in note
