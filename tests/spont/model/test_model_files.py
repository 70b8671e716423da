"""A model file gives the same model however it is saved, or says on which line it is wrong."""

import pickle
import re
import subprocess
import sys
import unicodedata

import pytest

import spont
from spont.cli.main import main
from spont.model.base.values import Positive, Table
from spont.model.io.file import read_toml
from spont.model.source.document import with_lines
from spont.model.source.toml import Parser

CLEAN = """\
format = 1
title = "Spont på Söder"

[materials."lös lera"]
drainage = "undrained-b"
gamma = 17
E = 8e3
nu = 0.3
c = 40

[materials."morän"]
gamma = 20
E = 70e3
nu = 0.3
phi = 38

[ground]
surface = [[-25, 0], [10, 0]]
bottom = -15
layers = [
  { material = "lös lera" },
  { material = "morän", top = -6.5 },
]

[plates.wall]
x = 0
top = 0
toe = -8
EA = 3e6
EI = 40e3
w = 1.2
water_gap = true

[struts.prop]
level = -1
side = "right"
length = 10
EA = 2e6

[[phases]]
name = "wall"
activate = ["wall", "prop"]

[[phases]]
name = "dig 1"
excavate = { x = [0, 10], level = -3 }
"""


@pytest.fixture
def load(tmp_path):
    def load(content):
        path = tmp_path / "vägg.toml"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return spont.load(path)

    return load


def faults(action, *arguments):
    with pytest.raises(spont.ModelError) as error:
        action(*arguments)
    return error.value.faults


def line_of(words):
    return CLEAN.count("\n", 0, CLEAN.index(words)) + 1


def keys_in(case):
    keys = r"\b\w+(?= =)|(?<=\[)(?:materials|ground|plates|struts|phases)"
    return re.sub(keys, lambda key: case(key[0]), CLEAN)


