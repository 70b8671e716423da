"""One model by any method, and the content of compare.json."""

from types import SimpleNamespace

import pytest

import spont
from spont.methods import calculate, comparison
from verification.hand_walls import SAND, pit


def test_the_first_fe_phase_shows_the_warnings_on_the_model_and_the_run_is_unchanged(monkeypatch):
    general, own = spont.Diagnostic("a", "mesh", "coarse"), spont.Diagnostic("b", "", "yields")
    first = spont.PhaseResult(name="initial", status="converged", fraction=1, diagnostics=[own])
    results = SimpleNamespace(phases=[first], warnings=[general.text], diagnostics=[general])
    monkeypatch.setattr("spont.analysis.run.model_run.run", lambda *_, **__: results)
    model = spont.Model(**pit(SAND, 3))
    (stored,) = comparison(model, {"fe": calculate(model, "fe")})["fe"]["phases"]
    assert stored["warnings"] == ["coarse", "yields"]
    assert [record["code"] for record in stored["diagnostics"]] == ["a", "b"]
    assert (results.phases, first.warnings, first.diagnostics) == ([first], ["yields"], [own])


@pytest.mark.parametrize("method", ["analytic", "spring"])
def test_the_hand_methods_show_the_warnings_on_units(method):
    first, dig = calculate(spont.Model(**pit(SAND | {"E": 30}, 3)), method)
    assert [(record.code, record.key) for record in first.diagnostics] == [
        ("unit", "materials.soil.E")
    ]
    assert "MPa" in first.warnings[0]
    assert "unit" not in [record.code for record in dig.diagnostics]
