"""Sweeps and searches, with real workers."""

import csv
import json
import os
import subprocess
import sys
import time

import gmsh
import psutil
import pytest

import spont
from spont.cli.main import main
from spont.study.inputs import variants
from spont.study.outputs.extraction import outcome_of
from tests.meshing.test_meshing import write_layers
from tests.models import ELASTIC, constrained_modulus, dig, pit, run

# Weightless clay under a load on all its surface settles by q H / M.
COLUMN = """
title = 'Pelare $\\x{$'
mesh = { order = 2, size = 5 }
materials."=lera" = { model = "linear-elastic", gamma = 0, E = 1e4, nu = 0 }
materials.berg = { model = "linear-elastic", gamma = 0, E = 1e6, nu = 0 }
ground = { surface = [[0, 0], [4, 0]], bottom = -10, layers = [{ material = "=lera" }] }
loads.fill = { x = [0, 4], q = 50 }
points.top = [2, 0]
phases = [{ name = "på", activate = "fill" }]
"""
SETTLEMENT = "points.top.uy_abs_max"
# A vertical cut in clay, whose factor is in proportion to the strength.
CUT = {
    "mesh": {"order": 2, "size": 2},
    "materials": {"clay": {"gamma": 20, "E": 2e4, "nu": 0.3, "c": 40, "tension": "none"}},
    "ground": {"surface": [[0, 5], [12, 5]], "bottom": -1, "layers": [{"material": "clay"}]},
    "phases": [{"name": "cut", "excavate": {"x": [8, 12], "level": 0}, "safety": True}],
}


@pytest.fixture
def file(tmp_path):
    path = tmp_path / "pelare.toml"
    path.write_text(COLUMN, encoding="utf-8")
    return path


def table(path):
    with path.open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def workers_of(pid=None):
    children = psutil.Process(pid).children(recursive=True)
    return [c for c in children if c.status() != "zombie" and "child_process" in str(c.cmdline())]


def wait_until(holds, seconds=120):
    deadline = time.monotonic() + seconds
    while not holds():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def has_ended(process):
    try:
        return process.status() == "zombie"
    except psutil.NoSuchProcess:
        return True


def test_the_command_writes_the_grid_in_order_and_goes_on_past_an_invalid_run(file, capsys):
    sets = ["--set", "ground.layers[1].material==lera,berg,sten", "--set", "loads.fill.q=20,40"]
    assert main(["sweep", str(file), *sets]) == 3
    folder = file.with_name("pelare-results")
    rows = table(folder / "sweep.csv")
    assert [row["loads.fill.q"] for row in rows] == ["20", "40"] * 3
    assert [row["ground.layers[1].material"] for row in rows[::2]] == ["'=lera", "berg", "sten"]
    assert [row["status"] for row in rows] == ["converged"] * 4 + ["invalid"] * 2
    settled = [float(row["phases.på.points.top.uy"]) for row in rows[:4]]
    assert settled == pytest.approx([-0.02, -0.04, -0.0002, -0.0004])
    assert "sten" in rows[4]["message"] and "4 converged, 2 invalid" in capsys.readouterr().out
    assert (folder / "sweep.csv").read_bytes().startswith(b"\xef\xbb\xbfrun,")  # for Excel
    assert (folder / "sweep.png").read_bytes().startswith(b"\x89PNG")
    assert not workers_of()


def test_a_row_holds_each_phase_of_a_run_and_the_worst_of_them():
    prop = {"prop": {"level": -0.5, "side": "right", "length": 5, "EA": 1e5}}
    phases = dig(-3, activate="prop"), {"name": "refill", "water": 0}
    results = run(pit(ELASTIC, *phases, struts=prop, mesh={"order": 2, "size": 2}))
    found = outcome_of(results).results
    forces = [phase.supports["prop"].force for phase in results.phases[2:]]
    assert [found[f"phases.{name}.supports.prop.force"] for name in ("dig", "refill")] == forces
    assert found["supports.prop.force_abs_max"] == max(map(abs, forces)) > 0
    moments = [phase.plates["wall"].M_abs_max for phase in results.phases[1:]]
    assert found["plates.wall.M_abs_max"] == max(moments)

    results.phases[-1].status = "not-converged"
    outcome = outcome_of(results)
    assert outcome.status == "not-converged" and "phases.dig.supports.prop.force" in outcome.results
    assert not {"plates.wall.M_abs_max", "phases.refill.displacement_max"} & outcome.results.keys()


