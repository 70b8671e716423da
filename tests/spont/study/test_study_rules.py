"""Keys, draws, criteria, intervals and brackets: the parts of a study that need no solver."""

import csv
import io
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import spont
from spont.cli.study_arguments import setting, values_of
from spont.study.bisection import SearchGrid, changes, next_places
from spont.study.inputs.keys import locate, with_values
from spont.study.inputs.plan import plan
from spont.study.inputs.sampling import draws
from spont.study.outcome import Outcome
from spont.study.outputs.columns import columns
from spont.study.outputs.criteria import read_criterion, verdict
from spont.study.outputs.probability import failure_probability
from spont.study.outputs.table import csv_of
from tests.models import SAND, dig, pit

PROP = {"level": -1, "side": "right", "length": 5, "EA": 1e5}


@pytest.fixture(scope="module")
def model():
    phases = dig(-2, "dig 1"), dig(-3, "dig 2.5", activate="prop", safety=True)
    return spont.Model(**pit(SAND, *phases, struts={"prop": PROP}))


@pytest.mark.parametrize(
    ("key", "value", "read"),
    [
        ("materials.soil.psi", 2, lambda m: m.materials["soil"].psi),
        ("materials.soil.interface.phi", 20, lambda m: m.materials["soil"].interface.phi),
        ("ground.water", -4, lambda m: m.ground.water),
        ("ground.surface[1][2]", 1, lambda m: m.ground.surface[0][1]),
        ("phases[2].excavate.level", -1, lambda m: m.phases[1].excavate[0].level),
        ("phases[2].excavate[1].level", -1, lambda m: m.phases[1].excavate[0].level),
        ("phases.dig 1.excavate.x[2]", 7, lambda m: m.phases[1].excavate[0].x[1]),
        ('phases."dig 2.5".safety.flow', "davis", lambda m: m.phases[2].safety.flow),
        ("phases[dig 2.5].prestress.prop", 50, lambda m: m.phases[2].prestress["prop"]),
    ],
)
def test_a_key_changes_its_value_in_a_copy(model, key, value, read):
    before = model.model_dump()
    assert read(with_values(model, {locate(model, key): value})) == value
    assert model.model_dump() == before


@pytest.mark.parametrize(
    ("values", "options", "message"),
    [
        ({"materials.soil.phii": [1]}, {}, "did you mean 'phi'"),
        ({"materials.sol.phi": [1]}, {}, "did you mean 'soil'"),
        ({"phases[0].water": [1]}, {}, r"from phases\[1\] to phases\[3\]"),
        ({"phases.1.water": [1]}, {}, r"from phases\[1\]"),
        ({"phases.dgi 1.water": [1]}, {}, "did you mean 'dig 1'"),
        ({"phases[3].safety.flwo": [1]}, {}, "did you mean 'flow'"),
        ({"phases[3].prestress.porp": [1]}, {}, "did you mean 'prop'"),
        ({"materials.soil.phi.x": [1]}, {}, "single value"),
        ({"materials..phi": [1]}, {}, "is not a key"),
        ({"phases[2].water": [1], "phases.dig 1.water": [2]}, {}, "already set"),
        ({"materials.soil.phi": [95, math.nan]}, {}, "less than 90"),
        ({"materials.soil.phi": []}, {}, "at least one value"),
        ({"materials.soil.phi": 30}, {}, "needs a list"),
        ({}, {}, "at least one key"),
        ({"materials.soil.phi": spont.Normal(30, 2)}, {}, "samples: is missing"),
        ({"materials.soil.phi": [30]}, {"samples": 5}, "needs a key with a distribution"),
        ({"materials.soil.phi": [30]}, {"workers": 0}, "workers: must be at least 1"),
        ({"materials.soil.phi": [30]}, {"scheduler": ""}, "must be an address"),
        ({"materials.soil.phi": [30]}, {"scheduler": "no address::"}, "must be an address"),
        ({"materials.soil.phi": [30]}, {"require": "F"}, "in quotes"),
        ({"materials.soil.phi": [30]}, {"require": "phases[2].F>=1"}, "safety = true"),
        ({"materials.soil.phi": [30]}, {"require": "supports.prop.force<=1"}, "force_abs_max"),
    ],
)
def test_a_bad_study_is_refused_before_anything_is_written(
    model, tmp_path, values, options, message
):
    with pytest.raises(spont.ModelError, match=message):
        spont.sweep(model, values, tmp_path / "out", **options)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("30, 32.5,.5", [30, 32.5, 0.5]),
        ("0.1:0.3:0.1,1", [0.1, 0.2, 0.3, 1]),
        ("-8:-10:1", [-8, -9, -10]),
        ("drained,undrained-a,true,'a,b'", ["drained", "undrained-a", True, "a,b"]),
        ('[0,5],{flow="davis",target=2}', [[0, 5], {"flow": "davis", "target": 2}]),
        ("Normal(30, 2, 25, inf)", spont.Normal(30, 2, low=25)),
    ],
)
def test_values_are_read_from_the_command_line(text, values):
    assert values_of(*setting(f'materials."a=b".c={text}')) == values


