"""Tables as CSV and xlsx."""

import csv

import openpyxl
import pytest

import spont
from tests.stored_jobs import DIG, STRUT, TITLE, bays, command, propped_results, propped_wall


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def test_numbers_stay_numbers_and_names_stay_text(tmp_path):
    folder = propped_wall(tmp_path)
    assert command("export", folder) == 0
    wall, book = (
        propped_results()[DIG].plates["wall"],
        openpyxl.load_workbook(folder / "tables.xlsx"),
    )
    assert {"compare-plate-wall-moment", "design-spring-checks", "input-plates"} <= {
        *book.sheetnames
    }
    assert all(cell.data_type != "f" for sheet in book for row in sheet.rows for cell in row)
    assert book["about"]["B2"].value == TITLE and book["supports"]["B1"].value == STRUT
    assert [*book["plate-wall"].values][-1][:3] == pytest.approx(
        (DIG, 1000 * wall.ux_abs_max, wall.M_abs_max)
    )

    along = [
        row for row in rows_of(folder / "tables" / "along-plates.csv") if row["Phase"] != "wall"
    ]
    assert {row["Phase"] for row in along} == {f"'{DIG}"}
    assert [float(row["M, kNm/m"]) for row in along] == pytest.approx(wall.M, rel=1e-10)
    strut = rows_of(folder / "tables" / "support-forces.csv")[-1]
    assert strut["Support"] == "'@prop;'-1" and float(strut["Force, kN"]) < 0


def test_a_lower_bound_is_no_number_and_a_failed_phase_gives_none(tmp_path):
    results = propped_results()
    results[DIG].safety.levelled_off, results[DIG].status, results[DIG].fraction = (
        False,
        "not-converged",
        0.5,
    )
    spont.write_tables(results, tmp_path)
    assert rows_of(tmp_path / "phases.csv")[-1]["Factor of safety"].startswith("at least ")
    assert {row["Phase"] for row in rows_of(tmp_path / "along-plates.csv")} == {"wall"}


def test_an_export_replaces_the_last_but_nothing_that_was_edited(tmp_path):
    spont.write_tables(bays(), tmp_path)
    assert {row["Section"] for row in rows_of(tmp_path / "earth-pressure.csv")} == {
        "west",
        "bay",
        "east",
    }
    (tmp_path / "waling.csv").write_text("mine")
    spont.write_tables(propped_results(), tmp_path)
    assert (tmp_path / "waling.csv").read_text() == "mine"
    assert not (tmp_path / "along-waling.csv").exists()
    with pytest.raises(spont.ResultsError, match=r"waling\.csv"):
        spont.write_tables(bays(), tmp_path)

    for _ in range(2):
        path = spont.write_tables(propped_results(), tmp_path / "t.xlsx")
    openpyxl.load_workbook(path).save(path)
    with pytest.raises(spont.ResultsError, match="has been changed"):
        spont.write_tables(propped_results(), path)
