"""Meshing leaves the process, and a session of Gmsh that the caller has open, as they were."""

import ast
import os
import platform
import subprocess
import sys
import sysconfig

import gmsh
import numpy as np
import pytest

from meshing.gmsh_session import GmshUnavailable, load_gmsh, with_gmsh
from meshing.triangulation import MeshError
from tests.meshing.test_meshing import triangulation
from tests.models import ELASTIC, dig, pit

# It needs a process in which Gmsh has never run. Python's own records of the signals and of the
# environment do not show what a library changes, so it uses the signals and asks a child process.
PROCESS = """
import locale, os, resource, signal, subprocess, sys, threading
from meshing.gmsh_session import with_gmsh

def state():
    environment = sorted(subprocess.check_output(["env"]).splitlines())
    return environment, locale.setlocale(locale.LC_ALL), resource.getrlimit(resource.RLIMIT_STACK)

caught = []
signal.signal(signal.SIGTERM, lambda *_: caught.append("term"))
signal.signal(signal.SIGHUP, signal.SIG_IGN)
before = state()
thread = threading.Thread(target=with_gmsh, args=[lambda gmsh: caught.append("meshed")])
thread.run() if sys.argv[1] == "main" else (thread.start(), thread.join())
for number in signal.SIGPIPE, signal.SIGHUP, signal.SIGTERM:
    signal.raise_signal(number)
print((caught, [old == new for old, new in zip(before, state())]))
"""


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has none of these signals")
@pytest.mark.parametrize("thread", ["main", "another"])
def test_signals_environment_locale_and_limits_are_kept_and_nothing_is_printed(thread):
    ended = subprocess.run([sys.executable, "-c", PROCESS, thread], capture_output=True, text=True)
    assert (ended.returncode, ended.stderr) == (0, "")
    assert ast.literal_eval(ended.stdout) == (["meshed", "term"], [True] * 3)


@pytest.fixture
def borrowed():
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    gmsh.option.setNumber("General.Terminal", 0)
    yield
    gmsh.finalize()


def test_a_callers_session_neither_changes_the_mesh_nor_is_changed(request, tmp_path):
    def state():
        gmsh.write(str(tmp_path / "all.opt"))
        models = gmsh.model.list(), gmsh.model.getCurrent(), gmsh.model.getEntities()
        return (tmp_path / "all.opt").read_text(), models, list(gmsh.view.getTags())

    alone = triangulation(pit(ELASTIC, dig(-3)))
    request.getfixturevalue("borrowed")
    options = {"Mesh.MeshSizeMin": 3, "Mesh.SubdivisionAlgorithm": 1, "Geometry.Tolerance": 0.1}
    for name, value in options.items():
        gmsh.option.setNumber(name, value)
    for name in "spont", "mine", "last":
        gmsh.model.add(name)
    gmsh.model.setCurrent("mine")
    gmsh.model.occ.addPoint(1, 2, 0)
    gmsh.model.occ.synchronize()
    gmsh.view.add("sizes")
    before = state()
    beside = triangulation(pit(ELASTIC, dig(-3)))
    assert state() == before and "Mesh.MeshSizeMin = 3" in before[0]
    assert np.array_equal(beside.vertices, alone.vertices)
    assert np.array_equal(beside.triangles, alone.triangles)


def test_the_options_of_a_session_that_has_ended_do_not_change_the_mesh():
    first = triangulation(pit(ELASTIC, dig(-3)))
    with_gmsh(lambda gmsh: gmsh.option.setNumber("Mesh.MeshSizeMin", 3))
    assert np.array_equal(triangulation(pit(ELASTIC, dig(-3))).vertices, first.vertices)


def refuse(_):
    raise MeshError("no ground")


def die(_):
    os._exit(7)


@pytest.mark.parametrize(("work", "message"), [(refuse, "^no ground$"), (die, "status 7")])
def test_a_failure_beside_a_callers_session_is_told(borrowed, work, message):
    with pytest.raises(MeshError, match=message):
        with_gmsh(work)


@pytest.mark.parametrize(
    ("system", "machine", "build", "advice"),
    [
        ("linux", "aarch64", "linux-aarch64", "no wheel for Linux on aarch64"),
        ("win32", "ARM64", "win-arm64", "no wheel for Windows on ARM"),
        ("win32", "ARM64", "win-amd64", "pip install gmsh"),
        ("linux", "x86_64", "linux-x86_64", "pip install gmsh"),
    ],
)
def test_a_missing_gmsh_is_explained_for_the_machine(monkeypatch, system, machine, build, advice):
    with monkeypatch.context() as patch, pytest.raises(GmshUnavailable, match=advice):
        patch.setitem(sys.modules, "gmsh", None)
        patch.setattr(sys, "platform", system)
        patch.setattr(platform, "machine", lambda: machine)
        patch.setattr(sysconfig, "get_platform", lambda: build)
        load_gmsh()
