"""Partial factors, routes and checks."""

import math

import pytest

import spont
from spont.design.effects import combined
from spont.design.factors import required_safety, routes_of
from spont.design.procedure import design_by
from spont.model.design import Design
from verification.hand_walls import CLAY, SAND, analytic, pit

approx = pytest.approx
STEEL = {
    "plates": {"wall": {"W": 2e-3, "area": 0.016, "shear_area": 0.006, "fy": 355e3}},
    "struts": {"prop 1": {"area": 0.01, "inertia": 1e-4, "fy": 355e3, "buckling_length": 20}},
    "walings": {"prop 1": {"W": 1e-3, "shear_area": 3e-3, "fy": 355e3}},
}


def loaded_pit(soil=SAND, q=10):
    model = pit(soil, 5, (1,), toe=-11)
    model["loads"] = {"yard": {"x": (-40, 0), "q": q, "kind": "variable"}}
    model["phases"][0]["activate"].append("yard")
    return model


def effects(result, member, quantity):
    wanted = member, quantity
    return {e.route: e.value for e in result.effects if (e.member, e.quantity) == wanted}


def test_the_three_routes_and_their_envelope():
    weak = SAND | {"phi": math.degrees(math.atan(math.tan(math.radians(30)) / 1.3))}

    def prop(soil, q):
        return -analytic(loaded_pit(soil, q)).supports["prop 1"].force

    expected = {
        "factored": prop(weak, 14),
        "characteristic": 1.5 * prop(SAND, 10),
        "load-effect": 1.1 * prop(weak, 0) + 1.4 * (prop(weak, 10) - prop(weak, 0)),
    }
    result = design_by(spont.Model(**loaded_pit()), "analytic")
    assert effects(result, "prop 1", "force") == approx(expected)
    governing = next(effect for effect in result.envelope if effect.member == "prop 1")
    assert (governing.route, governing.phase) == (max(expected, key=expected.get), "dig")


def test_a_variable_load_that_relieves_is_left_out():
    assert combined(100, 80, 1.1, 1.4) == approx(110)


def test_safety_class_and_eta_keep_to_their_least_values():
    usual = routes_of(Design(safety_class=2, eta=0.95))
    assert usual["characteristic"].permanent_effect == approx(1.4 * 0.91 / 0.95)
    assert (usual["factored"].su, usual["factored"].variable) == approx((1.5 / 0.95, 1.4 * 0.91))
    design = {"safety_class": 1, "eta": 1.2}
    least = routes_of(Design(**design))["characteristic"]
    assert (least.permanent_effect, least.strut_effect) == approx((1.12, 1.2))
    found = [required_safety(spont.Model(**pit(soil, 3), design=design)) for soil in (SAND, CLAY)]
    assert found == [1.2, 1.3]


@pytest.mark.parametrize(
    ("factors", "su", "effect"),
    [("ec7-da1", 1.4, 1.35), ("ec7-da3", 1.4, 1), ({"routes": {"own": {"su": 1.1}}}, 1.1, 1)],
)
def test_other_factor_sets(factors, su, effect):
    def moment(c):
        return analytic(pit(CLAY | {"c": c}, 4)).plates["wall"].M_abs_max

    result = design_by(spont.Model(**pit(CLAY, 4), design={"factors": factors}), "analytic")
    found = effects(result, "wall", "M").values()
    assert max(found) == approx(moment(30 / su))
    assert min(found) == approx(effect * moment(30) if effect > 1 else moment(30 / su))


def test_a_design_passes_only_when_everything_is_checked_and_holds():
    def design(model, steel):
        return design_by(spont.Model(**model, design=steel), "analytic")

    whole = design(loaded_pit(), STEEL)
    checks = {check.check: check for check in whole.checks}
    assert whole.verdict == "passes"
    assert checks["buckling"].resistance == approx(0.1220 * 3550, rel=0.01)  # λ = 2.62, curve c
    assert checks["buckling"].resistance < math.pi**2 * 210e6 * 1e-4 / 20**2
    assert checks["waling, bending"].demand == approx(checks["buckling"].demand / 10)
    assert design(loaded_pit(), STEEL | {"walings": {}}).verdict == "incomplete"
    short = loaded_pit()
    short["plates"]["wall"]["toe"] = -7.5
    assert [c.check for c in design(short, STEEL).checks if c.utilisation > 1] == ["length"]
    assert design_by(spont.Model(**short, design=STEEL), "spring").verdict == "fails"


def test_what_the_analytic_method_leaves_out_is_listed_as_unchecked():
    model = pit(SAND, 8, (2, 6), toe=-8.2)
    model["phases"][0]["prestress"] = {"prop 1": 900}
    result = design_by(spont.Model(**model), "analytic")
    assert any(text.startswith("the wall under prestress") for text in result.unchecked)
    assert any(text.startswith("dig: the wall's length") for text in result.unchecked)
    assert "length" not in [check.check for check in result.checks]
    assert not any("prestress" in note for note in result.notes)


def test_fe_effects_are_those_at_the_reduced_strength():
    model = pit(CLAY, 4, (1,), toe=-8) | {"mesh": {"size": 2}}
    result = design_by(spont.Model(**model), "fe")
    model["phases"][0]["safety"] = {"target": 1.5}
    phase = spont.run(spont.Model(**model))["dig"]
    before, after = (state.plates["wall"].M_abs_max for state in (phase, phase.safety))
    expected = {"factored": after, "characteristic": 1.4 * before, "load-effect": 1.1 * after}
    assert effects(result, "wall", "M") == approx(expected)
    assert [check.demand for check in result.checks] == [approx(1.5 * 1.1)]


def test_an_fe_route_that_falls_short_of_its_factor_fails_the_design():
    model = pit(SAND | {"c": 1}, 3, toe=-5.3) | {"mesh": {"size": 1.5}}
    result = design_by(spont.Model(**model, design={"eta": 0.7}), "fe")
    assert result.stands and result.verdict == "fails"
    assert "could be reduced by only" in result.failures[0]
