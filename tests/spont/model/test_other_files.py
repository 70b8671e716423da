"""Tables and drawings give the model that typing their values would give."""

import datetime
import json
import tomllib
import unicodedata

import ezdxf
import jsonschema
import numpy as np
import openpyxl
import pytest

import spont
from spont.model.source.document import with_lines
from spont.results.store.fingerprint import model_hash

BASE = """
plates.wall = { x = 0, top = 0, toe = -8, EA = 3e6, EI = 40e3 }
struts.prop = { level = -1, side = "right", length = 10, EA = 2e6 }
phases = [{ name = "dig", activate = ["wall", "prop"] }]
ground.bottom = -15
"""
SURFACE = "ground.surface = [[-20, 0], [10, 0]]\n"
SOILS = """
materials.fyllning = { gamma = 18, E = 20e3, nu = 0.3, c = 1, phi = 32 }
materials."lös lera" = { drainage = "undrained-b", gamma = 16.5, E = 8e3, nu = 0.3, c = 25 }
"""
LAYERS = 'ground.layers = [{ material = "fyllning" }, { material = "lös lera", top = -3.5 }]\n'
TYPED = SURFACE + SOILS + LAYERS
PROFILE = """\
material,top,gamma,E,nu,c,phi,drainage
fyllning,0,18,20000,0.3,1,32,
lös lera,-3.5,16.5,8000,0.3,25,,undrained-b
"""
SWEDISH = PROFILE.replace(",", ";").replace(".", ",")


def notes(model):
    return [(note.code, note.key) for note in with_lines(model, [])]


@pytest.fixture
def load(tmp_path):
    def load(text, **files):
        for name, content in files.items():
            content = content.encode() if isinstance(content, str) else content
            (tmp_path / name.replace("_", ".")).write_bytes(content)
        (tmp_path / "model.toml").write_text(BASE + text, encoding="utf-8")
        return spont.load(tmp_path / "model.toml")

    return load


def layers(options="", file="soil.csv"):
    return f'{SURFACE}ground.layers = {{ file = "{file}"{options} }}\n'


def message(load, text, **files):
    with pytest.raises(spont.ModelError) as error:
        spont.check(load(text, **files))
    return str(error.value)


@pytest.mark.parametrize(
    "content",
    [
        PROFILE,
        SWEDISH,
        SWEDISH.replace("\n", "\r\n").encode("cp1252"),
        SWEDISH.replace(";", "\t").encode("utf-16"),
        "Borrhål 12, Söder\n\n" + SWEDISH.replace("\n", "\n;;;\n"),
        "Exported by a program, on some day\n" * 12 + "# " + SWEDISH,
        "sep=;\n" + SWEDISH.replace("20000", "20\xa0000").replace("-3", "−3"),
        SWEDISH.replace("-3,5", "-3,500").replace(";;u", ";-;U"),
        PROFILE.replace(",E,", ",E (MPa),").replace("000", ""),
        PROFILE.replace("20000", "20 MPa").replace("-3.5", "-3500 mm"),
        PROFILE.replace("drainage\n", "drainage\n,m,kN/m³,MPa,-,kPa,°,\n").replace("000", ""),
        PROFILE.replace("material,top,gamma,E,nu,c,phi", "Jordart,NIVÅ,γ,e,Nu,c′,φ′"),
        PROFILE.replace("drainage", "drainage,Comment").replace("32,", '32,,"grus, sand"'),
        unicodedata.normalize("NFD", PROFILE),
    ],
)
def test_a_soil_profile_as_it_is_saved(load, content):
    model = load(layers(), soil_csv=content)
    assert model == load(TYPED) and model._source.notes == []


def test_the_model_is_complete_without_its_files(load, tmp_path):
    model = load(layers(), soil_csv=SWEDISH)
    (tmp_path / "soil.csv").unlink()
    assert spont.Model(**json.loads(model.model_dump_json())) == model
    assert model_hash(model) == model_hash(load(TYPED))
    assert spont.check(model).warnings == []


