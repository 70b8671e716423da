"""The deep factor and Davis's value, failing members, toes, and voids with their own water."""

import numpy as np
import pytest
import shapely
from matplotlib.text import Text

import spont
from spont import plot
from spont.diagnostics import Diagnostic
from spont.post.drawing import symbols
from spont.post.drawing.failure_marks import FAILING, HELD, failure_key, failure_strokes
from spont.post.drawing.view import Views
from spont.post.result_set import result_set_of
from spont.post.tables.inputs import changes_in
from spont.post.tables.remarks import phase_summary
from spont.post.tables.run import run_tables
from spont.post.tables.verdict import verdict_of
from spont.results.records import DeepSafety, HeldSoil, Mechanism
from spont.study.outputs.columns import columns
from spont.study.outputs.criteria import read_criterion
from spont.study.outputs.extraction import outcome_of
from spont.study.outputs.labels import main_results
from tests.models import ELASTIC, attempt
from tests.stored_jobs import DIG, propped_results

SINKS = Mechanism(
    description="It sinks.",
    kind="sinking",
    members=["wall"],
    x=(-5, 3),
    y=(-8, 0),
    depth=8,
    plates=["wall"],
    shallow=False,
    boundaries=[],
)


def with_deep(levelled_off=True, davis=1.11):
    """Give stored results the factors of a phase with `deep`, and fields for its mechanism."""
    results = propped_results()
    tables = results.model.model_dump(exclude_unset=True)
    tables["phases"][-1]["safety"] = {"deep": True}
    results.model, phase = spont.Model(**tables), results[DIG]
    held = [HeldSoil(factor=1.2, x=(-12, -9), y=(-2, 0))]
    phase.safety.davis = davis
    phase.safety.deep = DeepSafety(
        factor=7.77, levelled_off=levelled_off, mechanism=SINKS, held=held, davis=6.66
    )
    data = phase.fields.point_data
    for ending in "", "_shear_strain":
        data[f"deep_mechanism{ending}"] = data[f"safety_mechanism{ending}"]
    return results


def test_the_deep_factor_and_davis_stand_beside_f():
    results = with_deep()
    phases, held, *_ = run_tables(results)
    assert dict(zip(phases.headings[4:], phases.rows[-1][4:], strict=True)) == {
        "Davis's F": "1.11",
        "Deep factor": "7.77",
        "Davis's deep factor": "6.66",
    }
    assert held.rows == [[DIG, "1.20", "-12.0", "-9.0", "0.0", "-2.0"]]
    reasons = [reason.text for reason in verdict_of(result_set_of(results)).reasons]
    for said in " ".join(reasons), " ".join(phase_summary(results[DIG])):
        assert "involves 'wall', is 7.77" in said and "It sinks." in said
        assert "strengths it is 1.11" in said and "strengths it is 6.66" in said
    assert changes_in(results.model, DIG).endswith("factor of safety and the deep factor")


def test_a_deep_factor_that_is_a_lower_bound_names_no_mechanism():
    *_, said = phase_summary(with_deep(levelled_off=False)[DIG])
    assert "at least 7.77" in said and "sinks" not in said and "'wall'" not in said


def test_hidden_uplift_and_a_low_davis_value_decide_the_verdict():
    verdict = verdict_of(result_set_of(with_deep(davis=0.97)))
    assert verdict.tone == "warning" and "Davis" in verdict.headline
    results = propped_results()
    results.diagnostics = [Diagnostic.at("uplift-hidden", "phases[2]", "it would float")]
    verdict = verdict_of(result_set_of(results))
    assert verdict.tone == "warning" and "Uplift" in verdict.headline
    assert "it would float" in verdict.reasons[0].text


@pytest.mark.parametrize(("levelled_off", "too_much"), [(True, False), (False, None)])
def test_a_study_can_require_them(levelled_off, too_much):
    results = with_deep(levelled_off)
    names, outcome = columns(results.model), outcome_of(results)
    asked = "F_deep>=7", "phases[2].F_deep>=8", "F_davis>=1.2", "safety.deep.davis>=6"
    criteria = [read_criterion(text, results.model, names) for text in asked]
    assert [own.is_met(outcome) for own in criteria] == [True, too_much, False, True]
    assert [label.name for label in main_results(names)][:2] == ["F", "deep F"]
    plain = propped_results().model
    with pytest.raises(spont.ModelError, match="deep = true"):
        read_criterion("F_deep>=1.5", plain, columns(plain))


def test_the_deep_mechanism_is_drawn_with_its_held_soil_and_its_failing_member():
    results = with_deep()
    titles = [text.get_text() for text in plot.safety(results).findobj(Text)]
    assert "Deep factor: 7.77" in titles and "Sinking of 'wall'" in titles
    view = Views(results).of(DIG)
    (pen, (box,)), (red, (wall,)), (_, arrow) = failure_strokes(view, "deep_mechanism", 1.0)
    assert (pen, red) == (HELD, FAILING) and shapely.Polygon(box).bounds == (-12, -2, -9, 0)
    assert sorted(wall[:, 1]) == [-7, 0] and np.vstack(arrow)[:, 1].mean() < -3.5
    assert not failure_key(view, "displacement")


@pytest.fixture(scope="module")
def tunnel():
    """A void of 5 × 4 m between levels −2 and −6, under a water line at −3."""
    heads = {"dry": "dry", "low": {"head": -5}, "full": {"head": 1}, "line": "water-line"}
    phases = [{"name": name, "pore_pressure": {"in": head}} for name, head in heads.items()]
    phases[0] |= {"deactivate": ["in"], "activate": ["pile"]}
    ground = {"surface": [[-9, 0], [5, 0]], "bottom": -10, "water": -3}
    return attempt(
        {
            "materials": {"soil": ELASTIC},
            "ground": ground | {"layers": [{"material": "soil"}]},
            "regions": {"in": {"polygon": [[0, -2], [5, -2], [5, -6], [0, -6]]}},
            "plates": {
                "pile": {"x": -5, "top": 0, "toe": -7, "EA": 1e6, "EI": 1e4, "toe_width": 0.8}
            },
            "phases": phases,
            "mesh": {"size": 3, "order": 2},
        }
    )


@pytest.mark.parametrize(
    ("phase", "depth", "levels"),
    [("dry", 0, []), ("low", 1, [-5]), ("full", 4, []), ("line", 3, [-3])],
)
def test_a_void_is_drawn_with_its_own_water(tunnel, phase, depth, levels):
    view = Views(tunnel).of(phase)
    assert symbols.open_water(view).area == pytest.approx(5 * depth, abs=1e-3)
    lines = shapely.MultiLineString(symbols.water_lines(view))
    crossed = shapely.get_coordinates(lines & shapely.LineString([(2, -9), (2, 9)]))
    assert crossed[:, 1].tolist() == pytest.approx(levels, abs=1e-4)


def test_the_preview_gives_the_level_in_a_void(tunnel):
    texts = plot.mesh(tunnel.model).findobj(Text)
    assert "water −5.00" in [text.get_text() for text in texts]


def test_a_toe_with_a_width_is_a_bar_of_that_width(tunnel):
    strokes = symbols.member_strokes(Views(tunnel).of("dry"), 1.0)
    ((bar,),) = [lines for pen, lines in strokes if pen == symbols.TOE]
    assert np.sort(bar, axis=0) == pytest.approx(np.array([[-5.4, -7], [-4.6, -7]]))
