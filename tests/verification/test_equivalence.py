"""The campaign's checks pass a sound result, and catch a spoiled one."""

import json
import math
from dataclasses import replace

import pytest

import spont
from spont.diagnostics import Diagnostic
from verification.equivalence.__main__ import main, summary
from verification.equivalence.comparison import compare
from verification.equivalence.equivalences import EQUIVALENCES, OTHER_MESH
from verification.equivalence.findings import Finding
from verification.equivalence.jobs import BASEMENTS, WALLS, WATERFRONTS, draw_job
from verification.equivalence.models import model_tables
from verification.equivalence.reflection import mirrored, whole
from verification.equivalence.scenes import scenes
from verification.equivalence.statics import applied_load, check_statics
from verification.equivalence.trial import Trial, try_seed

SLAB, PROPPED_WALL, BURIED_BOX, QUAY_WALL = 3, 6, 7, 12  # seeds


def solved(seed):
    model = model_tables(draw_job(seed))
    return model, spont.run(spont.Model(**model))


@pytest.fixture(scope="module")
def quay():
    return solved(QUAY_WALL)


def spoiled(results, spoil):
    """A copy, whose last phase has been changed."""
    copy = results.model_copy(deep=True)
    spoil(copy.phases[-1])
    return copy


def scale(read, key, factor):
    return lambda phase: setattr(read(phase), key, factor * getattr(read(phase), key))


def wall(phase):
    return phase.plates["wall"]


def tie(phase):
    return phase.supports["tie"]


def ends(status, fraction):
    return lambda phase: vars(phase).update(status=status, fraction=fraction)


def test_the_seeds_cover_every_family_in_every_soil():
    drawn = {(job.family, job.drainage) for job in map(draw_job, range(200))}
    assert len(drawn) == 3 * len(WALLS + BASEMENTS + WATERFRONTS)


@pytest.mark.parametrize("name", EQUIVALENCES)
def test_an_equivalent_is_another_valid_model(name):
    jobs = list(filter(EQUIVALENCES[name].applies, map(draw_job, range(30))))
    assert jobs
    for job in jobs:
        assert spont.Model(**EQUIVALENCES[name].tables(job)) != spont.Model(**model_tables(job))


@pytest.mark.parametrize("seed", range(25))
def test_a_mirror_turns_the_load_and_the_whole_doubles_it(seed):
    model = model_tables(draw_job(seed))
    (Fx, Fy), image, both = (
        applied_load(list(scenes(own))[-1]) for own in (model, mirrored(model), whole(model))
    )
    assert image == pytest.approx([-Fx, Fy])
    assert both == pytest.approx([0, 2 * Fy])


def test_a_dry_box_weighs_what_it_does_by_hand():
    sand = {"gamma": 18, "gamma_sat": 20}
    job = replace(draw_job(BURIED_BOX), height=6, toe=-6, cover=2, width=5, water=-1, traffic=None)
    model = model_tables(replace(job, soil=job.soil | sand))
    model["plates"]["wall"]["w"] = 12
    ground = (5 - job.left) * (18 * 1 + 20 * (-1 - job.bottom))
    assert applied_load(list(scenes(model))[-1]) == pytest.approx([0, 400 - 168 - ground])


def test_a_sound_result_passes(quay):
    assert not list(check_statics(*quay))
    assert not list(compare(quay[1], quay[1], OTHER_MESH, lambda phase: None))


@pytest.mark.parametrize(
    ("spoil", "quantity"),
    [
        (scale(lambda phase: phase.boundary_reaction, "Fy", 1.002), "reaction Fy"),
        (scale(lambda phase: phase.boundary_reaction, "Fx", math.nan), "reaction Fx"),
        (scale(tie, "force", 1.2), "reaction Fx"),
        (scale(tie, "force", 1.2), "sum of moments on wall"),
        (scale(lambda phase: phase.earth_pressure["wall"]["left"], "pressure", 1.03), "sum of Fx"),
        (scale(lambda phase: phase.earth_pressure["wall"]["right"], "shear", 0), "sum of Fy"),
        (scale(lambda phase: phase.earth_pressure["wall"]["right"], "pressure", 0), "in the gap"),
        (lambda phase: wall(phase).N.put(0, 20), "tension at the toe"),
    ],
)
def test_statics_catches_a_spoiled_result(quay, spoil, quantity):
    model, results = quay
    found = check_statics(model, spoiled(results, spoil))
    assert any(quantity in finding.quantity and finding.rule is None for finding in found)


