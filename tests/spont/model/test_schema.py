"""The schema, the manual and the model agree."""

import json
import re
import tomllib
from pathlib import Path

import jsonschema
import pytest

import spont
from spont.cli.main import main
from spont.examples import example, model_names
from spont.model.base.marks import about
from spont.model.key_tables import tables, with_key_tables
from tests.spont.model.test_bad_input import GONE, changed

PAGES = [Path(__file__).parents[3] / "docs" / name for name in ("model-file.md", "input.md")]


@pytest.fixture(scope="module")
def schema():
    jsonschema.Draft202012Validator.check_schema(spont.model_schema())
    return jsonschema.Draft202012Validator(spont.model_schema())


def as_toml(tables):
    return {
        key: as_toml(v) if isinstance(v, dict) else v for key, v in tables.items() if v is not None
    }


@pytest.mark.parametrize("name", model_names())
@pytest.mark.filterwarnings("error")
def test_a_shipped_case_and_its_dump_fit_the_schema_and_give_the_same_model(schema, name):
    written = tomllib.loads(example(name).decode())
    model = spont.Model(**written)
    schema.validate(written)
    schema.validate(model.model_dump(mode="json", exclude_none=True))
    assert spont.Model(**model.model_dump()) == model
    assert spont.Model(**model.model_dump(mode="json", exclude_defaults=True)) == model


@pytest.mark.parametrize(
    ("path", "value", "fits"),
    [
        ("phases.0.activate", "wall", True),
        ("hand", {"roughness": 1}, True),
        ("ground.water", {"file": "a.dxf", "layer": "GW"}, True),
        ("ground.layers.0.pore_pressure", {"head": {"file": "a.csv"}}, True),
        ("materials.file", "soils.xlsx", True),
        ("ground.water", {"file": "a.dxf", "lager": "GW"}, False),
        ("materials.soil.fi", 30, False),
        ("materials.soil.E", GONE, False),
        ("materials.soil.nu", 0.5, False),
        ("materials.soil.phi", -1, False),
        ("anchors.tie.side", "up", False),
        ("ground.surface", [[0, 0, 0], [1, 1]], False),
        ("ground.surface", [[0, 0]], False),
        ("phases.0.days", 1e13, False),
        ("materials.soil.R_inter", 1.5, False),
    ],
)
def test_the_schema_tells_good_from_bad(schema, path, value, fits):
    assert schema.is_valid(as_toml(changed(path, value))) == fits


def test_a_description_has_no_link_into_the_manual():
    assert ".md" not in json.dumps(spont.model_schema())


def test_every_key_is_described_and_in_the_manual():
    assert all(about(f).meaning for table in tables().values() for f in table.model_fields.values())
    shown = [re.findall(r"<!-- keys: (\w+)", page.read_text(encoding="utf-8")) for page in PAGES]
    classes = [tables()[name] for names in shown for name in names]
    for table in tables().values():
        keys = table.model_fields.keys() - {"profile"}  # a strut's is told in words
        assert any(keys <= other.model_fields.keys() for other in classes)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_manuals_tables_are_up_to_date(page):
    text = page.read_text(encoding="utf-8")
    assert with_key_tables(text) == text, f"run python -m spont.model.key_tables docs/{page.name}"


def test_the_command_gives_the_schema_and_replaces_only_its_own_file(tmp_path, capsys):
    assert main(["schema"]) == 0
    assert json.loads(capsys.readouterr().out) == spont.model_schema()
    file = tmp_path / "spont.schema.json"
    assert main(["schema", str(file)]) == main(["schema", str(file)]) == 0
    for other in '{"mine": 1}', '{"program": "spont 1.0", "phases": []}':
        file.write_text(other)
        assert main(["schema", str(file)]) == 2 and file.read_text() == other
