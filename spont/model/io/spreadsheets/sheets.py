"""Read the cells of a CSV file or of a workbook."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Sequence
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from spont.diagnostics import Diagnostic
from spont.model.base.errors import ModelError, Place, unusable
from spont.model.base.limits import MEGABYTE, MOST_COLUMNS, MOST_ROWS, MOST_TABLE_BYTES
from spont.model.base.numerals import typed
from spont.model.io.text import plain, read_bytes, read_text
from spont.model.source.places import Note

if TYPE_CHECKING:
    from spont.model.io.spreadsheets.workbook_xml import SheetMarks

# LibreOffice keeps the stored zeros if the file is only opened and saved.
_RECALCULATE = "calculate all in Excel (Ctrl+Alt+F9) or LibreOffice (Ctrl+Shift+F9), and save it"
UNCALCULATED = f"a formula that has not been calculated; open the workbook, {_RECALCULATE}"
_EXCEL_ROWS = 1_048_576

Cell = str | float  # an empty one is ""


class Row(NamedTuple):
    """The cells of one row, and its line or row number from 1."""

    line: int
    cells: list[Cell]

    def cell(self, index: int) -> Cell:
        """Give the cell in a column, counted from 0, or "" past the end of the row."""
        return self.cells[index] if index < len(self.cells) else ""


class Sheet(NamedTuple):
    """The rows that hold anything. A workbook's sheet has a name, and a CSV's a separator."""

    rows: list[Row]
    name: str | None = None
    separator: str | None = None
    hidden: frozenset[int] = frozenset()  # the numbers of a workbook's hidden rows


def is_number(cell: Cell) -> bool:
    """Tell whether a cell holds a number, or text that reads as one."""
    return isinstance(cell, float) or typed(cell) is not None


def read_sheets(path: Path) -> tuple[list[Sheet], list[Note]]:
    """Read a workbook's sheets, or a CSV file once for each separator that it may have.

    The content tells which it is, and not the file's name.
    """
    content = read_bytes(path, MOST_TABLE_BYTES)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise unusable(path, "is an old or locked workbook; save it as xlsx, with no password")
    if not content.startswith(b"PK\x03\x04"):
        text, notes = read_text(path, MOST_TABLE_BYTES)
        return _readings(text, path), notes
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles that openpyxl passes over
            return _workbook(content, path)
    except ModelError:
        raise
    except Exception:  # a damaged file fails anywhere in openpyxl
        raise unusable(path, "is damaged, or is no Excel workbook; save it as xlsx") from None


def _readings(text: str, path: Path) -> list[Sheet]:
    """Split the text by each possible separator. Commas come late, as they may be decimal."""
    text = re.sub(r"(?m)^```.*", "", text)
    if declared := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):
        return [_separated("\n" + text[declared.end() :], declared[1], path)]
    separators = [mark for mark in ";\t|, " if mark in text] or [";"]
    return [_separated(text, separator, path) for separator in separators]


def _separated(text: str, separator: str, path: Path) -> Sheet:
    try:
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
        rows = _filled(((reader.line_num, cells) for cells in reader), path)
    except ModelError:
        raise
    except (csv.Error, ValueError) as error:
        raise unusable(path, f"cannot be read as CSV: {error}") from None
    return Sheet(rows, separator=separator)


def _workbook(content: bytes, path: Path) -> tuple[list[Sheet], list[Note]]:
    from openpyxl.reader.excel import ExcelReader

    from spont.model.io.spreadsheets.workbook_xml import is_calculated, is_from_excel, sheet_marks

    parts = zipfile.ZipFile(io.BytesIO(content)).infolist()
    if sum(part.file_size for part in parts if "/media/" not in part.filename) > MOST_TABLE_BYTES:
        raise unusable(path, f"unpacks to more than the limit of {MOST_TABLE_BYTES // MEGABYTE} MB")
    reader: Any = ExcelReader(io.BytesIO(content), read_only=True, data_only=True)
    reader.read()
    workbook = reader.archive.read(reader.parser.workbook_part_name)
    sheets, results, calculated = [], list[str | None](), is_calculated(workbook)
    for sheet in reader.wb.worksheets:
        with sheet._get_source() as stream:
            marks = sheet_marks(stream)
        results.extend(marks.formulas.values())
        rows = _worksheet(sheet, marks, calculated, path)
        sheets.append(Sheet(rows, plain(sheet.title), hidden=frozenset(marks.hidden_rows)))
    # LibreOffice passes such zeros on as results. Only arrays and the like are calculated anew.
    if not (calculated and 2 * results.count("0") > len(results)) or is_from_excel(workbook):
        return sheets, []
    cause = f"most formulas in the workbook give 0, as if they were not calculated; {_RECALCULATE}"
    return sheets, [Note(Diagnostic("formulas-give-zero", "", cause), Place(str(path)))]


def _worksheet(sheet: Any, marks: "SheetMarks", calculated: bool, path: Path) -> list[Row]:
    sheet.reset_dimensions()  # some programs state them wrongly
    rows = _filled(enumerate(islice(sheet.values, _EXCEL_ROWS), 1), path)
    cells = {row.line: row.cells for row in rows}

    def put(line: int, column: int, value: Cell) -> None:
        if column <= MOST_COLUMNS:
            row = cells.setdefault(line, [])
            row += [""] * (column - len(row))
            row[column - 1] = value

    for address, result in marks.formulas.items():
        if result is None or not calculated:
            put(*address, UNCALCULATED)
    # A merged cell shows its first value, whatever the cells under it still hold.
    for (top, column), (bottom, _) in marks.merged:
        value = Row(top, cells.get(top, [])).cell(column - 1)
        for line in filter(cells.__contains__, range(top, min(bottom, top + MOST_COLUMNS) + 1)):
            put(line, column, value)
    return [Row(line, cells[line]) for line in sorted(cells) if set(cells[line]) != {""}]


def _filled(rows: Iterable[tuple[int, Sequence[Any]]], path: Path) -> list[Row]:
    found = []
    for line, values in rows:
        cells = [_cell(value) for value in values[:MOST_COLUMNS]]
        if any(cell != "" for cell in cells):
            found.append(Row(line, cells))
        if len(found) > MOST_ROWS:
            raise unusable(path, f"has more rows than the limit of {MOST_ROWS:,}")
    return found


def _cell(value: Any) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    text = "" if value is None else str(value).removesuffix(" 00:00:00")
    return " ".join(plain(text).split())
