"""The commands of the README can be given again and again. Here pip and spont are not started."""

import os
import shutil
import subprocess
import sysconfig
import tomllib

import pytest
from packaging.requirements import Requirement

import bootstrap

PROJECT = bootstrap.ROOT / "pyproject.toml"


@pytest.fixture
def installed(tmp_path, monkeypatch):
    """Move bootstrap to an empty folder, and give the list of what it has asked pip for."""

    def call(*command):
        requirements.extend(command[-1:] * ("pip" in command))

    requirements, real = [], bootstrap.succeeds
    shutil.copy(PROJECT, tmp_path)
    for name in "PYTHON", "ENVIRONMENT", "ROOT":
        place = tmp_path / getattr(bootstrap, name).relative_to(PROJECT.parent)
        monkeypatch.setattr(bootstrap, name, place)
    monkeypatch.setattr(bootstrap, "call", call)
    monkeypatch.setattr(bootstrap, "succeeds", lambda *words: "pip" in words or real(*words))
    monkeypatch.setattr(bootstrap, "can_install_packages", lambda: False)
    return requirements


@pytest.mark.parametrize(
    ("commands", "wanted"),
    [("demo demo test demo test", [".", ".[dev]"]), ("test demo test", [".[dev]"])],
)
def test_each_thing_is_installed_once_while_the_environment_is_in_use(installed, commands, wanted):
    first, *others = commands.split()
    bootstrap.main([first])
    assert bootstrap.PYTHON.is_symlink() == (os.name != "nt")
    (mine := bootstrap.ENVIRONMENT / "mine").touch()
    with subprocess.Popen([bootstrap.PYTHON, "-c", "open(0).read()"], stdin=subprocess.PIPE):
        for command in others:
            bootstrap.main([command])
    assert installed == wanted and mine.exists()


def test_a_change_of_the_dependencies_and_a_lost_python_are_mended(installed, tmp_path):
    for text in "other", PROJECT.read_text(encoding="utf-8"), "other":
        (tmp_path / "pyproject.toml").write_text(text, encoding="utf-8")
        bootstrap.main(["demo"])
    bootstrap.PYTHON.unlink()
    bootstrap.main(["demo"])
    assert installed == ["."] * 4 and bootstrap.PYTHON.exists()


def test_windows_on_arm_is_told_what_to_do_before_anything_is_made(installed, monkeypatch):
    monkeypatch.setattr(sysconfig, "get_platform", lambda: "win-arm64")
    with pytest.raises(SystemExit, match="Use Python for x64"):
        bootstrap.main(["demo"])
    assert not bootstrap.ENVIRONMENT.exists()


@pytest.mark.parametrize(
    ("system", "machine", "has_gmsh", "takes_new_numba"),
    [
        ("linux", "x86_64", True, True),
        ("linux", "aarch64", False, True),
        ("darwin", "x86_64", True, False),
        ("darwin", "arm64", True, True),
        ("win32", "AMD64", True, True),
        ("win32", "ARM64", True, True),  # as Python for x64 reports itself on such a machine
    ],
)
def test_each_system_is_asked_for_what_has_a_wheel(system, machine, has_gmsh, takes_new_numba):
    listed = map(Requirement, tomllib.loads(PROJECT.read_text("utf-8"))["project"]["dependencies"])
    here = {"sys_platform": system, "platform_machine": machine}
    needed = [one for one in listed if one.marker is None or one.marker.evaluate(here)]
    assert any(one.name == "gmsh" for one in needed) == has_gmsh
    assert all("0.63" in one.specifier for one in needed if one.name == "numba") == takes_new_numba