@pytest.mark.parametrize(
    ("options", "old", "new"),
    [
        (', decimal = ","', "20000", "20.000"),
        (', columns = { c = "su (kPa)" }', ";c;", ";su (kPa);"),
        (", depth_from = 1.5", "top", "Djup"),
    ],
)
def test_an_option_settles_what_the_table_leaves_open(load, options, old, new):
    content = SWEDISH.replace(old, new)
    if "depth" in options:
        content = content.replace("fyllning;0", "fyllning;1,5").replace("-3,5", "5")
    assert options.split()[1] in message(load, layers(), soil_csv=content)
    assert load(layers(options), soil_csv=content) == load(TYPED)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (PROFILE.replace("8000", '"8,000"'), "line 3: E: '8,000' could be 8.000 or 8000"),
        (PROFILE.replace("16.5", "16,5"), "line 3: has more cells than the header"),
        (PROFILE.replace("16.5", "#DIV/0!"), "line 3: gamma: must be a number"),
        (PROFILE.replace("8000", "10³"), "line 3: E: must be a number"),
        (PROFILE.replace("25", "-25"), 'line 3: materials."lös lera".c: must be at least 0'),
        (PROFILE.replace("-3.5", ""), "line 3: ground.layers[2].top: is missing"),
        (PROFILE.replace("-3.5", "3.5"), "line 3: top: lies above the layer before it"),
        (PROFILE.replace("gamma", "gamma (t/m3)"), "line 1: in the column 'gamma (t/m3)', the"),
        (PROFILE.replace("drainage", "drainge"), "did you mean 'drainage'"),
        (PROFILE + "fyllning,-9,19,,,,,", "line 4: materials.fyllning.gamma: is 19.0 here, but"),
        (PROFILE.split("\n")[0], "has no rows"),
        (b"\xd0\xcf\x11\xe0", "old or locked workbook"),
        (b"PK\x03\x04", "is damaged"),
    ],
)
def test_a_fault_in_a_table_is_one_message_with_that_tables_line(load, content, words):
    (line,) = message(load, layers(), soil_csv=content).splitlines()
    assert "soil.csv" in line and words in line


@pytest.mark.parametrize("name", ["#rock", "# rock", "#Rock", "#ås"])
def test_a_row_that_is_commented_out_is_no_soil(load, name):
    model = load(layers(), soil_csv=f"{PROFILE}{name},-6,22,900000,0.3,200,40,")
    assert len(model.ground.layers) == 2
    assert ("row-not-data", "ground.layers") in notes(model)


def test_what_is_left_out_of_a_table_is_told(load):
    content = PROFILE.replace("drainage", "drainage,OCR") + "Total,-3.5,34.5,28000,,,,"
    assert spont.check(load(layers(), soil_csv=content)).warnings == [
        "ground.layers: these columns are not used: 'OCR' (soil.csv, line 1)",
        "ground.layers: the row 'Total' is left out (soil.csv, line 4)",
    ]
    assert notes(load(layers())) == [
        ("columns-unused", "ground.layers"),
        ("row-not-data", "ground.layers"),
    ]


def test_materials_come_from_a_table_and_from_the_model_file_together(load):
    content = "name;gamma;E;nu;c;phi\nfyllning;18;20000;0,3;1;32\nlös lera;16,5;8000;0,3;25;"
    own = '[materials]\nfile = "m.csv"\n"lös lera".drainage = "undrained-b"'
    assert load(SURFACE + LAYERS + own, m_csv=content) == load(TYPED)
    jsonschema.validate(
        tomllib.loads(BASE + layers()) | {"materials": {"file": "m"}}, spont.model_schema()
    )


@pytest.mark.parametrize(
    "name", [r"underlag\nya\tå.csv", r"underlag\\nya\\tå.csv", "Underlag/NYA/TÅ.CSV"]
)
def test_a_path_that_works_on_windows_works_everywhere(load, tmp_path, name):
    (folder := tmp_path / "underlag" / "nya").mkdir(parents=True)
    (folder / unicodedata.normalize("NFD", "tå.csv")).write_bytes(PROFILE.encode())
    assert load(layers(file=name)) == load(TYPED)


def test_a_misspelt_file_is_one_fault(load):
    (line,) = message(load, layers(file="soyl.csv"), soil_csv=PROFILE).splitlines()
    assert "line 7: ground.layers.file" in line and "did you mean 'soil.csv'" in line


def workbook(path, **changes):
    book = openpyxl.Workbook()
    book.active.append(["Notes on the material"])
    sheet = book.create_sheet("BH 12")
    sheet.append(["Borrhål 12"])
    sheet.append([])
    sheet.append([None, "Material", "Top [m]", "gamma", "E\n(MPa)", "nu", "c", "phi", "drainage"])
    sheet.append([None, "fyllning", 0, 18, 20, 0.3, 1, 32])
    sheet.append([None, "lös lera", -3.5, "16,5", 8, None, 25, None, "undrained-b"])
    sheet.merge_cells("F4:F5")
    for address, value in changes.items():
        sheet[address] = value
    book.save(path)
    return book


