"""Windows refuses to rename, replace or remove a file while another program has it open."""

import errno
import os
from collections import Counter
from pathlib import Path

import pytest

import spont
from spont.results import retrying
from tests.models import ELASTIC, level_ground


def loaded(q):
    tables = {"loads": {"fill": {"x": [-20, 10], "q": q}}, "mesh": {"order": 2, "size": 8}}
    phases = [{"name": "fill", "activate": ["fill"]}]
    return spont.Model(**level_ground(ELASTIC, phases=phases, **tables))


@pytest.fixture
def refuse(monkeypatch):
    """Give a function that has the system refuse whatever `rule(operation, path)` is true of."""

    def install(rule):
        def guarded(name, real):
            def operation(*paths, **options):
                if any(os.path.lexists(p) and rule(name, Path(p)) for p in paths):
                    raise PermissionError(errno.EACCES, "Access is denied", str(paths[0]))
                return real(*paths, **options)

            return operation

        for name in "rename", "replace", "unlink":
            monkeypatch.setattr(os, name, guarded(name, getattr(os, name)))

    monkeypatch.setattr(retrying, "_PAUSES", [0] * len(retrying._PAUSES))
    return install


@pytest.fixture
def scanner(refuse, tmp_path):
    """Of every three tries at a file in the folder, the first two are refused."""

    def rule(operation, path):
        if tmp_path not in path.parents or (operation == "replace" and path.suffix != ".partial"):
            return False
        tries[operation, path] += 1
        return tries[operation, path] % 3

    tries = Counter()
    refuse(rule)
    return tries


def test_a_run_outlasts_a_virus_scanner(scanner, tmp_path):
    spont.run(loaded(10), tmp_path)
    spont.write_tables(tmp_path, tmp_path / "tables.xlsx")
    results = spont.run(loaded(20), tmp_path)
    assert {operation for operation, _ in scanner} == {"rename", "replace", "unlink"}
    assert spont.open_results(tmp_path)["fill"].displacement_max == results["fill"].displacement_max
    assert (tmp_path / "outdated/1/tables.xlsx").exists() and not list(tmp_path.rglob(".*"))


def test_a_study_outlasts_a_virus_scanner(scanner, tmp_path):
    spont.sweep(loaded(10), {"loads.fill.q": [10]}, tmp_path)
    (tmp_path / "sweep.csv").write_text("my notes")
    assert spont.sweep(loaded(10), {"loads.fill.q": [10]}, tmp_path).reused == 1
    assert {operation for operation, _ in scanner} == {"rename", "replace", "unlink"}
    assert (tmp_path / "sweep-edited-1.csv").read_text() == "my notes"


@pytest.mark.parametrize("name", ["summary.json", "01-fill.vtu", "tables.xlsx"])
def test_a_file_that_stays_open_is_named_with_the_advice_to_close_it(refuse, tmp_path, name):
    spont.run(loaded(10), tmp_path)
    spont.write_tables(tmp_path, tmp_path / "tables.xlsx")
    refuse(lambda _, path: path.name == name)
    with pytest.raises(spont.ResultsError, match=f"{name} .*close it"):
        spont.run(loaded(20), tmp_path)
    assert not list(tmp_path.rglob(".*"))


def test_a_table_that_is_opened_in_excel_during_a_sweep_loses_no_run(refuse, tmp_path):
    def sweep():
        return spont.sweep(loaded(10), {"loads.fill.q": [10, 20]}, tmp_path, workers=1)

    is_open = True
    refuse(lambda _, path: is_open and path.name == "sweep.csv")
    for _ in "when it is written at the end", "when it is removed at the start":
        with pytest.raises(spont.ResultsError, match=r"sweep\.csv .*close it.*no run is lost"):
            sweep()
    is_open = False
    assert sweep().reused == 2