def test_a_joint_passes_its_force_to_both_plates():
    model, results = solved(SLAB)
    assert not list(check_statics(model, results))
    found = check_statics(model, spoiled(results, scale(lambda p: p.plates["slab"], "N", 2)))
    assert {finding.quantity for finding in found} >= {"sum of Fx on wall"}


@pytest.mark.parametrize(
    ("spoil", "F", "quantity", "rule"),
    [
        (scale(wall, "M", 1.08), 1.3, "moment in wall", None),
        (scale(wall, "M", math.nan), None, "moment in wall", None),
        (scale(wall, "M", 1.08), 1.04, "moment in wall", "F within 5% of 1"),
        (scale(tie, "force", 0.92), 1.3, "force in tie", None),
        (scale(wall, "ux", 1.2), 3.0, "movement of wall, mm", None),
        (scale(wall, "ux", 1.2), 1.1, "movement of wall, mm", "movement magnified by 1 / (F − 1)"),
        (ends("collapsed", 0.5), 1.3, "status", None),
        (ends("collapsed", 0.97), None, "status", "collapse in the last 5% of the phase"),
        (lambda phase: setattr(phase, "safety_factor", 1.0), 1.0, "F", None),
    ],
)
def test_a_difference_is_explained_only_by_its_rule(quay, spoil, F, quantity, rule):
    found = compare(quay[1], spoiled(quay[1], spoil), OTHER_MESH, lambda phase: F)
    assert [(finding.quantity, finding.rule) for finding in found] == [(quantity, rule)]


@pytest.mark.parametrize(
    ("code", "rule"), [("local-slip", "warning local-slip"), ("large-movement", None)]
)
def test_only_a_warning_that_names_the_cause_explains_a_factor(quay, code, rule):
    first = spoiled(quay[1], lambda phase: setattr(phase, "safety_factor", 1.5))
    second = spoiled(first, scale(lambda phase: phase, "safety_factor", 1.04))
    second.phases[-1].diagnostics = [Diagnostic(code, "", "")]
    assert [f.rule for f in compare(first, second, OTHER_MESH, lambda phase: None)] == [rule]


def test_a_crash_and_a_lost_phase_are_unexplained(quay, monkeypatch):
    trial, (model, results) = Trial(0, ""), quay
    trial.run("job", model | {"materials": {}})
    monkeypatch.setattr(spont, "run", lambda _: spoiled(results, ends("not-converged", 0.99)))
    trial.run("job", model)
    assert "| run | 2 | 0 | 0 | 2 |" in summary([trial])


def test_explained_checks_are_counted_by_rule():
    near = Finding("dig", "status", "converged", "collapsed", rule="F within 5% of 1")
    text = summary([Trial(0, "", [("mirror", "mirror", [near]), ("mirror", "mirror", [])])])
    assert "| mirror | 2 | 1 | 1 | 0 |" in text
    assert "1 explained: F within 5% of 1" in text


@pytest.mark.parametrize(("seed", "check"), [(PROPPED_WALL, "mirror"), (SLAB, "whole")])
def test_a_quick_seed(seed, check):
    checks = try_seed(seed, check).checks
    assert check in {name for name, _, _ in checks}
    assert not [finding for _, _, findings in checks for finding in findings]


def test_a_dump_gives_the_models_back(capsys):
    assert main(["--dump", str(QUAY_WALL), "--only", "finer"]) == 0
    models = json.loads(capsys.readouterr().out)
    assert list(models) == ["job", "finer"]
    assert spont.Model(**models["job"]) == spont.Model(**model_tables(draw_job(QUAY_WALL)))
