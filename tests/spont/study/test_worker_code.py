"""Results come only from the code that is running here, whatever its version number says."""

import json
import os
import shutil
import socket
import subprocess
import sys

import pytest

import spont
from spont.shadowing import ROOT
from spont.study.execution import cluster
from tests.spont.study.test_studies import COLUMN, SETTLEMENT, wait_until

# Code of the same version that doubles every load.
DOUBLING = """
Load.q = property(lambda self: 2 * self.__dict__["q"])
"""


@pytest.fixture
def model(tmp_path):
    (tmp_path / "column.toml").write_text(COLUMN, encoding="utf-8")
    return spont.load(tmp_path / "column.toml")


def copy_of_spont(folder):
    """It has the compiled kernels too, which stay valid as the files keep their times."""
    for package in "spont", "fem", "meshing", "materials":
        shutil.copytree(ROOT / package, folder / package)
    return folder


def change(copy, code="\n# changed\n"):
    with (copy / "spont/model/actions.py").open("a") as source:
        source.write(code)
    return copy


@pytest.fixture
def start(tmp_path):
    """Start a scheduler on loopback. Give its address, and a function that starts a worker."""
    distributed = pytest.importorskip("distributed")
    shared = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    shared += ["--scheduler-file", "scheduler.json"]
    processes = []

    def launch(root, *command):
        env = os.environ | {"PYTHONPATH": str(root)}
        command = [sys.executable, "-m", *command, *shared]
        processes.append(subprocess.Popen(command, cwd=tmp_path, env=env))

    def worker(root):
        known = set(client.nthreads())
        launch(root, "distributed.cli.dask_worker", "--no-nanny", "--nthreads", "1")
        wait_until(lambda: client.nthreads().keys() - known)
        return (client.nthreads().keys() - known).pop()

    (release := tmp_path / "release" / "spont").mkdir(parents=True)
    (release / "__init__.py").write_text("")  # it has none of today's modules
    try:
        launch(release.parent, "distributed.cli.dask_scheduler", "--port", "0")
        wait_until((tmp_path / "scheduler.json").exists)
        with distributed.Client(scheduler_file=tmp_path / "scheduler.json") as client:
            yield client.scheduler.address, worker
    finally:
        for process in processes:
            process.kill()
            process.wait()


@pytest.mark.slow
def test_workers_with_other_code_get_no_run_and_are_named(start, model, tmp_path, monkeypatch):
    address, worker = start
    strangers = [worker(tmp_path / "release")]
    monkeypatch.setattr(cluster, "_ROLL_CALL", 0)
    with monkeypatch.context() as patch, pytest.raises(ConnectionError, match=strangers[0]):
        patch.setattr(cluster, "_LONGEST_WITHOUT_OUR_CODE", 0)
        spont.sweep(model, {"loads.fill.q": [1]}, scheduler=address)

    # This one passes the check, and its files are changed before it has started a process.
    strangers.append(worker(upgraded := copy_of_spont(tmp_path / "upgraded")))
    loads = range(1, 200)

    def progress(done, total):
        if done == 0:
            change(upgraded, DOUBLING)
            worker(ROOT)
        if done == 1:
            strangers.append(worker(change(copy_of_spont(tmp_path / "other"), DOUBLING)))

    result = spont.sweep(model, {"loads.fill.q": loads}, scheduler=address, progress=progress)
    assert [row[SETTLEMENT] for row in result.rows] == pytest.approx([q / 1e3 for q in loads])
    assert [record.code for record in result.study_diagnostics] == ["worker-left-out"] * 3
    for stranger, cause in zip(strangers, ["release", "has changed", "other code"], strict=True):
        assert any(stranger in r.text and cause in r.text for r in result.study_diagnostics)


def test_a_port_that_is_open_but_silent_is_no_scheduler(model, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "_PATIENCE", 0.3)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        address = f"127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(ConnectionError, match="there is no dask scheduler"):
            spont.sweep(model, {"loads.fill.q": [1]}, scheduler=address)


def test_local_workers_refuse_code_that_has_changed_on_the_disk(model, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(change(copy_of_spont(tmp_path / "other")))
    with pytest.raises(ImportError, match="files of spont have changed"):
        spont.sweep(model, {"loads.fill.q": [10]}, tmp_path)
    assert '"run"' not in (tmp_path / "study-runs.jsonl").read_text()


RERUN = """
import json, spont
model, told = spont.load("column.toml"), []
results = spont.run(model, "run", progress=told.append)
study = spont.sweep(model, {"mesh.size": [5]}, "study")
kept = [progress.phase for progress in told if progress.task == "kept"]
print(json.dumps([len(kept), study.reused, results.phases[-1].points["top"].uy]))
"""


@pytest.mark.slow
def test_a_change_in_the_code_of_the_model_makes_a_run_and_a_study_start_again(model, tmp_path):
    def rerun():
        env = os.environ | {"PYTHONPATH": str(copy)}
        return json.loads(
            subprocess.check_output([sys.executable, "-c", RERUN], cwd=tmp_path, env=env)
        )

    copy = copy_of_spont(tmp_path / "copy")
    spont.run(model, tmp_path / "run")
    spont.sweep(model, {"mesh.size": [5]}, tmp_path / "study")
    assert rerun() == [2, 1, pytest.approx(-0.05)]
    change(copy, DOUBLING)
    assert rerun() == [0, 0, pytest.approx(-0.1)]