def test_a_row_has_the_discharge_of_seepage():
    """Twice as much flows through soil that is twice as permeable."""
    water = [[-20, 0], [0, 0], [0, -2], [10, -2]]
    tables = pit(ELASTIC | {"k": 1}, dig(-2, water=water, seepage=True), water=0)
    model = spont.Model(**tables | {"mesh": {"order": 2, "size": 2}})
    slow, fast = spont.sweep(model, {"materials.soil.k": [1, 2]}, workers=1).rows
    assert fast["flow.discharge"] == pytest.approx(2 * slow["phases.dig.flow.discharge"])
    assert slow["flow.discharge"] > 0


def test_a_collapse_and_a_lower_bound_are_told_apart():
    safeties = [True, {"target": 1.2}, {"target": 1.5}]
    values = {"materials.clay.c": [10, 60], "phases.cut.safety": safeties}
    rows = spont.sweep(spont.Model(**CUT), values, require="F>=1.5").rows
    assert [row["status"] for row in rows] == ["collapsed"] * 3 + ["converged"] * 3
    assert [row["meets"] for row in rows] == [False] * 3 + [True, None, True]
    assert [row["safety_factor_is_lower_bound"] for row in rows] == [False] * 4 + [True] * 2
    assert rows[3]["safety_factor"] == pytest.approx(6 * rows[0]["safety_factor"], rel=0.03)
    assert rows[0]["displacement_max"] is None


@pytest.mark.slow
def test_samples_give_the_share_that_fails_and_count_invalid_draws_as_unknown(file, tmp_path):
    values = {'materials."=lera".E': spont.Uniform(-2e3, 18e3), "loads.fill.q": [25, 50]}
    options = {"samples": 30, "seed": 2, "require": f"{SETTLEMENT}<=0.05", "workers": 1}
    result = spont.sweep(spont.load(file), values, tmp_path, **options)
    moduli = [row['materials."=lera".E'] for row in result.rows[:30]]
    for found, q in zip(result.failure, (25, 50), strict=True):
        assert found.values == {"loads.fill.q": q}
        assert found.failed == sum(0 < E < q * 10 / 0.05 for E in moduli) > 0
        assert found.undecided == sum(E <= 0 for E in moduli) > 0
    stored = json.loads((tmp_path / "sweep.json").read_bytes())
    assert tuple(stored["failure"][1]["interval"]) == result.failure[1].interval


def test_a_search_finds_the_load_that_just_settles_enough(file, capsys):
    arguments = ["search", str(file), "--set", "loads.fill.q=10,100", "--tolerance", "0.5"]
    assert main([*arguments, "--require", f"{SETTLEMENT}<=0.0372"]) == 0
    assert "q = 37 just meets" in capsys.readouterr().out
    model, out = spont.load(file), file.with_name("pelare-results")
    for limit, status in (1, "always-met"), (0.001, "never-met"):
        found = spont.search(
            model, "loads.fill.q", (100, 10), out, require=f"{SETTLEMENT}<={limit}"
        )
        assert (found.status, found.value) == (status, None)


def test_a_search_takes_no_lower_bound_for_a_failure():
    phase = CUT["phases"][0] | {"safety": {"target": 1.2}}
    model = spont.Model(**CUT | {"phases": [phase]})
    found = spont.search(model, "materials.clay.c", (10, 70), require="F>=1.5", tolerance=20)
    assert (found.status, found.value) == ("uncertain", None)
    assert found.fails_at == 20  # F is about 3.8 c / γH


@pytest.mark.slow
def test_only_the_same_model_in_the_same_version_is_reused(file, tmp_path, monkeypatch):
    def sweep(loads, **options):
        return spont.sweep(model, {"loads.fill.q": loads}, tmp_path, workers=1, **options)

    model = spont.load(file)
    first = sweep([10, 20])
    assert (again := sweep([20, 10])).reused == 2
    assert again.rows[0] | {"run": 2} == first.rows[1]
    assert sweep([10], fresh=True).reused == 0
    model.materials["=lera"].E = 2e4
    assert sweep([10]).rows[0][SETTLEMENT] == pytest.approx(0.005)
    monkeypatch.setattr(variants, "program_hash", lambda: "another")
    assert sweep([10]).reused == 0


