"""The program's hash follows all of its source, and nothing else."""

import shutil

import pytest

from spont.results.store.fingerprint import program_hash
from spont.shadowing import ROOT

hash_of = program_hash.__wrapped__  # without its cache


@pytest.fixture
def copy(tmp_path):
    for package in "spont", "fem", "meshing", "materials":
        ignored = shutil.ignore_patterns("__pycache__")
        shutil.copytree(ROOT / package, tmp_path / package, ignore=ignored)
    return tmp_path


@pytest.mark.parametrize(
    "name",
    [
        "spont/model/soil.py",
        "spont/design/factors.toml",
        "spont/version.py",
        "spont/new/folder/data.csv",
        "fem/__init__.py",
        "meshing/mesh.py",
        "materials/__init__.py",
    ],
)
def test_a_change_in_any_file_changes_it(copy, name):
    (copy / name).parent.mkdir(parents=True, exist_ok=True)
    with (copy / name).open("a") as stream:
        stream.write("# changed")
    assert hash_of(copy) != program_hash()


def test_a_file_that_moves_changes_it(copy):
    (copy / "meshing/mesh.py").rename(copy / "meshing/mesh2.py")
    assert hash_of(copy) != program_hash()


def test_it_is_the_same_as_installed_from_a_wheel(copy):
    shutil.copytree(ROOT / "cases", copy / "spont/cases", dirs_exist_ok=True)
    for name in "fem/__pycache__/kernel.nbi", "spont/.DS_Store", "numpy/__init__.py":
        (copy / name).parent.mkdir(exist_ok=True)
        (copy / name).write_text("not ours")
    assert hash_of(copy) == program_hash()


@pytest.mark.parametrize("line_end", [b"\n", b"\r\n"])
def test_it_is_the_same_with_any_line_ends(copy, line_end):
    for path in filter(lambda path: path.is_file(), copy.rglob("*")):
        path.write_bytes(path.read_bytes().replace(b"\r\n", b"\n").replace(b"\n", line_end))
    assert hash_of(copy) == program_hash()
