"""What a release stored, every later one must open whole."""

import json
import shutil
import subprocess
import sys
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


def test_warnings_that_were_stored_as_text_alone_get_records(tmp_path):
    folder = shutil.copytree(STORED / "results", tmp_path / "results")
    stored = json.loads((folder / "summary.json").read_bytes())
    assert "diagnostics" not in stored
    stored["warnings"], stored["phases"][1]["warnings"] = ["a.b: odd"], ["one", "two"]
    (folder / "summary.json").write_text(json.dumps(stored))
    results = spont.open_results(folder)
    assert holds(results.summary(), stored)
    for result in results, *results.phases:
        expected = [spont.Diagnostic("unclassified", "", text) for text in result.warnings]
        assert result.diagnostics == expected


def test_stored_fields_are_read_without_the_mesher_or_the_engine():
    code = (
        "import sys, spont; spont.open_results(sys.argv[1])[0].fields.at((-5, -9), section='A'); "
        "print(*sys.modules)"
    )
    command = [sys.executable, "-c", code, STORED / "results"]
    loaded = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert not {"gmsh", "numba", "scipy", "fem", "materials"} & {*loaded}
    assert [name for name in loaded if name.startswith("meshing.")] == ["meshing.lagrange"]