def test_warnings_are_stored_as_records_and_those_of_an_older_folder_are_still_read(file, tmp_path):
    def sweep_with(change):
        *lines, stored = journal.read_text().splitlines()[:2]
        entry = json.loads(stored)
        change(entry["outcome"])
        written = [line for line in journal.read_text().splitlines() if '"sha256"' in line]
        journal.write_text("\n".join([*lines, json.dumps(entry), *written]))
        return spont.sweep(model, loads, tmp_path)

    def as_text_alone(outcome):
        del outcome["diagnostics"]

    model, loads, journal = spont.load(file), {"loads.fill.q": [10]}, tmp_path / "study-runs.jsonl"
    columns = list(spont.sweep(model, loads, tmp_path).rows[0])
    assert columns[-2:] == ["message", "warnings"]

    results = spont.run(model)
    results.phases[1].diagnostics = [spont.Diagnostic("odd", "loads.fill", "It is odd.")]
    result = sweep_with(lambda outcome: outcome.update(outcome_of(results).as_dict()))
    assert result.diagnostics[0][-1] == spont.Diagnostic("odd", "loads.fill", "på: It is odd.")
    older = sweep_with(as_text_alone)
    assert older.reused == 1 and older.rows == result.rows and list(older.rows[0]) == columns
    assert older.diagnostics[0][-1] == spont.Diagnostic("unclassified", "", "på: It is odd.")


def test_keys_that_no_run_reads_are_warned_of(file, caplog, capsys):
    model = spont.load(file)
    values = {'loads."fill".kind': ["variable"], "design.safety_class": [2], "loads.fill.q": [10]}
    records = spont.sweep(model, values, workers=1).study_diagnostics
    assert [(r.code, r.key) for r in records] == [("varied-without-effect", k) for k in values][:2]
    assert [record.text for record in records] == caplog.messages
    main(["search", str(file), "--set", "design.safety_class=1,3", "--tolerance", "1"])
    assert capsys.readouterr().err.count("Warning: design.safety_class: has no effect") == 1


def test_files_of_others_are_kept(file, tmp_path):
    def sweep():
        return spont.sweep(spont.load(file), {"loads.fill.q": [10]}, tmp_path)

    for name in "sweep.csv", "study-runs.jsonl":
        (tmp_path / name).write_text("mine")
        with pytest.raises(spont.ResultsError):
            sweep()
        assert (tmp_path / name).read_text() == "mine"
        (tmp_path / name).unlink()
    sweep()
    (tmp_path / "sweep.csv").write_text("my notes")
    assert sweep().reused == 1
    assert (tmp_path / "sweep-edited-1.csv").read_text() == "my notes"


@pytest.mark.slow
def test_a_script_without_a_guard_is_killed_with_its_workers_and_resumes(file, tmp_path):
    script = tmp_path / "study.py"
    script.write_text(
        "import sys, time, spont\n"
        "def hang(done, _):\n"
        "    if done == 3: print('three', flush=True); time.sleep(300)\n"
        "model, loads = spont.load(sys.argv[1]), {'loads.fill.q': range(1, 7)}\n"
        "spont.sweep(model, loads, sys.argv[2], workers=2, progress=hang)\n"
    )
    root = {"PYTHONPATH": os.pathsep.join(sys.path)}
    command = [sys.executable, script, file, tmp_path]
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=os.environ | root) as parent:
        try:
            assert parent.stdout.readline().strip() == b"three"
            workers = workers_of(parent.pid)
            assert {worker.environ()["SPONT_THREADS"] for worker in workers} == {"1"}
        finally:
            parent.kill()
    wait_until(lambda: all(map(has_ended, workers)), 30)
    journal = tmp_path / "study-runs.jsonl"
    with journal.open("ab") as stream:
        stream.write(b'\n{"run": "cut sho')
    result = spont.sweep(spont.load(file), {"loads.fill.q": range(1, 7)}, tmp_path, workers=1)
    assert result.reused == 3
    assert [row[SETTLEMENT] for row in result.rows] == pytest.approx([q / 1e3 for q in range(1, 7)])
    assert spont.sweep(spont.load(file), {"loads.fill.q": range(1, 7)}, tmp_path).reused == 6


