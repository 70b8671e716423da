"""What a release stored, every later one must open whole."""

import json
import shutil
from pathlib import Path

import pytest

import spont

STORED = Path(__file__).parent / "format-1"


def holds(opened, stored):
    """Later releases may add keys, but may lose or change none."""
    if isinstance(stored, dict):
        return all(key in opened and holds(opened[key], value) for key, value in stored.items())
    if isinstance(stored, list):
        return len(opened) == len(stored) and all(map(holds, opened, stored))
    return opened == stored


def test_every_stored_value_comes_back():
    stored = json.loads((STORED / "results" / "summary.json").read_bytes())
    assert holds(spont.open_results(STORED / "results").summary(), stored)


def test_the_model_file_is_the_stored_model():
    model = spont.load(STORED / "model.toml")
    assert model.model_dump() == spont.open_results(STORED / "results").model.model_dump()


def test_the_fields_open():
    results = spont.open_results(STORED / "results")
    at_rest = results["initial"].fields.at((-5, -9), section="A")
    assert at_rest["total_stress"][1] == pytest.approx(-(7 * 17 + 2 * 20), rel=1e-5)
    assert at_rest["pore_pressure"] == pytest.approx(8.5 * 9.81, rel=1e-5)
    assert results["wait"].fields.grid().n_cells == len(results["wait"].fields.cells)


def test_the_folder_can_be_reported_on_and_run_into(tmp_path):
    folder = shutil.copytree(STORED / "results", tmp_path / "results")
    page = spont.write_report(folder).read_text(encoding="utf-8")
    assert "Comparison of methods" in page and "Design checks" in page
    stored, again = spont.open_results(folder), spont.run(spont.load(STORED / "model.toml"), folder)
    assert again.converged and again.model_hash == stored.model_hash
