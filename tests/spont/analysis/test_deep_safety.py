"""The factor past local slips, Davis's value, and the names of mechanisms."""

import pytest

from tests.models import CLAY, SAND, attempt, codes, dig, level_ground, pit, run, slope


def wall_and_bank(safety, **tables):
    """A 2 m bank of weak clay stands far behind a wall."""
    model = pit(CLAY, dig(-4, safety=safety), **tables)
    model["materials"]["weak"] = CLAY | {"c": 11, "tension": "none"}
    bank = [[-20, 0], [-16, 0], [-16, 2], [-20, 2]]
    model["regions"] = {"bank": {"polygon": bank, "material": "weak"}}
    return model


def test_the_deep_factor_is_that_of_the_wall_without_the_weak_spot():
    phase = run(wall_and_bank({"deep": True}))["dig"]
    strong = wall_and_bank(True)
    strong["materials"]["weak"]["c"] = 100
    deep, own = phase.safety.deep, run(strong)["dig"].safety_factor
    assert phase.safety_factor == pytest.approx(3.78 * 11 / (17 * 2), rel=0.1)  # a vertical cut
    assert deep.levelled_off and deep.mechanism.plates == ["wall"]
    assert deep.factor == pytest.approx(own, rel=0.02) and own > 1.2 * phase.safety_factor
    assert deep.held[0].factor == phase.safety_factor and deep.held[0].x[1] < -10
    assert "deep_mechanism" in phase.fields.point_data


def test_a_local_slip_says_how_to_see_past_it():
    phase = run(wall_and_bank(True))["dig"]
    assert phase.safety.deep is None and "deep = true" in codes(phase)["local-slip"].text


def test_where_the_lowest_slip_is_deep_nothing_is_held():
    safety = run(slope(10, 20, initial={"safety": {"deep": True}}))["initial"].safety
    assert (safety.deep.factor, safety.deep.held) == (safety.factor, [])


@pytest.mark.slow
def test_held_soil_that_fails_at_its_own_strength_still_leaves_a_factor():
    model = wall_and_bank(True)
    model["materials"]["weak"] |= {"c": 7, "reduce": False}
    model["regions"]["bank"]["active"] = False
    model["phases"][-1]["activate"] = "bank"
    phase = attempt(model)["dig"]
    assert phase.status == "collapsed" and "held-soil-fails" in codes(phase)
    assert phase.safety.mechanism.plates == ["wall"] and phase.safety_factor > 1


def test_a_steep_frictional_slope_gives_davis_value():
    """Sysala et al. (2021) find 1.162 with Davis's approach B."""
    model = slope(6, 45)
    model["ground"]["surface"] = [[0, 10], [15, 10], [25, 20], [40, 20]]
    phase = run(model)["initial"]
    assert phase.safety.davis == pytest.approx(1.162, rel=0.03)
    assert f"{phase.safety.davis:.2f}" in codes(phase)["factor-falls-with-refinement"].text


def test_davis_factor_can_be_left_out():
    model = slope(6, 45) | {
        "initial": {"method": "gravity", "safety": {"davis": False, "deep": True}}
    }
    safety = run(model)["initial"].safety
    assert safety.levelled_off and safety.davis is None and safety.deep.davis is None


@pytest.mark.parametrize("changes", [{"psi": 45}, {"phi": 10, "c": 60}])
def test_soil_whose_dilatancy_hardly_matters_gets_no_second_factor(changes):
    model = slope(6, 45)
    model["materials"]["soil"] |= changes
    assert run(model)["initial"].safety.davis is None


def test_a_grout_body_that_pulls_out_under_the_jack_is_named():
    grout = {"length": 4, "diameter": 0.15, "E": 2e7, "skin": 50}
    anchor = {"level": -1, "side": "left", "angle": 25, "length": 8, "EA": 1e5, "grout": grout}
    stress = {"name": "stress", "prestress": {"tie": 250}}
    phase = attempt(
        pit(SAND | {"c": 0}, dig(-1.5), stress, anchors={"tie": anchor | {"spacing": 2}})
    )["stress"]
    assert (phase.collapse.kind, phase.collapse.members) == ("pull-out", ["tie"])
    assert phase.fraction == pytest.approx(4 * 50 / 250, abs=0.01)
    assert "'tie' pulls out" in phase.message


def cut_in_clay(twin, *phases, layers=(), region=None):
    clay = CLAY | {"c": 10, "c_inc": 2, "E_inc": 500}
    cut = {"name": "cut", "excavate": {"surface": [[-8, 0], [-2, -4], [10, -4]]}, "safety": True}
    model = level_ground(clay, phases=[*phases, cut])
    model["materials"]["twin"] = clay | twin
    model["ground"]["layers"] += layers
    polygon = [[-20, -2], [10, -2], [10, -15], [-20, -15]]
    return model | {"regions": {"deep": {"polygon": polygon, "material": region}}}


SWAP = {"name": "swap", "materials": {"deep": "twin"}}


@pytest.mark.parametrize(
    "model",
    [
        cut_in_clay({}, SWAP),
        cut_in_clay({}, region="twin"),
        cut_in_clay({}, layers=[{"material": "twin", "top": -2}]),
    ],
    ids=["swap", "region", "layer"],
)
def test_an_identical_material_changes_nothing(model):
    plain, changed = run(cut_in_clay({}))["cut"], run(model)["cut"]
    assert changed.safety_factor == pytest.approx(plain.safety_factor, rel=0.005)
    assert changed.displacement_max == pytest.approx(plain.displacement_max, rel=0.005)


def test_another_material_grows_from_the_regions_top_and_says_so():
    """With c = 14 at level −2 the profile is the same as before."""
    results = run(cut_in_clay({"c": 14, "E": CLAY["E"] + 1000}, SWAP))
    assert results["cut"].safety_factor == pytest.approx(
        run(cut_in_clay({}))["cut"].safety_factor, rel=0.005
    )
    assert codes(results)["growth-restarts"].key == "phases[1].materials"
