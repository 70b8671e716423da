"""Every warning is also a record, with a code that the manual lists."""

import ast
import re
from pathlib import Path

import spont
from tests.models import CLAY, dig, pit, run

ROOT = Path(__file__).parents[2]


def codes_in_the_source():
    for file in (ROOT / "spont").rglob("*.py"):
        for call in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(call, ast.Call) and re.match(r"Diagnostic|Note", ast.unparse(call.func)):
                yield from (a.value for a in call.args[:1] if isinstance(a, ast.Constant))


def test_the_manual_lists_every_code_once_and_no_other():
    page = (ROOT / "docs" / "warnings.md").read_text(encoding="utf-8").partition("\n## ")[2]
    listed = re.findall(r"^\| `([a-z0-9-]+)` \|", page, re.MULTILINE)
    assert sorted(listed) == sorted(set(codes_in_the_source()))


def test_records_name_the_key_and_are_stored_beside_the_warnings(tmp_path):
    anchor = {"level": -1, "side": "right", "length": 5, "EA": 1e5}
    tables = pit(CLAY | {"nu": 0.3}, dig(-2, activate="tie"), anchors={"tie": anchor})
    run(tables, out=tmp_path)
    results = spont.open_results(tmp_path)
    assert ("compressible-undrained", "materials.soil.nu") in [
        (record.code, record.key) for record in results.diagnostics
    ]
    assert [(r.code, r.key) for r in results["dig"].diagnostics] == [
        ("slack-support", "anchors.tie")
    ]
    for part in results, *results.phases:
        assert part.warnings == [record.text for record in part.diagnostics]