def test_a_workbook_with_notes_a_title_merged_cells_and_numbers_as_text(load, tmp_path):
    book = workbook(tmp_path / "soil.xlsx")
    assert load(layers(file="soil.xlsx")) == load(TYPED)
    book.copy_worksheet(book["BH 12"])["G4"] = 5
    book.save(tmp_path / "soil.xlsx")
    assert "sheet: is needed" in message(load, layers(file="soil.xlsx"))
    assert load(layers(', sheet = "bh 12"', "soil.xlsx")) == load(TYPED)


@pytest.mark.parametrize(
    ("cell", "words"), [("=2*16", "not been calculated"), (datetime.date(2024, 5, 1), "a date")]
)
def test_a_cell_that_only_looks_like_a_number_is_refused(load, tmp_path, cell, words):
    workbook(tmp_path / "soil.xlsx", H4=cell)
    said = message(load, layers(file="soil.xlsx"))
    assert "soil.xlsx, sheet 'BH 12', row 4: phi" in said and words in said


@pytest.mark.parametrize(
    ("reference", "content"),
    [
        ('dig.ux.wall.file = "m.csv"', "0 0.047\n-2.5 0.016\n"),
        ('dig.ux.wall.file = "m.csv"', "Inklinometer\nux_mm;level\n47;0\n16;-2,5"),
        (
            'dig.ux.wall = { file = "m.csv", depth_from = 0, unit = "mm", columns.ux = "3 maj" }',
            "depth;1 maj;3 maj\n0;20;47\n2,5;7;16",
        ),
        ('file = "m.csv"', "phase,member,level,ux (mm)\ndig,wall,0,47\ndig,wall,-2.5,16"),
    ],
)
def test_measured_movements(load, reference, content):
    model = load(f"{TYPED}[measured]\n{reference}", m_csv=content)
    assert model.measured["dig"].ux == {"wall": [(0, 0.047), (-2.5, 0.016)]}


def test_bare_numbers_that_can_be_split_in_two_ways_need_a_header(load):
    text = TYPED + 'ground.water.file = "w.txt"'
    assert "needs a header" in message(load, text, w_txt="10 200,5\n20 201,5")
    assert load(text, w_txt="0 -1,5\n10 -2,5").ground.water == [(0, -1.5), (10, -2.5)]


def test_measured_forces_and_their_misspelt_phase(load):
    text, content = TYPED + 'measured.file = "m.csv"', "phase;support;force (MN)\ndig;prop;-0,42"
    assert load(text, m_csv=content).measured["dig"].supports == {"prop": -420}
    said = message(load, text, m_csv=content.replace("dig", "digg"))
    assert "m.csv, line 2: measured: " in said and "did you mean 'dig'" in said


def test_pore_pressures_and_lines_from_tables(load):
    text = """ground.surface.file = "s.csv"
    ground.layers = [{ material = "fyllning", pore_pressure = { file = "u.csv" } }]
    ground.water = { file = "s.csv", columns = { y = "GW" } }"""
    model = load(SOILS + text, s_csv="x,y,GW\n10,0,-2\n-20,1,-1", u_csv="u;nivå\n0;-1\n95,5;-10")
    assert (model.ground.surface, model.ground.water) == (
        [(-20, 1), (10, 0)],
        [(-20, -1), (10, -2)],
    )
    assert model.ground.layers[0].pore_pressure == [(-10, 95.5), (-1, 0)]


def section(path, scale=1.0, units=6, version="R2010", gap=0.0, **saving):
    """The surface is in three pieces, one backward and one twice. The clay's top is in a block."""
    drawing = ezdxf.new(version, units=units)
    space, surface = drawing.modelspace(), {"layer": "Markyta å"}
    space.add_polyline2d(scale * np.array([(0, 0), (-8, 0), (-12, 2)]), dxfattribs=surface)
    for line in [(-20, 2), (-12 - gap, 2)], [(0, 0), (10, 0)], [(10, 0), (0, 0)]:
        space.add_line(*scale * np.array(line), dxfattribs=surface)
    space.add_text("Markyta", dxfattribs=surface)
    drawing.blocks.new("top").add_line((0, 0), (30 * scale, -scale))
    space.add_blockref("top", (-20 * scale, -3 * scale), dxfattribs={"layer": "LERA"})
    corners = scale * np.array([(-6, 0), (-6, -1), (-2, -1), (-2, 0)])
    space.add_polyline2d(corners, close=True, dxfattribs={"layer": "pad"})
    drawing.saveas(path, **saving)
    return drawing


