"""Input past a limit is refused before anything is meshed."""

import zipfile

import ezdxf
import pytest

import spont
from spont.model.base import limits
from tests.models import SAND, dig, level_ground, pit


@pytest.fixture(autouse=True)
def no_meshing(monkeypatch):
    monkeypatch.setattr(
        "spont.analysis.geometry.triangulation.triangulate", lambda *_: pytest.fail("it meshed")
    )


def line(count):
    return [[-20 + 30 * i / (count - 1), -1] for i in range(count)]


def waling(count, **keys):
    sections = [{"name": str(i), "length": 1} for i in range(count)]
    return {"level": -1, "EI": 5e4, "sections": sections, **keys}


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        (level_ground(SAND, water=line(10_001)), "ground.water: takes at most 10000"),
        (pit(SAND, dig(-1, water=line(6000)), water=line(6000)), "12,002 points"),
        (pit(SAND, *({"name": str(i)} for i in range(1000))), "phases: there are 1,001"),
        (
            pit(SAND, {"name": "a", "each": ["0"] * 99, "then": [dig(-1)] * 99}, waling=waling(2)),
            "phases: there are 9,901",
        ),
        (pit(SAND, points={str(i): [0, 0] for i in range(501)}), "points: has 501 entries"),
        (pit(SAND, waling=waling(501, EI="rigid")), "waling.sections: takes at most 500"),
        (pit(SAND, mesh={"size": 0.005}), "over 500,000 elements"),
        (pit(SAND, mesh={"size": 1e-200}), "over 500,000 elements"),
        (pit(SAND, mesh={"size": 0.05}, waling=waling(400)), "the limit for 400 strips"),
        (
            pit(SAND, *({"name": str(i)} for i in range(998)), mesh={"size": 0.015}),
            "the limit for 1000 phases",
        ),
    ],
)
def test_a_model_past_a_limit(tables, words):
    with pytest.raises(spont.ModelError, match=words):
        spont.check(spont.Model(**tables))


def refusal(folder, text):
    (folder / "model.toml").write_text("materials.a = {gamma = 1, E = 1, nu = 0, c = 1}\n" + text)
    with pytest.raises(spont.ModelError) as error:
        spont.check(spont.load(folder / "model.toml"))
    return str(error.value)


@pytest.mark.parametrize(
    ("name", "key", "most"),
    [
        ("big.csv", "ground.surface.file", limits.MOST_TABLE_BYTES),
        ("big.dxf", "ground.surface.file", limits.MOST_DRAWING_BYTES),
        ("big.msh", "mesh.file", limits.MOST_MESH_BYTES),
    ],
)
def test_a_file_past_its_limit(tmp_path, name, key, most):
    with (tmp_path / name).open("wb") as stream:
        stream.truncate(most + 1)
    assert f"limit of {most // 10**6} MB" in refusal(tmp_path, f'{key} = "{name}"')


@pytest.mark.parametrize(
    ("opening", "times", "words"),
    [
        ("#", limits.MOST_MODEL_BYTES, "limit of 2 MB"),
        ("a.", 100_000, "nested too deeply"),
        ("a = {", 10_000, "nested too deeply"),
        ("a = [\n", 10_000, "missing"),
    ],
)
def test_a_model_file_past_a_limit(tmp_path, opening, times, words):
    assert words in refusal(tmp_path, opening * times + "b = 1")


def test_a_workbook_is_judged_by_its_unpacked_size(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w", zipfile.ZIP_DEFLATED) as book:
        book.writestr("xl/sharedStrings.xml", b" " * (limits.MOST_TABLE_BYTES + 1))
    assert "unpacks to more" in refusal(tmp_path, 'ground.surface.file = "a.xlsx"')


def test_a_block_within_itself(tmp_path):
    drawing = ezdxf.new()
    drawing.blocks.new("loop").add_blockref("loop", (1, 0))
    drawing.modelspace().add_blockref("loop", (0, 0))
    drawing.saveas(tmp_path / "a.dxf")
    assert "within itself" in refusal(tmp_path, 'ground.surface.file = "a.dxf"')


def test_a_gmsh_script_is_never_run(tmp_path):
    trace = tmp_path / "trace.txt"
    for name in "own.geo", "own.msh":
        (tmp_path / name).write_text(f'Printf("ran") > "{trace.as_posix()}";\n')
        assert "cannot be read as a Gmsh mesh" in refusal(tmp_path, f'mesh.file = "{name}"')
    assert not trace.exists()
