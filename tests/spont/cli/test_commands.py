"""The command line, and the files that it leaves."""

import json
import subprocess
import sys

import numpy as np
import pytest
import pyvista

import spont
from spont.cli.main import main
from spont.examples import model_names

MODEL = """
format = 1
title = "Prov [bold]på[/bold] Söder"
mesh.size = 1.5
materials.sand = { gamma = 18, E = 30e3, nu = 0.3, c = 1, phi = 32 }
ground.surface = [[-20, 0], [10, 0]]
ground.bottom = -15
ground.water = -9
ground.layers = [{ material = "sand" }]
plates.wall = { x = 0, top = 0, toe = -6, EA = 3e6, EI = 40e3 }
points.street = [-2, 0]

[[phases]]
name = "../[red]första"
activate = ["wall"]
excavate = { x = [0, 10], level = -2 }
safety = true
"""
TOO_DEEP = """
[[phases]]
name = "too deep"
excavate = { x = [0, 10], level = -5.5 }

[[phases]]
name = "never"
"""


def command(capsys, *arguments):
    status = main([str(argument) for argument in arguments])
    return status, *capsys.readouterr()


@pytest.fixture
def model(tmp_path):
    path = tmp_path / "vägg.toml"
    path.write_text(MODEL, encoding="utf-8")
    return path


def test_run_prints_a_table_and_stores_what_python_gives(model, capsys):
    status, printed, progress = command(capsys, "run", model)
    folder, results = model.with_name("vägg-results"), spont.run(spont.load(model))
    assert status == 0
    assert "[bold]på[/bold]" in printed and "../[red]första" in printed and "[2/2]" in progress
    assert f"{results[1].plates['wall'].M_abs_max:.1f}" in printed
    assert f"F = {results[1].safety_factor:.2f}" in printed
    assert sorted(path.name for path in folder.iterdir()) == [
        "00-initial.vtu",
        "01-red-forsta.vtu",
        "restart",
        "summary.json",
    ]

    stored = spont.open_results(folder)
    assert stored.model == results.model
    of_storing = {"file", "fingerprint"}
    assert stored[1].model_dump(exclude=of_storing) == results[1].model_dump(exclude=of_storing)
    for name, values in results[1].fields.point_data.items():
        assert np.array_equal(stored[1].fields.point_data[name], values)


@pytest.mark.parametrize("order", [2, 4])
def test_the_summary_has_the_agreed_keys_and_pyvista_reads_the_fields(model, order):
    loaded = spont.load(model)
    loaded.mesh.order, loaded.phases[0].safety = order, False
    results = spont.run(loaded, model.parent / "out")
    summary = json.loads((model.parent / "out" / "summary.json").read_text())
    assert summary["format"] == 1 and summary["mesh"].keys() >= {"elements", "dofs"}
    phase = summary["phases"][1]
    assert phase.keys() >= {"name", "status", "fraction", "safety_factor", "supports", "reactions"}
    along = {"x", "y", "ux", "uy", "M", "Q", "N"}
    assert phase["plates"]["wall"].keys() >= along | {f"{n}_abs_max" for n in ("M", "Q", "N", "ux")}
    assert phase["points"]["street"].keys() >= {"ux", "uy", "pore_pressure", "excess_pore_pressure"}

    for grid in pyvista.read(model.parent / "out" / phase["file"]), results[1].fields.grid():
        assert grid.compute_cell_sizes()["Area"].sum() == pytest.approx(30 * 15 - 10 * 2)
        probed = pyvista.PolyData([[-2.0, 0, 0], [-7.3, -12.1, 0]]).sample(grid)
        assert probed["displacement"][0, 1] == pytest.approx(
            phase["points"]["street"]["uy"], rel=0.02
        )
        assert probed["pore_pressure"][1] == pytest.approx(9.81 * 3.1, rel=1e-3)


def test_a_failed_phase_gives_status_3_and_keeps_the_earlier_ones(model, capsys):
    model.write_text(MODEL.replace("safety = true", "") + TOO_DEEP, encoding="utf-8")
    status, printed, _ = command(capsys, "run", model, "--out", model.parent / "out")
    phases = spont.open_results(model.parent / "out").phases
    assert status == 3
    assert [phase.status for phase in phases] == ["converged", "converged", "collapsed", "skipped"]
    assert 0 < phases[2].fraction < 1 and "collapses at" in printed
    assert len(phases[1].fields.points) and phases[1].plates["wall"].M_abs_max > 1


def test_a_run_that_is_stopped_keeps_its_finished_phases(model):
    def stop(progress):
        if progress.task == "safety":
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        spont.run(spont.load(model), model.parent / "out", progress=stop)
    stored = spont.open_results(model.parent / "out")
    assert [phase.name for phase in stored.phases] == ["initial"]
    assert not stored.complete and not stored.converged


def test_a_rerun_replaces_old_results_and_nothing_else(model, capsys):
    out = model.parent / "out"
    model.write_text(MODEL.replace("safety = true", ""), encoding="utf-8")
    command(capsys, "run", model, "--out", out)
    (out / "05-mine.vtu").write_text("mine")
    model.write_text(MODEL.split("[[phases]]")[0], encoding="utf-8")
    assert command(capsys, "run", model, "--out", out)[0] == 0
    assert sorted(path.name for path in out.iterdir()) == [
        "00-initial.vtu",
        "05-mine.vtu",
        "restart",
        "summary.json",
    ]


@pytest.mark.parametrize("name", ["summary.json", "00-initial.vtu"])
def test_a_file_of_the_users_is_never_overwritten(model, capsys, name):
    (model.parent / name).write_text("{}")
    status, _, error = command(capsys, "run", model, "--out", model.parent)
    assert (status, (model.parent / name).read_text()) == (2, "{}")
    assert name in error