@pytest.mark.parametrize(
    "text",
    ["1,,2", "1,5;2,5", "1:2", "1:2:0", "1:0.5:5", "0:1:1e-9", "[1", "normal(1)", "uniform(2,1)"],
)
def test_bad_values_name_their_key(text):
    with pytest.raises(spont.ModelError, match=r"^mesh\.size: "):
        values_of("mesh.size", text)


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (spont.Normal(30, 2), stats.norm(30, 2)),
        (spont.Normal(30, 2, low=29, high=34), stats.truncnorm(-0.5, 2, 30, 2)),
        (spont.LogNormal(20, 15), stats.lognorm(math.log(1.5625) ** 0.5, scale=16)),
        (spont.Uniform(-3, 1), stats.uniform(-3, 4)),
    ],
)
def test_draws_follow_their_distribution(ours, theirs):
    assert stats.kstest(draws(ours, 5000, 1, "key"), theirs.cdf).pvalue > 0.01


def test_draws_are_independent_and_stay_when_a_study_grows():
    def drawn(keys, samples, seed=3):
        choices = {key: spont.Uniform(0, 1) for key in keys} | {"grid": np.array([1, 2])}
        return plan(choices, {key: (key,) for key in keys}, samples, seed)

    few, many = drawn("a", 5), drawn("ba", 2000)
    assert [run["grid"] for run in few] == [1] * 5 + [2] * 5
    assert [run["a"] for run in few] == 2 * [run["a"] for run in many[:5]]
    assert abs(np.corrcoef([[run["a"], run["b"]] for run in many], rowvar=False)[0, 1]) < 0.06
    assert drawn("a", 5, seed=4) != few


@pytest.mark.parametrize(("failed", "undecided"), [(0, 0), (5, 0), (5, 5), (100, 0), (0, 100)])
def test_the_interval_leaves_each_binomial_tail_its_share(failed, undecided):
    most = failed + undecided
    found = failure_probability({}, [False] * failed + [None] * undecided + [True] * (100 - most))
    low, high = found.interval
    assert stats.binom.sf(failed - 1, 100, low) == pytest.approx(0.025) if failed else low == 0
    assert stats.binom.cdf(most, 100, high) == pytest.approx(0.025) if most < 100 else high == 1
    assert found.bounds == (failed / 100, most / 100)
    assert found.probability == (None if undecided else failed / 100)


@pytest.mark.parametrize(
    ("status", "factor", "ceiling", "require", "meets"),
    [
        ("converged", 1.5, "exact", "F>=1.5", True),
        ("converged", 1.4, "exact", "F ≥ 1.5", False),
        ("converged", 1.6, None, "F>=1.5", True),
        ("converged", 1.4, None, "F>=1.5", None),
        ("converged", 1.4, None, "F<=1.5", None),
        ("converged", 1.2, 1.4, "F>=1.5", False),
        ("converged", 0.95, "exact", "F>=0.5", False),
        ("collapsed", 2.0, "exact", "F>=1.5", False),
        *((s, 2.0, "exact", "F>=1", None) for s in ("not-converged", "invalid", "killed")),
    ],
)
def test_only_what_is_known_decides(model, status, factor, ceiling, require, meets):
    ceilings = {} if ceiling == "exact" else {"safety_factor": ceiling}
    outcome = Outcome(status, "", {"safety_factor": factor}, ceilings)
    assert verdict(outcome, [read_criterion(require, model, columns(model))]) is meets


def test_a_criterion_can_take_the_size_of_a_signed_force(model):
    outcome = Outcome("converged", "", {'phases."dig 2.5".supports.prop.force': -700.0})
    criterion = read_criterion("abs(phases[3].supports.prop.force)<=600", model, columns(model))
    assert verdict(outcome, [criterion]) is False


def test_names_stay_text_in_a_spreadsheet():
    names = ["=1+1", "@a", "-a", "1-2", "Mar 3", "TRUE", "a;=1", "a\n=1", "lera på berg", -1.5]
    text = csv_of([dict(zip("abcdefghij", names, strict=True))]).decode()
    _, cells = csv.reader(io.StringIO(text))
    assert cells[:6] == [f"'{name}" for name in names[:6]]
    assert cells[6:] == ["a;'=1", "a =1", "lera på berg", "-1.5"]


@given(st.integers(1, 100), st.integers(0, 30), st.integers(1, 9), st.booleans())
def test_a_bracket_closes_on_the_edges_of_what_is_known(failing, unknown, workers, mirrored):
    def truth(place):
        place = 140 - place if mirrored else place
        return False if place < failing else None if place < failing + unknown else True

    verdicts, places = {}, [0, 140]
    while places:
        assert not verdicts.keys() & places
        verdicts |= {place: truth(place) for place in places}
        places = next_places(verdicts, workers)
    edges = [failing + unknown, failing - 1]
    assert changes(verdicts) == [tuple(140 - edge if mirrored else edge for edge in edges)]
    assert len(verdicts) <= (17 if workers == 1 else 60)


def test_a_search_tries_round_values_and_never_leaves_its_range():
    scale = SearchGrid(-14.03, -6.25, None)
    values = [scale.value(place) for place in range(scale.last + 1)]
    assert values[:3] + values[-2:] == [-14.03, -14, -13.9, -6.3, -6.25]


@pytest.mark.parametrize(
    ("text", "words"),
    [("plates.wall.ux_abs_max<=25", "in metres"), ("phases.dig.supports.prop.force<=100", "abs(")],
)
def test_a_criterion_that_any_run_would_meet_is_warned_of(text, words, caplog):
    strut = {"level": -1, "side": "right", "length": 10, "EA": 1e6}
    model = spont.Model(**pit(SAND, dig(-3, activate="prop"), struts={"prop": strut}))
    read_criterion(text, model, columns(model))
    assert words in caplog.text
