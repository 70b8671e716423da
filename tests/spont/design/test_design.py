"""Partial factors, routes and checks."""

import math
from types import SimpleNamespace

import pytest

import spont
from spont.design.calculations import RouteCalculations
from spont.design.checks.ground import safety_check, safety_notes
from spont.design.effects import combined
from spont.design.factors import required_safety, routes_of
from spont.design.procedure import design_by
from spont.model.design import Design, Route
from spont.model.phases import Safety
from spont.results.records import DeepSafety
from verification.hand_walls import CLAY, SAND, analytic, pit

approx = pytest.approx
STEEL = {
    "plates": {"wall": {"W": 2e-3, "area": 0.016, "shear_area": 0.006, "fy": 355e3}},
    "struts": {"prop 1": {"area": 0.01, "inertia": 1e-4, "fy": 355e3, "buckling_length": 10}},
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
    accidental = {"support-loss": 1.5 * prop(SAND, 10)}
    assert effects(result, "prop 1", "force") == approx(expected | accidental)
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

    result = design_by(
        spont.Model(**pit(CLAY, 4), design={"factors": factors, "overdig": 0}), "analytic"
    )
    found = effects(result, "wall", "M").values()
    assert max(found) == approx(moment(30 / su))
    assert min(found) == approx(effect * moment(30) if effect > 1 else moment(30 / su))


def test_a_design_passes_only_when_everything_is_checked_and_holds():
    def design(model, steel):
        return design_by(spont.Model(**model, design=steel), "analytic")

    whole = design(loaded_pit(), STEEL)
    checks = {check.check: check for check in whole.checks}
    assert whole.verdict == "passes"
    assert checks["buckling"].resistance == approx(0.3851 * 3550, rel=0.01)  # λ = 1.31, curve c
    assert checks["buckling"].resistance < math.pi**2 * 210e6 * 1e-4 / 10**2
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


def test_factors_that_never_reduce_strength_leave_the_ground_unchecked():
    def subjects(soil, route):
        design = STEEL | {"factors": {"routes": {"own": route}}}
        result = design_by(spont.Model(**pit(soil, 4, (1,)), design=design), "analytic")
        return {text.split(",")[0] for text in result.unchecked}

    assert subjects(SAND, {"permanent_effect": 1.35}) == {"the wall's length", "slip circles"}
    assert "base heave" in subjects(CLAY, {"permanent_effect": 1.35})
    assert not subjects(CLAY, {"su": 1.2})


def basement():
    """A tight box, 4 m under the water, with a water line that passes under its floor."""
    model = pit(SAND, 4, (0.5,), toe=-9) | {"mesh": {"size": 3}}
    model["ground"] |= {"surface": [(-15, 0), (5, 0)], "bottom": -12, "water": 0}
    model["plates"]["floor"] = {"points": [(0, -4), (5, -4)], "EA": 1.5e7, "EI": 3e5, "w": 8}
    model["struts"]["prop 1"]["plate"] = "wall"
    model["phases"][0]["activate"].append("floor")
    model["phases"][0]["water"] = [(0, 0), (0, -4)]
    model["phases"][0]["excavate"]["x"] = (0, 5)
    return model


@pytest.mark.parametrize(
    ("method", "subject"),
    [
        ("fe", "the uplift that the water line hides in phases[1]"),
        ("analytic", "the uplift on plates.floor"),
    ],
)
def test_an_uplift_that_the_water_line_hides_is_unchecked(method, subject):
    design = {"factors": {"routes": {"own": {}}}}
    result = design_by(spont.Model(**basement(), design=design), method)
    assert subject in result.unchecked_subjects
    assert not any("uplift" in note for note in result.notes)


def test_a_slab_that_lets_water_through_has_no_uplift():
    model = basement()
    model["plates"]["floor"]["tight"] = False
    assert "slab-uplift-left-out" not in [record.code for record in analytic(model).diagnostics]


def test_the_deep_factor_is_sought_only_in_the_characteristic_run(monkeypatch):
    monkeypatch.setattr("spont.design.calculations.calculate", lambda model, *_: model.phases)
    model = pit(SAND, 3)
    model["phases"][0]["safety"] = {"deep": True, "target": 1.1}
    runs = RouteCalculations(spont.Model(**model), "fe")
    assert runs.characteristic()[0].safety == Safety(deep=True)
    assert runs.of("own", Route(phi=1.3, c=1.3), True)[0].safety == Safety(target=1.3, davis=False)


def test_the_lowest_factor_is_checked_and_the_others_are_noted():
    deep = DeepSafety(factor=2.1, levelled_off=True, mechanism=None, held=[], davis=1.9)
    found = {"factor": 1.1, "davis": 1.04, "levelled_off": True, "target_reached": None}
    phase = SimpleNamespace(name="dig", safety=SimpleNamespace(deep=deep, **found))
    assert [check.resistance for check in safety_check(phase, 1.3)] == [1.1]
    assert list(safety_notes(phase)) == [
        "with Davis's strengths the factor is 1.04; the check uses F = 1.10",
        "the deep factor is 2.10, or 1.90 with Davis's strengths; the check uses F = 1.10",
    ]


def test_a_design_by_hand_shows_the_warnings_on_units():
    notes = design_by(spont.Model(**pit(SAND | {"E": 30}, 3)), "analytic").notes
    assert notes[0].startswith("materials.soil.E: is only 30 kPa")
