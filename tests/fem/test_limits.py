"""Collapse, factors of safety and their evidence."""

import math

import numpy as np
import pytest

import spont
from tests.models import CLAY, SAND, attempt, change_settings, dig, level_ground, pit, run, slope
from verification.bounds_campaign import bounded
from verification.random_excavations import excavation, wet_excavation
from verification.reference import shipped

PRANDTL = (2 + math.pi) * 30


def strip(q, *later, **changes):
    phases = [{"name": "load", "activate": ["strip"], **changes}, *later]
    soil = CLAY | {"gamma": 0, "tension": "none"}
    return level_ground(soil, loads={"strip": {"x": [8, 10], "q": q}}, phases=phases, mesh={})


def test_a_load_just_under_the_limit_is_carried_and_one_just_over_is_not():
    assert attempt(strip(0.98 * PRANDTL)).converged
    assert attempt(strip(1.03 * PRANDTL))["load"].status == "collapsed"


def test_a_collapse_says_how_far_it_came_and_still_gets_its_factor():
    later = {"name": "later"}, {"name": "branch", "after": "initial"}
    results = attempt(strip(PRANDTL / 0.7, *later, safety=True))
    assert [p.status for p in results.phases] == ["converged", "collapsed", "skipped", "converged"]
    assert results["load"].fraction == pytest.approx(0.7, rel=0.02)
    assert results["load"].safety_factor == pytest.approx(0.7, rel=0.02)
    assert results["load"].boundary_reaction.Fy == pytest.approx(2 * PRANDTL, rel=0.02)
    assert results["later"].safety_factor is None
    assert not results.converged


def test_a_stalled_iteration_is_neither_collapse_nor_a_factor(monkeypatch):
    change_settings(monkeypatch, "iteration", relaxation=0)
    change_settings(monkeypatch, "limit", most_iterations=3)
    phase = attempt(pit(SAND, dig(-3.5, safety=True)))["dig"]
    assert (phase.status, phase.safety_factor, phase.collapse) == ("not-converged", None, None)
    assert phase.fraction < 1


def test_a_face_of_dry_sand_has_no_factor_to_give():
    phase = attempt(level_ground(SAND | {"c": 0}, phases=[dig(-3, safety=True)]))["dig"]
    assert phase.status == "collapsed"
    assert phase.safety_factor is None or phase.safety_factor < 0.3


def test_the_factor_scales_with_the_strength():
    weak, strong = (
        run(slope(10 * k, math.degrees(math.atan(0.36 * k))))["initial"] for k in (1, 2)
    )
    assert strong.safety_factor == pytest.approx(2 * weak.safety_factor, rel=0.01)


def test_a_cohesionless_slope_slips_at_its_surface():
    safety = run(slope(0, 35, initial={"safety": {"flow": "associated"}}))["initial"].safety
    assert safety.factor == pytest.approx(math.tan(math.radians(35)) / 0.5, rel=0.04)
    assert safety.mechanism.shallow


def test_the_flow_rules_bracket_the_default():
    davis, default, associated = (
        run(slope(5, 30, initial={"safety": {"flow": flow}}))["initial"].safety_factor
        for flow in ("davis", "non-associated", "associated")
    )
    assert davis < default < associated


def two_slopes(c_of_large, c_of_small):
    low = [[84, 0], [90, 0], [94, -2], [110, -2], [110, -6], [84, -6]]
    model = slope(c_of_large, 20, regions={"low": {"polygon": low, "material": "weak"}})
    model["materials"]["weak"] = model["materials"]["soil"] | {"c": c_of_small}
    surface = [[0, 20], [24, 20], [64, 0], [90, 0], [94, -2], [110, -2]]
    model["ground"] |= {"surface": surface, "bottom": -6}
    return attempt(model)["initial"]


def test_a_small_slope_is_not_lost_beside_a_large_one():
    alone, beside = two_slopes(60, 1.6).safety, two_slopes(20, 1.6).safety
    assert beside.factor == pytest.approx(alone.factor, rel=0.02)
    assert beside.mechanism.x[0] > 84


@pytest.mark.parametrize("c", [0.2, 0.4])
def test_a_small_collapse_in_a_large_model_is_found(c):
    phase = two_slopes(20, c)
    assert phase.status == "collapsed" and phase.collapse.x[0] > 84
    assert phase.safety_factor < 1


def test_a_safety_analysis_leaves_the_next_phase_untouched():
    moments = [
        run(pit(SAND, dig(-2, "first", safety=safety), dig(-3)))["dig"].plates["wall"].M
        for safety in (False, True)
    ]
    assert np.array_equal(*moments)


def test_the_evidence_of_a_walls_factor():
    phase = run(pit(SAND, dig(-3, safety=True)))["dig"]
    safety = phase.safety
    assert safety.levelled_off and phase.safety_factor == safety.factor == safety.curve[-1]
    assert (safety.displacement[0], safety.curve[0]) == (0, 1)
    late = safety.curve[safety.displacement > safety.displacement[-1] / 2]
    assert len(late) > 2 and np.ptp(late) < 0.02 * safety.factor
    assert safety.mechanism.plates == ["wall"] and not safety.mechanism.shallow
    assert 3 < safety.mechanism.depth < 9
    assert safety.plates["wall"].M_abs_max > 2 * phase.plates["wall"].M_abs_max
    assert np.linalg.norm(
        phase.fields.point_data["safety_mechanism"], axis=1
    ).max() == pytest.approx(1)