@pytest.mark.slow
def test_a_worker_that_fails_gives_a_row_and_is_tried_again_later(file, tmp_path, monkeypatch):
    """The workers find a module at start-up that makes some of their runs go wrong."""
    (tmp_path / "sitecustomize.py").write_text(
        "import os, pathlib, signal, spont.analysis.run.model_run as running\n"
        "def run(model, real=running.run, mark=pathlib.Path(__file__).with_name('once')):\n"
        "    q = model.loads['fill'].q\n"
        "    print('chatter', flush=True)\n"
        "    if q == 1: raise ZeroDivisionError('oh')\n"
        "    if q == 2: os.kill(os.getpid(), signal.SIGTERM)\n"
        "    if q == 3 and not mark.exists(): mark.touch(); os._exit(1)\n"
        "    return real(model)\n"
        "running.run = run\n"
    )
    model, loads = spont.load(file), {"loads.fill.q": [1, 2, 3, 4]}
    with monkeypatch.context() as patch:
        patch.syspath_prepend(tmp_path)
        rows = spont.sweep(model, loads, tmp_path).rows
    assert [row["status"] for row in rows] == ["crashed", "killed", "converged", "converged"]
    assert rows[0]["message"] == "ZeroDivisionError: oh"
    again = spont.sweep(model, loads, tmp_path, workers=1)
    assert again.reused == 2 and all(row["meets"] for row in again.rows)


@pytest.fixture
def cluster(tmp_path):
    """A scheduler and two workers on loopback, in a folder that has none of the model's files."""
    distributed = pytest.importorskip("distributed")
    (home := tmp_path / "cluster").mkdir()
    shared = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    shared += ["--scheduler-file", "scheduler.json"]
    worker = ["distributed.cli.dask_worker", "--no-nanny", "--nthreads", "1"]
    commands = ["distributed.cli.dask_scheduler", "--port", "0"], worker, worker
    env = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    processes = [
        subprocess.Popen([sys.executable, "-m", *command, *shared], cwd=home, env=env)
        for command in commands
    ]
    try:
        wait_until((home / "scheduler.json").exists)
        with distributed.Client(scheduler_file=home / "scheduler.json") as client:
            client.wait_for_workers(2, timeout=120)
            address = client.scheduler.address
        yield address, *processes
    finally:
        for process in processes:
            process.kill()
            process.wait()


@pytest.mark.slow
def test_a_cluster_with_no_shared_disk_outlives_a_worker(cluster, tmp_path, monkeypatch):
    def kill_a_worker(done, _):
        if done == 4:
            orphans.extend(workers_of(worker.pid))
            worker.kill()

    def kill_the_scheduler(done, _):
        if done == 3:
            scheduler.kill()

    (address, scheduler, worker, _), orphans = cluster, []
    monkeypatch.chdir(tmp_path)
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        model = spont.Model(**write_layers(gmsh.model, "own.msh"))
    finally:
        gmsh.finalize()
    loads = range(-10, -50, -1)
    options = {"scheduler": address, "progress": kill_a_worker}
    rows = spont.sweep(model, {"loads.top.qy": loads}, "out", **options).rows
    expected = [q * 1.5 / constrained_modulus(ELASTIC) for q in loads]
    assert [row["phases.load.points.top.uy"] for row in rows] == pytest.approx(expected)
    assert orphans
    wait_until(lambda: all(map(has_ended, orphans)), 30)

    with (tmp_path / "own.msh").open("a") as mesh:  # another file, so no run is reused
        mesh.write("\n")
    options["progress"] = kill_the_scheduler
    with pytest.raises(ConnectionError, match="what was finished is kept"):
        spont.sweep(model, {"loads.top.qy": loads}, "out", **options)
    assert 1 <= len(table(tmp_path / "out" / "sweep.csv")) < len(loads)