@pytest.mark.parametrize("verb", ["check", "run"])
@pytest.mark.parametrize(
    ("content", "words"),
    [
        (None, "cannot read"),
        (b"", "materials: is missing"),
        (b"format = 2", "format"),
        (b"title = \n", "line 1"),
        (b"\ntitle = '\0'", "line 2"),
        (MODEL.replace("phi =", "fi =").encode(), "materials.sand.fi"),
    ],
)
def test_bad_input_gives_status_2_and_leaves_nothing(tmp_path, capsys, verb, content, words):
    if content is not None:
        (tmp_path / "model.toml").write_bytes(content)
    status, _, error = command(capsys, verb, tmp_path / "model.toml")
    assert status == 2 and words in error
    assert not (tmp_path / "model-results").exists()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_files_as_notepad_saves_them(model, encoding):
    expected = spont.load(model)
    model.write_text(MODEL, encoding=encoding, newline="\r\n")
    assert spont.load(model) == expected


@pytest.mark.parametrize("name", model_names())
def test_every_example_checks(tmp_path, capsys, name):
    assert command(capsys, "new", tmp_path / "a.toml", "--example", name)[0] == 0
    status, printed, _ = command(capsys, "check", tmp_path / "a.toml")
    assert status == 0
    # CROW's pit is meant to be full of water, and Tennet's two slabs lie on a pumped floor.
    # The clay under the embankment creeps by itself, and the nails have a very thin facing.
    assert printed.count("Warning") == {
        "crow": 1,
        "tennet-2": 2,
        "embankment": 1,
        "nailed-wall": 1,
    }.get(name, 0)


def test_new_writes_a_model_that_runs_and_never_overwrites(tmp_path, capsys):
    assert command(capsys, "new", tmp_path / "a.toml")[0] == 0
    assert command(capsys, "run", tmp_path / "a.toml")[0] == 0
    written = (tmp_path / "a.toml").read_text()
    assert command(capsys, "new", tmp_path / "a.toml", "--example", "slope")[0] == 2
    assert (tmp_path / "a.toml").read_text() == written


def test_a_users_file_that_shadows_a_package_is_named(tmp_path):
    (tmp_path / "materials.py").write_text("")
    python = subprocess.run(
        [sys.executable, "-c", "import spont"], cwd=tmp_path, capture_output=True, text=True
    )
    assert "materials.py shadows it" in python.stderr


def test_compare_sets_the_three_methods_side_by_side(model, capsys):
    measured = '\n[measured]\n"../[red]första".ux.wall = [[0, 0.0123]]\n'
    model.write_text(MODEL + measured, encoding="utf-8")
    status, printed, _ = command(capsys, "compare", model)
    stored = json.loads((model.with_name("vägg-results") / "compare.json").read_bytes())
    assert status == 0
    assert "[bold]på[/bold]" in printed and "../[red]första" in printed and "12.3" in printed
    plates = [stored[method]["phases"][1]["plates"]["wall"] for method in ("analytic", "spring")]
    fe = stored["fe"]["phases"][1]["plates"]["wall"]
    for plate in plates:
        assert plate.keys() >= fe.keys()
        assert f"{plate['M_abs_max']:.1f}" in printed
        assert max(plate["M"], key=abs) * max(fe["M"], key=abs) > 0
    assert -6 < stored["analytic"]["phases"][1]["required_toe"] < -2


@pytest.mark.parametrize("name", ["compare", "design"])
def test_hand_methods_load_no_engine_and_replace_only_their_own_file(model, capsys, name):
    arguments = [name, str(model), "--methods", "analytic,spring", "--out", str(model.parent)]
    code = (
        f"import sys, spont.cli.main as cli; status = cli.main({arguments!r}); "
        "sys.exit(status or bool({'numba', 'gmsh', 'fem', 'scipy'} & sys.modules.keys()))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True).returncode == 0
    assert command(capsys, *arguments)[0] == 0
    (file := model.with_name(f"{name}.json")).write_text("{}")
    status, _, complaint = command(capsys, *arguments)
    assert (status, file.read_text()) == (2, "{}")
    assert "not written by spont" in complaint


@pytest.mark.parametrize("name", ["compare", "design"])
def test_a_wall_that_falls_by_hand_gives_status_3(model, capsys, name):
    model.write_text(MODEL + TOO_DEEP, encoding="utf-8")
    assert command(capsys, name, model, "--methods", "spring")[0] == 3


@pytest.mark.parametrize("name", model_names())
def test_every_example_can_be_compared_by_hand(tmp_path, capsys, name):
    command(capsys, "new", tmp_path / "a.toml", "--example", name)
    assert command(capsys, "compare", tmp_path / "a.toml", "--methods", "analytic,spring")[0] == 0


def test_a_note_on_an_earlier_phase_alone_names_that_phase(tmp_path, capsys):
    command(capsys, "new", model := tmp_path / "wall.toml")  # its first dig ends in the fill
    printed = command(capsys, "compare", model, "--methods", "analytic")[1]
    assert "Note (first dig): base heave is not checked" in printed


def test_a_method_that_is_not_run_again_keeps_its_stored_results(tmp_path, capsys):
    command(capsys, "new", model := tmp_path / "wall.toml")
    for method in "analytic", "spring":
        command(capsys, "compare", model, "--methods", method, "--out", tmp_path)
    assert json.loads((tmp_path / "compare.json").read_bytes()).keys() >= {"analytic", "spring"}
    model.write_text(model.read_text("utf-8").replace('title = "', 'title = "Other '), "utf-8")
    command(capsys, "compare", model, "--methods", "spring", "--out", tmp_path)
    assert "analytic" not in json.loads((tmp_path / "compare.json").read_bytes())
