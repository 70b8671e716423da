"""A formula gives its result only if it has been calculated, whichever program wrote the XML."""

import io
import re
import zipfile

import openpyxl
import pytest

import spont
from spont.model.source.document import with_lines

EXCEL = '<fileVersion appName="xl"/>', '<calcPr calcId="191029"/>'
LIBREOFFICE = '<fileVersion appName="Calc"/>', '<calcPr iterate="false" refMode="A1"/>'
PHI = '<c r="G2" t="n"><v>32</v></c>'


def formula(result, own="", kind=""):
    return f'<c r="G2"{kind}><f{own}>30+2</f>{result}</c>'


@pytest.fixture
def load(tmp_path):
    """Load two layers, with pieces of the sheet's XML replaced. φ is in G2, and ψ in H2."""

    def load(changes, program=EXCEL, rewrite=str):
        book, whole = openpyxl.Workbook(), io.BytesIO()
        book.active.append(["material", "top", "gamma", "E", "nu", "c", "phi", "psi"])
        book.active.append(["sand", 0, 18, 2e4, 0.3, 1, 32, 2])
        book.active.append(["till", -3, 20, 5e4, 0.3, 1, 38, 4])
        book.save(whole)
        with zipfile.ZipFile(whole) as old, zipfile.ZipFile(tmp_path / "a.xlsx", "w") as new:
            for name in old.namelist():
                xml = old.read(name).decode()
                if name == "xl/workbook.xml":
                    xml = re.sub("<calcPr.*?>", program[1], xml)
                    xml = xml.replace("<workbookPr", program[0] + "<workbookPr")
                elif name.endswith("sheet1.xml"):
                    for before, after in changes.items():
                        xml, count = re.subn(before, after, xml)
                        assert count == 1
                    xml = rewrite(xml)
                new.writestr(name, xml)
        (tmp_path / "a.toml").write_text(
            'ground = { surface = [[0, 0], [9, 0]], bottom = -9, layers.file = "a.xlsx" }'
        )
        return spont.load(tmp_path / "a.toml")

    return load


def codes(model):
    return [note.code for note in with_lines(model, [])]


def prefixed(xml):
    return re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x=")


SPELLINGS = [
    str,
    prefixed,
    lambda xml: re.sub(r' r="\w+"', "", xml),
    lambda xml: xml.replace('"', "'").replace("><", ">\n<"),
]


@pytest.mark.parametrize("rewrite", SPELLINGS)
@pytest.mark.parametrize(
    "cell",
    [
        formula(""),
        formula("<v/>"),
        formula("", kind=' t="str"'),
        '<c r="G2"><f t="shared" si="0"/></c>',
    ],
)
def test_a_formula_with_no_result_is_refused(load, cell, rewrite):
    with pytest.raises(spont.ModelError, match="row 2: phi: is a formula that has not been calc"):
        load({PHI: cell}, rewrite=rewrite)


@pytest.mark.parametrize(
    "flags",
    [
        'fullCalcOnLoad="1"',
        'fullCalcOnLoad="true"',
        'calcMode="manual" calcOnSave="0"',
        'calcCompleted="0"',
    ],
)
def test_results_that_the_workbook_does_not_stand_by_are_refused(load, flags):
    program = EXCEL[0], f"<calcPr {flags}/>"
    with pytest.raises(spont.ModelError, match="phi: is a formula that has not been calculated"):
        load({PHI: formula("<v>0</v>")}, program)
    assert load({}, program).materials["sand"].phi == 32


@pytest.mark.parametrize("rewrite", SPELLINGS)
@pytest.mark.parametrize(
    "program", [EXCEL, LIBREOFFICE, ("", ""), (EXCEL[0], '<calcPr calcMode="manual"/>')]
)
def test_a_calculated_workbook_loads(load, program, rewrite):
    empty = '<c r="H2" t="str"><f>""</f><v></v></c>'
    model = load({PHI: formula("<v>32</v>"), '<c r="H2".*?</c>': empty}, program, rewrite)
    assert (model.materials["sand"].phi, model.materials["sand"].psi, codes(model)) == (32, 0, [])


def test_every_cell_of_an_array_formula_needs_its_result(load):
    array = {PHI: formula("<v>32</v>", ' t="array" ref="G2:G3"')}
    assert load(array).materials["till"].phi == 38
    with pytest.raises(spont.ModelError, match="row 3: phi: is a formula"):
        load(array | {'<c r="G3".*?</c>': ""})


@pytest.mark.parametrize(
    ("address", "cell", "words"),
    [
        ("G1", "><f>Z1</f>", "column 7 has a formula that has not been calculated"),
        ("G2", ' t="e"><f>1/0</f><v>#DIV/0!</v>', "phi: must be a number, not '#DIV/0!'"),
        ("A2", ' t="e"><f>Z1</f><v>#REF!</v>', "material: is #REF!, from a formula that failed"),
    ],
)
def test_a_heading_or_a_name_is_held_to_the_same(load, address, cell, words):
    with pytest.raises(spont.ModelError, match=words):
        load({f'<c r="{address}".*?</c>': f'<c r="{address}"{cell}</c>'})


def test_zeros_that_another_program_has_passed_on_are_told(load):
    zero = {'<c r="H2".*?</c>': '<c r="H2"><f>G2-30</f><v>0</v></c>'}
    assert (codes(load(zero, LIBREOFFICE)), codes(load(zero))) == (["formulas-give-zero"], [])
    assert codes(load(zero | {PHI: formula("<v>32</v>")}, LIBREOFFICE)) == []


@pytest.mark.parametrize("rewrite", SPELLINGS)
def test_merged_cells_have_the_value_that_is_shown(load, rewrite):
    merged = {"</sheetData>": '</sheetData><mergeCells><mergeCell ref="G2:G3"/></mergeCells>'}
    assert load(merged, rewrite=rewrite).materials["till"].phi == 32


def test_a_hidden_row_is_read_and_told(load):
    model = load({'<row r="3"': '<row hidden="1" r="3"'})
    assert (len(model.ground.layers), codes(model)) == (2, ["hidden-rows-read"])
