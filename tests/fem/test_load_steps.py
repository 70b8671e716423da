"""Error control of the load steps, the solver's keys, and divergence."""

import numpy as np
import pytest

from fem.elements.soil import Soil
from tests.models import CLAY, ELASTIC, SAND, attempt, change_settings, codes, dig, pit, run
from verification.equivalence.jobs import draw_job
from verification.equivalence.models import model_tables


def propped(**tables):
    prop = {"level": -1.5, "side": "right", "length": 10, "EA": 3e5}
    phases = dig(-2, "first"), dig(-6, activate="prop")
    return pit(SAND | {"c": 2}, *phases, struts={"prop": prop}, points={"top": [0, 0]}, **tables)


def test_the_default_steps_come_within_three_per_cent_of_a_hundred():
    usual, fine = run(propped())["dig"], run(propped(solver={"steps": 100}))["dig"]
    assert len(fine.points["top"].steps.fraction) > 100
    for name in "M_abs_max", "ux_abs_max":
        found, expected = (getattr(own.plates["wall"], name) for own in (usual, fine))
        assert found == pytest.approx(expected, rel=0.03)
    assert usual.supports["prop"].force == pytest.approx(fine.supports["prop"].force, rel=0.03)


@pytest.mark.parametrize("steps", [None, 7])
def test_an_elastic_phase_takes_only_the_steps_that_are_asked_for(steps):
    phase = run(pit(ELASTIC, dig(-3), points={"top": [0, 0]}, solver={"steps": steps}))["dig"]
    fractions = phase.points["top"].steps.fraction
    assert len(fractions) == 2 if steps is None else np.diff(fractions).max() <= 1 / steps + 1e-9


@pytest.mark.parametrize("tolerance", [0.01, 0.0005])
def test_the_reaction_is_within_the_tolerance_of_the_weight(tolerance):
    phase = run(pit(CLAY, dig(-5), solver={"tolerance": tolerance}))["dig"]
    removed = 17 * 10 * 5
    assert phase.boundary_reaction.Fy == pytest.approx(17 * 450 - removed, abs=tolerance * removed)


@pytest.mark.slow
def test_a_small_load_moves_a_wall_as_far_in_three_phases_as_in_one():
    loads = {name: {"point": [0, -0.5], "Fx": 5} for name in "abc"}
    singly = [{"name": name, "activate": name} for name in loads]
    at_once = {"name": "all", "after": "dig", "activate": list(loads)}
    results = run(pit(CLAY | {"c": 20}, dig(-3.5), *singly, at_once, loads=loads))
    start, *ends = (results[name].plates["wall"].ux[-1] for name in ("dig", "c", "all"))
    assert ends[0] - start == pytest.approx(ends[1] - start, rel=0.03)


@pytest.mark.parametrize("scale", [0.1, np.nan])
def test_an_iteration_that_diverges_ends_at_once_and_is_no_collapse(monkeypatch, scale):
    """A matrix that is far too soft makes every correction overshoot."""
    real = Soil.stiffness
    monkeypatch.setattr(Soil, "stiffness", lambda *arguments: scale * real(*arguments))
    model = pit(ELASTIC, dig(-3, safety=True))
    failed = next(phase for phase in attempt(model).phases if phase.status != "converged")
    assert (failed.status, failed.collapse) == ("not-converged", None)
    assert "diverged" in failed.message and failed.iterations < 50


def test_a_factor_that_is_not_calculated_is_said_to_be_missing(monkeypatch):
    change_settings(monkeypatch, "iteration", relaxation=0, per_step=0)
    change_settings(monkeypatch, "limit", most_iterations=3)
    phase = attempt(pit(CLAY, dig(-5, safety=True)))["dig"]
    assert phase.status == "not-converged"
    assert codes(phase)["not-calculated"].key == "phases[2].safety"


def test_all_the_soil_at_rankines_active_state_is_shown_as_plastic():
    """The K0 stresses lie on the yield surface, and no iteration has moved them."""
    soil = SAND | {"c": 0, "phi": 30, "K0": 1 / 3 + 1e-4}
    assert run(pit(soil))["initial"].fields.cell_data["plastic"].min() == 1
    assert run(pit(soil | {"K0": 0.36}))["initial"].fields.cell_data["plastic"].max() == 0


def test_a_search_that_a_closing_gap_upsets_is_made_again():
    """In this job a softened gap slams shut just before the limit."""
    phase = run(model_tables(draw_job(1067)))["dig"]
    assert phase.safety.levelled_off and phase.safety.mechanism.plates == ["wall"]
    assert "search-diverged" not in codes(phase)