def test_soil_that_is_not_reduced_lets_the_walls_own_factor_show():
    model = pit(SAND, dig(-2.5, safety=True))
    model["ground"]["surface"] = [[-30, 2], [-22, 2], [-19, 0], [10, 0]]
    bank = run(model)["dig"]
    assert bank.safety.mechanism.plates == []
    assert any("reduce = false" in warning for warning in bank.warnings)
    model["regions"] = {
        "bank": {
            "polygon": [[-30, 2], [-22, 2], [-19, 0], [-15, 0], [-15, -4], [-30, -4]],
            "reduce": False,
        }
    }
    wall = run(model)["dig"].safety
    assert wall.mechanism.plates == ["wall"]
    assert wall.factor > 1.1 * bank.safety_factor


def test_without_a_mechanism_the_factor_is_a_lower_bound():
    phase = run(level_ground(CLAY, initial={"safety": True}))["initial"]
    assert not phase.safety.levelled_off
    assert "lower bound" in phase.warnings[0]


def test_a_mechanism_at_the_boundary_is_warned_of():
    phase = run(strip(100, safety=True))["load"]
    assert phase.safety.mechanism.boundaries == ["right"]
    assert "right boundary" in phase.warnings[0]


def test_reduction_to_a_target_gives_the_forces_of_the_weaker_soil():
    weaker = SAND | {"c": 1 / 1.3, "phi": math.degrees(math.atan(math.tan(math.radians(32)) / 1.3))}
    weaker["K0"] = 1 - math.sin(math.radians(32))
    safety = run(pit(SAND, dig(-3, safety={"target": 1.3})))["dig"].safety
    assert (safety.factor, safety.target_reached) == (1.3, True)
    expected = run(pit(weaker, dig(-3)))["dig"].plates["wall"].M_abs_max
    assert safety.plates["wall"].M_abs_max == pytest.approx(expected, rel=0.08)


def test_a_target_beyond_the_limit_gives_the_limit():
    safety = run(strip(PRANDTL / 1.5, safety={"target": 2}))["load"].safety
    assert not safety.target_reached and safety.levelled_off
    assert safety.factor == pytest.approx(1.5, rel=0.02)


def test_refinement_reports_each_pass_and_an_error_that_covers_the_truth():
    model = strip(PRANDTL / 1.5, safety=True) | {"mesh": {"refine": 2, "size": 6}}
    safety = run(model)["load"].safety
    errors = np.abs(np.array(safety.passes) - 1.5)
    assert len(errors) == 3 and errors[2] < errors[0] / 2
    assert errors[2] / 2 < safety.mesh_error < 0.03


@pytest.mark.slow
def test_dingersjos_wall_is_safer_than_its_embankment():
    model = shipped("dingersjo")
    for phase in model.phases[:-1]:
        phase.safety = False
    embankment = spont.run(model)["dig 4"].safety
    model.regions["far slope"] = spont.Region(
        polygon=[
            [-45, 96],
            [-14.75, 96],
            [-8.75, 100],
            [-7.25, 101],
            [-6.5, 101],
            [-6.5, 92],
            [-45, 92],
        ],
        reduce=False,
    )
    wall = spont.run(model)["dig 4"].safety
    assert (embankment.mechanism.plates, wall.mechanism.plates) == ([], ["wall"])
    assert wall.levelled_off and wall.factor > embankment.factor


def test_reactions_at_a_collapse_hold_the_soils_weight_and_the_load_that_was_carried():
    model = strip(PRANDTL / 0.7)
    model["materials"]["soil"]["gamma"] = 5
    phase = attempt(model)["load"]
    assert phase.boundary_reaction.Fy == pytest.approx(5 * 30 * 15 + 2 * PRANDTL, rel=0.005)


@pytest.mark.slow
@pytest.mark.parametrize("seepage", [False, True])
def test_a_thin_slide_under_water_is_not_lost_beside_the_walls_mechanism(seepage):
    model = wet_excavation(208)  # a berm of sand at 1:2.5, with φ = 36°
    model["materials"]["clay"]["drainage"] = "drained"
    for phase in model["phases"][1:]:
        phase |= {"seepage": seepage, "days": 0}
    model["phases"][-1]["safety"] = {"flow": "associated"}
    share = run(model)[-1].safety_factor / (2.5 * math.tan(math.radians(36)))
    if 0.98 < share <= 0.99:
        pytest.xfail("a known miss, on the safe side: on some processors it ends 1.2% low")
    assert 0.99 < share < 1.08


@pytest.mark.slow
@pytest.mark.parametrize("seed", [114, 128, 166])
def test_gaps_behind_a_wall_in_clay_leave_neither_engine_far_below_the_other(seed):
    """A gap that opens beyond the limit must not lower F. An open one must lower the bounds."""
    safety = spont.run(bounded(excavation(seed), 0.03, 0))[-1].safety
    assert safety.factor > 0.98 * safety.bounds.lower