def drawn(options=""):
    return f"""{SOILS}
    ground.surface = {{ file = "s.dxf", layer = "markyta Å"{options} }}
    regions.pad.polygon = {{ file = "s.dxf", layer = "pad"{options} }}
    [[ground.layers]]
    material = "fyllning"
    [[ground.layers]]
    material = "lös lera"
    top = {{ file = "s.dxf", layer = "lera"{options} }}"""


@pytest.mark.parametrize(
    ("drawing", "options"),
    [
        ({}, ""),
        ({"scale": 1000, "units": 4}, ""),
        ({"version": "R2000"}, ""),
        ({"fmt": "bin"}, ""),
        ({"version": "R12"}, ', unit = "m"'),
        ({"units": 4}, ', unit = "m"'),
    ],
)
def test_ground_from_a_drawing(load, tmp_path, drawing, options):
    section(tmp_path / "s.dxf", **drawing)
    model = load(drawn(options))
    assert model.ground.surface == [(-20, 2), (-12, 2), (-8, 0), (0, 0), (10, 0)]
    assert model.ground.layers[1].top == [(-20, -3), (10, -4)]
    assert sorted(model.regions["pad"].polygon) == [(-6, -1), (-6, 0), (-2, -1), (-2, 0)]
    assert spont.check(model).warnings == []


def test_a_gap_in_a_drawn_line_is_closed_and_told(load, tmp_path):
    section(tmp_path / "s.dxf", gap=0.004)
    (warning,) = spont.check(load(drawn())).warnings
    assert warning.startswith("ground.surface: (-12, 2) was moved 4.0 mm")
    assert notes(load(drawn())) == [("drawing-point-moved", "ground.surface")]


def test_an_arc_is_followed_to_within_5_mm(load, tmp_path):
    drawing = ezdxf.new(units=6)
    drawing.modelspace().add_arc((-10, 0), 4, 180, 360)
    drawing.saveas(tmp_path / "s.dxf")
    points = np.array(load(TYPED + 'ground.water.file = "s.dxf"').ground.water) - (-10, 0)
    radii = np.linalg.norm([*points, *(points[1:] + points[:-1]) / 2], axis=1)
    assert radii == pytest.approx(4, abs=0.0051)


@pytest.mark.parametrize(
    ("drawing", "old", "new", "words"),
    [
        ({"units": 0}, "", "", "surface.unit: is needed, as s.dxf states no metric one"),
        ({"units": 4}, "", "", "says that it is in mm, which makes 'Markyta å' 0.03 m across"),
        ({"scale": 1000}, "", "", "says that it is in m, which makes 'Markyta å' 30000 m"),
        ({"gap": 0.5}, "", "", "2 separate lines, which end at (-20, 2), (-12.5, 2), (-12, 2)"),
        ({}, '"lera"', '"lear"', "did you mean 'LERA'"),
        ({}, '"lera"', '"pad"', "is a closed outline"),
        ({}, '"pad"', '"lera"', "is open between (-20, -3) and (10, -4)"),
        ({}, ', layer = "lera"', "", "layer: is needed; s.dxf has LERA, Markyta å, pad"),
        ({}, 'layer = "lera"', 'sheet = "lera"', "sheet: has no use"),
    ],
)
def test_what_a_drawing_leaves_open_is_asked_for(load, tmp_path, drawing, old, new, words):
    section(tmp_path / "s.dxf", **drawing)
    assert words in message(load, drawn().replace(old, new))


def test_levels_that_are_undersides_are_refused(load):
    undersides = SWEDISH.replace("-3,5", "-12").replace("fyllning;0", "fyllning;-3,5")
    assert "not its underside" in message(load, layers(), soil_csv=undersides)
    depths = SWEDISH.replace("top", "djup").replace("-3,5", "12").replace("ing;0", "ing;3,5")
    assert "not its underside" in message(load, layers(", depth_from = 0"), soil_csv=depths)


def test_numbers_with_no_heading_are_refused(load):
    text = message(load, layers(), soil_csv=SWEDISH.replace(";phi;", ";;"))
    assert "column 7 has numbers but no heading" in text


def test_only_rows_with_a_gap_are_said_to_be_left_out(load, tmp_path):
    def warnings(rows):
        text = 'ground.surface = { file = "ground.csv" }\n' + SOILS + LAYERS
        return [w for w in spont.check(load(text, ground_csv=rows)).warnings if "left out" in w]

    assert not warnings("x;y\n-20;0\n10;0\n")
    assert "1 in all (ground.csv, line 3)" in warnings("x;y\n-20;0\n0;\n10;0\n")[0]
    assert [code for code, _ in notes(spont.load(tmp_path / "model.toml"))] == [
        "rows-without-value"
    ]