SAME = {
    **{code: CLEAN.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")},
    "cp1252": CLEAN.encode("cp1252"),
    "partly cp1252": CLEAN.encode().replace("ö".encode(), b"\xf6", 2),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "one decomposed name": CLEAN.replace("morän", unicodedata.normalize("NFD", "morän"), 1),
    "no-break spaces": CLEAN.replace(" ", "\xa0"),
    "zero-width space": CLEAN.replace("gamma", "\u200bgamma"),
    "English quotes": re.sub(r'"(.*?)"', r"“\1”", CLEAN),
    "Swedish quotes": CLEAN.replace('"', "”"),
    "minus signs": re.sub(r"-(?=\d)", "−", CLEAN),
    "bare ä": CLEAN.replace('."morän"', ".morän"),
    "no leading zero": CLEAN.replace("0.3", ".3"),
    "capital keys": keys_in(str.upper),
    "small keys": keys_in(str.lower),
    "capitalised keys": keys_in(str.capitalize),
    "one heading in capitals": CLEAN.replace("[materials", "[MATERIALS", 1),
    "capital words": CLEAN.replace("undrained-b", "Undrained (B)").replace("true", "True"),
    "a broken inline table": CLEAN.replace("10], level = -3 }", "10],\n  level = -3,\n}"),
    "a code fence": f"```toml\n{CLEAN}```\n",
}


@pytest.mark.parametrize("name", SAME)
def test_a_file_as_it_is_saved_gives_the_clean_files_model(load, name):
    model = load(SAME[name])
    assert model == load(CLEAN)
    assert model._source.notes == []


def test_a_code_page_that_had_to_be_guessed_is_told(load):
    text = CLEAN.replace("Spont på Söder", "Шпунтовая стенка котлована у набережной реки")
    model = load(text.encode("cp1251", "replace"))
    (warning,) = spont.check(model).warnings
    assert with_lines(model, []) == [spont.Diagnostic("encoding-guessed", "", warning)]
    assert "was taken as cp1251" in warning and warning.endswith("(line 2)")


@pytest.mark.parametrize(
    ("old", "new", "key", "cause"),
    [
        ("gamma = 20", "gamma = 20,5", "materials.morän.gamma", "write 20.5, with a point"),
        ("E = 70e3", "E = 70,000", "materials.morän.E", "write 70 or 70000"),
        ("E = 70e3", "E = 70 000", "materials.morän.E", "write 70000"),
        ("E = 70e3", "E = 70 MPa", "materials.morän.E", "write 70000, which is in kPa"),
        ("E = 70e3", 'E = "70e3"', "materials.morän.E", "without quotes"),
        ("phi = 38", "PHI = 38°", "materials.morän.phi", "leave out the unit"),
        ("c = 40", "c = -4", 'materials."lös lera".c', "at least 0"),
        ("top = -6.5", "top = -6,5", "ground.layers[2].top", "decimal comma"),
        ('"morän", top', '"moran", top', "ground.layers[2].material", "did you mean 'morän'"),
        ("x = [0, 10]", "x = [0,5, 10]", "phases[2].excavate.x", "0,5 may have a decimal comma"),
        ("x = [0, 10]", "x = [0,5,10]", "phases[2].excavate[1].x", "decimal comma"),
        ("x = [0, 10]", "x = [0; 10]", "phases[2].excavate[1].x", "semicolons"),
        ("x = [0, 10]", "x = [0, 10", "phases[2].excavate.x", "closing bracket is missing"),
        ("level = -3", "levl = -3", "phases[2].excavate[1].levl", "did you mean 'level'"),
        ('side = "right"', "side = right", "struts.prop.side", "text needs quotes"),
        ('side = "right"', 'side = "right', "struts.prop.side", "closing quote"),
        ('side = "right"', 'side = "rigth"', "struts.prop.side", "did you mean 'right'"),
        ("EI = 40e3", "EI: 40e3", "plates.wall.EI", "needs ="),
        ("w = 1.2", "toe = -9", "plates.wall.toe", f"twice, first on line {line_of('toe')}"),
        ("[struts.prop]", "[plates.wall]", "plates.wall", "given twice"),
        ("[struts.prop]", "[struts.upper prop]", "", "needs quotes"),
        ("toe = -8", "toe = -80", "plates.wall.toe", "below the ground's bottom"),
        ("level = -1", "Level = 1", "struts.prop.level", "not on 'wall'"),
        ("level = -3", "level = -30", "phases[2].excavate", "below the ground's bottom"),
    ],
)
@pytest.mark.parametrize("line_end", ["\n", "\r"])
def test_a_slip_is_one_fault_with_its_file_and_line(load, old, new, key, cause, line_end):
    text = CLEAN.replace(old, new).replace("\n", line_end)
    (fault,) = faults(lambda: spont.check(load(text)))
    assert (fault.key, fault.line) == (key, line_of(old)) and cause in fault.cause
    assert f"vägg.toml, line {fault.line}: {key}" in str(fault)


def test_a_decimal_comma_cannot_add_an_entry_to_a_list_of_numbers(load):
    waling = """[waling]
    level = -1
    EI = 5e4
    sections = [{ name = "all", length = 9 }]
    struts.props = { at = [1,5, 4,5], side = "right", length = 5, EA = 1e6 }
    """
    (fault,) = faults(load, CLEAN + waling)
    assert fault.key == "waling.struts.props.at" and "write 1.5 for one" in fault.cause


@pytest.mark.parametrize("entries", ["0,  # left, 1,5\n10", "0, 10  # 1,5\n", "# a, b\n0,10"])
def test_a_comment_in_a_list_is_no_decimal_comma(load, entries):
    assert load(CLEAN.replace("x = [0, 10]", f"x = [{entries}]") + "# a\\b") == load(CLEAN)


def test_a_quoted_key_after_a_comma_is_no_decimal_comma():
    assert Parser('a = {b=1,2."c,d"=3}').data == {"a": {"b": 1, "2": {"c,d": 3}}}


def test_slips_of_every_kind_come_at_once_in_the_order_of_the_file(load):
    slips = {"c = 40": "c = 40 kPa", "E = 70e3": "E =", "x = 0": "x = (0", '"prop"]': '"porp"]'}
    text = CLEAN
    for old, new in slips.items():
        text = text.replace(old, new)
    assert [fault.line for fault in faults(load, text)] == [*map(line_of, slips)]


def test_an_unknown_name_that_is_a_key_has_its_own_line(load):
    text = CLEAN + "\n[phases.prestress]\nprop = 10\nporp = 20\n"
    (fault,) = faults(load, text)
    assert fault == ("phases[2].prestress", fault.cause, fault.file, text.count("\n"), None)


def test_a_key_that_is_missing_has_the_line_of_its_table(load):
    (fault,) = faults(load, CLEAN.replace("EI = 40e3", ""))
    assert (fault.key, fault.line) == ("plates.wall.EI", line_of("[plates.wall]"))


def test_lines_survive_a_pickle_and_the_loss_of_the_file(load, tmp_path):
    model = pickle.loads(pickle.dumps(load(CLEAN.replace("toe = -8", "toe = -80"))))
    (tmp_path / "vägg.toml").unlink()
    with pytest.raises(spont.ModelError) as error:
        spont.check(model)
    assert pickle.loads(pickle.dumps(error.value)).faults[0].line == line_of("toe")


def test_a_value_that_was_changed_in_code_is_not_blamed_on_the_file(load):
    model = load(CLEAN.replace("toe = -8", "toe = -80"))
    model.struts["prop"].level = 5
    places = {fault.key: fault.line for fault in faults(spont.check, model)}
    assert places == {"struts.prop.level": None, "plates.wall.toe": line_of("toe")}
    model.plates["wall"].EA = -1
    assert [(fault.key, fault.file) for fault in faults(spont.check, model)] == [
        ("plates.wall.EA", None)
    ]


def test_a_warning_has_its_line_and_no_folder(load):
    (warning,) = spont.check(load(CLEAN.replace("E = 70e3", "E = 70"))).warnings
    assert warning.endswith(f"write 70e3 (line {line_of('E = 70e3')})")


def test_a_fault_that_a_hand_method_finds_has_its_line(load, tmp_path, capsys):
    load(CLEAN.replace("level = -1", "level = 1"))
    assert main(["compare", str(tmp_path / "vägg.toml"), "--methods", "analytic"]) == 2
    assert f"line {line_of('level = -1')}: struts.prop.level" in capsys.readouterr().err


def test_any_table_can_be_read_the_same_way(tmp_path):
    class Pile(Table):
        diameter: Positive

    (path := tmp_path / "pile.toml").write_text("# påle\nDiameter = .3", encoding="utf-16")
    assert read_toml(path, Pile).diameter == 0.3
    path.write_text("\ndiameter = 300 mm")
    (fault,) = faults(read_toml, path, Pile)
    assert fault.line == 2 and "write 0.3, which is in m" in fault.cause


def test_a_clean_file_loads_none_of_the_tolerant_readers(load, tmp_path):
    load(CLEAN)
    code = "import sys, spont; spont.load(sys.argv[1]); print(*sys.modules)"
    command = [sys.executable, "-c", code, tmp_path / "vägg.toml"]
    loaded = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert not {
        "spont.model.source.toml",
        "spont.model.io.importing",
        "spont.model.base.salvage",
        "charset_normalizer",
    } & {*loaded}
