"""Every code block of the manual works, and prints what the page says."""

import re
import tomllib
from pathlib import Path

import ezdxf
import openpyxl
import pytest
import tomlkit

import spont
from manual.blocks import DOCS, blocks_of, follow
from spont.cli.main import main

README = DOCS.parent / "README.md"
SLOW = pytest.mark.slow
REFERENCE = [
    page
    for page in sorted(DOCS.rglob("*.md"))
    if page.parent.name != "tutorials"
    and any(block.language != "text" for block in blocks_of(page))
]


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    "name",
    ["first-wall", pytest.param("anchored-wall", marks=SLOW), pytest.param("bays", marks=SLOW)],
)
def test_a_tutorial_ends_in_a_report_and_makes_its_pictures(name):
    follow(page := DOCS / "tutorials" / f"{name}.md")
    shown = re.findall(r"images/(\S+\.png)", page.read_text(encoding="utf-8"))
    assert list(Path().glob("*/report.html"))
    assert shown and set(shown) <= {path.name for path in Path().rglob("*.png")}


def test_the_model_of_the_readme_ends_in_a_report():
    follow(README)
    assert Path("pit-results/report.html").exists()


def test_an_output_that_is_not_printed_is_noticed():
    Path("page.md").write_text(
        '```sh\nspont new a.toml\nspont check a.toml\n```\n```text title="Output"\n'
        "a.toml is ready to run: 40 phases, …\n```\n",
        encoding="utf-8",
    )
    with pytest.raises(AssertionError, match="was not printed"):
        follow(Path("page.md"))


def test_the_api_page_has_every_public_name():
    text = (DOCS / "api.md").read_text(encoding="utf-8")
    listed = set(re.findall(r"^::: spont\.(\w+)", text, re.MULTILINE))
    assert listed == set(spont.__all__) - {"__version__"}


@SLOW
@pytest.mark.parametrize("page", REFERENCE, ids=lambda page: page.stem)
def test_the_blocks_of_a_reference_page_work(page, monkeypatch):
    write_the_readers_files()
    windows = []
    monkeypatch.setattr("spont.plot.show", windows.append)
    monkeypatch.setattr("pyvista.DataSet.plot", lambda grid, scalars, cpos: grid[scalars])
    few = re.sub(r"(samples[ =])200", r"\g<1>4", page.read_text(encoding="utf-8"))
    (copy := Path(page.name)).write_text(few, encoding="utf-8")
    follow(copy, check_as_a_part_of_the_wall)


def check_as_a_part_of_the_wall(text):
    wall = tomllib.loads(Path("wall.toml").read_text(encoding="utf-8"))
    wall["materials"]["sand"] = wall["materials"]["fill"].copy()
    part = tomllib.loads(text)
    if "layers" in part:
        part = {"ground": part}
    if "measured" in part and "supports" in part["measured"]["final dig"]:
        wall["struts"]["upper"] = wall["struts"]["prop"]
        wall["phases"][-1]["activate"].append("upper")
        part["measured"]["final dig"]["ux"]["wall"][0][0] -= 100  # the page has site levels
    if "phases" in part:
        wall["phases"].pop()
    if "each" in text:
        sections = [{"name": name, "length": 4} for name in "ABCD"]
        wall["waling"] = {"level": -1, "EI": 5e4, "sections": sections}
        wall["struts"]["slab"] = wall["struts"]["prop"] | {"level": -3.4}
        wall["struts"]["raker"] = wall["struts"].pop("prop")
        del wall["design"]  # it names the prop
        wall["phases"][-1]["activate"] = ["raker", "waling"]
    for key, value in part.items():
        own = wall.get(key, type(value)())
        wall[key] = own + value if key == "phases" else own | value
    Path("part.toml").write_text(tomlkit.dumps(wall), encoding="utf-8")
    assert spont.check(spont.load("part.toml")).mesh.elements


def write_the_readers_files():
    main(["new", "wall.toml"])
    wall = Path("wall.toml").read_text(encoding="utf-8")
    wall = re.sub(r"(?m)^E[AI] = .*\n", "", wall)
    wall = wall.replace("[plates.wall]", '[plates.wall]\nprofile = "AZ 18-700"')
    wall = wall.replace("[struts.prop]", '[struts.prop]\nprofile = "CHS 610x16"')
    wall += '\n[mesh]\nsize = 4\n[design.walings.prop]\nprofile = "2 UPE 400"\n'
    passing = wall.replace("level = -5", "level = -3").replace("-5]", "-3]")
    files = {
        "wall.toml": wall,
        "job.toml": passing + next(blocks_of(DOCS / "soil-models.md")).text,
        "cell-50.csv": "strain (%);q (kPa)\n0;0\n1;110\n5;135\n",
        "cell-100.csv": "strain (%);q (kPa)\n0;0\n1;200\n5;270\n",
        "oedometer.csv": "stress (kPa);strain (%)\n25;0\n100;0,2\n400;0,7\n",
        "inclinometer.csv": "depth;3 May\n13;5\n15;12\n",
    }
    for name, text in files.items():
        Path(name).write_text(text, encoding="utf-8")
    drawing = ezdxf.new(units=ezdxf.units.M)
    drawing.modelspace().add_lwpolyline([(-30, 0), (10, 0)], dxfattribs={"layer": "GROUND"})
    drawing.saveas("section.dxf")
    book = openpyxl.Workbook()
    book.active.title = "BH 12"
    book.active.append(["material", "top"])
    book.active.append(["fill", 0])
    book.active.append(["clay", -3])
    book.save("soil.xlsx")
