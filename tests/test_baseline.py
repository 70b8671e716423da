"""The change detector sees a change, and has a record of every case."""

from pathlib import Path

import pytest

from baseline.snapshot import differences, flattened

ROOT = Path(__file__).parent.parent
RESULT = {"phases": [{"name": "dig", "M": [3.0, 4.0], "F": 1.5, "warnings": ["slack"]}]}


def changes(**edits):
    edited = {"phases": [RESULT["phases"][0] | edits]}
    return list(differences(dict(flattened("", RESULT)), dict(flattened("", edited)), 1e-8))


def test_round_off_is_no_change():
    assert changes(F=1.5 + 1e-12, M=[3.0, 4.0 + 1e-12]) == []


@pytest.mark.parametrize(
    ("key", "value"),
    [("F", 1.5001), ("F", None), ("M", [3.0, 4.1]), ("M", [3.0, 4.0, 0.0]), ("warnings", [])],
)
def test_a_change_is_named_by_its_phase_and_key(key, value):
    (line,) = changes(**{key: value})
    assert line.startswith(f"phases[dig].{key}")


def test_every_case_has_a_record():
    recorded = {path.name.split(".")[0] for path in (ROOT / "baseline" / "recorded").iterdir()}
    assert recorded == {path.stem for path in ROOT.glob("cases/**/*.toml")}
