"""What a workbook's XML says of formulas, merged cells and hidden rows, which openpyxl leaves out.

Tags are matched in any namespace. The elements and their defaults are those of ECMA-376.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice, product
from typing import IO
from xml.etree import ElementTree

from openpyxl.utils.cell import coordinate_to_tuple

from spont.model.base.limits import MOST_COLUMNS, MOST_ROWS

Address = tuple[int, int]  # row and column, from 1


@dataclass
class SheetMarks:
    """The cells of a sheet that are not what their stored values alone would say."""

    formulas: dict[Address, str | None] = field(default_factory=dict)  # with the stored result
    merged: list[tuple[Address, Address]] = field(default_factory=list)  # first and last cell
    hidden_rows: set[int] = field(default_factory=set)


def is_calculated(workbook: bytes) -> bool:
    """Tell whether a workbook stands by the results that it stores for its formulas.

    A program that cannot calculate stores zeros or old results, and asks Excel to calculate when
    it opens the file.
    """
    found = ElementTree.fromstring(workbook).find("{*}calcPr")
    given = {} if found is None else found.attrib
    left_as_it_was = given.get("calcMode") == "manual" and not _is_true(
        given.get("calcOnSave", "1")
    )
    return _is_true(given.get("calcCompleted", "1")) and not (
        left_as_it_was or _is_true(given.get("fullCalcOnLoad"))
    )


def is_from_excel(workbook: bytes) -> bool:
    """Tell whether a workbook says that Excel saved it."""
    return ElementTree.fromstring(workbook).find("{*}fileVersion[@appName='xl']") is not None


def sheet_marks(stream: IO[bytes]) -> SheetMarks:
    """Read the XML of one sheet."""
    root, marks = ElementTree.parse(stream).getroot(), SheetMarks()
    stored: dict[Address, str | None] = {}
    arrays, line = [], 0
    for row in root.iterfind("{*}sheetData/{*}row"):
        line, column = int(float(row.get("r", line + 1))), 0  # a row or a cell need not say where
        if _is_true(row.get("hidden")):
            marks.hidden_rows.add(line)
        for cell in row:
            column = coordinate_to_tuple(cell.attrib["r"])[1] if cell.get("r") else column + 1
            parts = {part.tag.rpartition("}")[2]: part for part in cell}
            stored[line, column] = _result(cell.get("t"), parts)
            if (formula := parts.get("f")) is not None:
                marks.formulas[line, column] = stored[line, column]
                if formula.get("t") in ("array", "dataTable") and formula.get("ref"):
                    arrays.append(_corners(formula.attrib["ref"]))
    # Only the first cell of an array holds its formula.
    marks.formulas |= {at: stored.get(at) for at in islice(_within(arrays), 10 * MOST_ROWS)}
    ranges = root.findall("{*}mergeCells/{*}mergeCell")[:MOST_ROWS]
    marks.merged = [_corners(merged.attrib["ref"]) for merged in ranges]
    return marks


def _result(kind: str | None, parts: dict[str, ElementTree.Element]) -> str | None:
    """None if nothing is stored. Only a text can be empty."""
    if kind == "inlineStr" and "is" in parts:
        return "".join(parts["is"].itertext())
    return (parts["v"].text or ("" if kind == "str" else None)) if "v" in parts else None


def _corners(cells: str) -> tuple[Address, Address]:
    first, _, last = cells.partition(":")
    return coordinate_to_tuple(first), coordinate_to_tuple(last or first)


def _within(ranges: list[tuple[Address, Address]]) -> Iterator[Address]:
    for (top, left), (bottom, right) in ranges:
        rows = range(top, min(bottom, top + MOST_ROWS) + 1)
        yield from product(rows, range(left, min(right, MOST_COLUMNS) + 1))


def _is_true(value: str | None) -> bool:
    return value in ("1", "true")
