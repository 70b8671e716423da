"""Output that Windows sends to a file or a pipe is in a code page that has no Greek."""

import io
import sys

import pytest

from spont.cli.display.tables import show_table
from spont.cli.main import main
from spont.post.blocks import Table
from spont.shadowing import ROOT


@pytest.fixture
def printed(monkeypatch):
    def call(function, *arguments, encoding="cp1252"):
        output = io.TextIOWrapper(io.BytesIO(), encoding=encoding, write_through=True)
        monkeypatch.setattr(sys, "stdout", output)
        function(*arguments)
        return output.buffer.getvalue().decode(encoding)

    return call


def test_a_design_spells_its_greek_letters_out(printed, tmp_path):
    model = ROOT / "cases/starter.toml"
    arguments = ["design", str(model), "--out", str(tmp_path), "--methods", "analytic"]
    assert "η = 1" in printed(main, arguments, encoding="utf-8")
    text = printed(main, arguments)
    assert "eta = 1" in text and "?" not in text and "\\u" not in text


def test_columns_stay_in_line_and_no_name_is_lost(printed):
    table = Table("Soils", ["Name", "φ′"], [["γ ≥ 18", "30"], ["på", "1"], ["粘", "2"]])
    heading, _, *rows = printed(show_table, table).splitlines()[2:]
    assert heading.split()[-1] == "phi'" and {len(row) for row in rows} == {len(heading)}
    assert [row.split()[:-2] for row in rows] == [["gamma", ">=", "18"], ["på"], ["\\u7c98"]]
