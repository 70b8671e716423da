"""Read the rows of a table as values by key, in spont's units."""

import re
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

from spont.diagnostics import Diagnostic
from spont.model.base.errors import UNREAD, Fault, ModelError, Place, shown, unusable
from spont.model.base.keys import folded, likely, listed, suggestion
from spont.model.base.numerals import typed
from spont.model.io.spreadsheets.headings import Header, Heading, Layout, bare_pairs, find_header
from spont.model.io.spreadsheets.sheets import UNCALCULATED, Cell, Row, Sheet, is_number
from spont.model.io.spreadsheets.soil_columns import SoilColumns
from spont.model.other_files import FileReference
from spont.model.source.places import Note

_REMARKS = "comment|note|remark|description|kommentar|anm|beskrivning"
_ERROR_VALUE = r"#(?:N/A|DIV/0!|[A-Z_]{3,}[!?])|Err:\d{3}"  # of a formula that failed
_NO_DATA = rf"(total|totalt|sum|summa|mean|average|medel)s?:?|(?!#\d|{_ERROR_VALUE})#.*"
_EMPTY = "", "-", "–", "—"
_WORDS = {"true": True, "yes": True, "false": False, "no": False, "none": "none"}


class DataRow(NamedTuple):
    """The values of one row by key, and where the row is."""

    place: Place
    values: dict[str, Any]  # of the cells that are not empty


class TableReader:
    """Find a table among the sheets of a file, and read it into `rows`.

    It raises `ModelError` if the table is not found. Faults in single cells are kept in `faults`,
    and warnings in `notes`. A table of `soils` reads in each row the keys of that row's model.
    """

    def __init__(
        self,
        path: Path,
        sheets: list[Sheet],
        layout: Layout,
        reference: FileReference,
        soils: SoilColumns | None = None,
    ) -> None:
        self._path, self._layout, self._reference, self._soils = path, layout, reference, soils
        self.faults: list[Fault] = []
        self.notes: list[Note] = []
        self._sheet, self._header = self._table_among(sheets)
        if soils is not None:
            self._layout = soils.narrowed(layout, [*map(self._names, self._header.body)])
            self._sheet, self._header = self._table_among(sheets)
        self._check_header()
        self._headings = {key: found[0] for key, found in self._header.known.items()}
        self._marks = self._decimal_marks()
        self.rows = [record for row in self._header.body if (record := self._record(row)).values]
        if not self.rows:
            raise self._error(self._header.line, "has no rows under its header")
        if hidden := [row.place for row in self.rows if row.place.line in self._sheet.hidden]:
            cause = f"rows that are hidden in the workbook are read too, {len(hidden)} in all"
            self.notes.append(Note(Diagnostic("hidden-rows-read", "", cause), hidden[0]))

    def _table_among(self, sheets: list[Sheet]) -> tuple[Sheet, Header]:
        layout, wanted = self._layout, self._reference.sheet
        if wanted is not None:
            names = [sheet.name for sheet in sheets if sheet.name]
            sheets = [s for s in sheets if (s.name or "").strip().casefold() == wanted.casefold()]
            if not sheets:
                cause = f"{self._path.name} has no sheet named '{wanted}'"
                raise ModelError.at("sheet", cause + suggestion(wanted, names))
        if not (sheets := [sheet for sheet in sheets if sheet.rows]):
            raise unusable(self._path, "is empty")
        is_pairs = len(layout.columns) == 2 and not self._reference.columns
        found = [
            (s, (is_pairs and bare_pairs(s, layout)) or find_header(s, layout, self._named()))
            for s in sheets
        ]
        whole = [sheet for sheet, header in found if header.known.keys() >= {*layout.required}]
        if [sheet.separator for sheet, header in found if not header.line] == [",", " "]:
            raise unusable(self._path, "needs a header, to show what separates its columns")
        if len(whole) > 1 and whole[0].name:
            names = [f"'{sheet.name}'" for sheet in whole]
            raise ModelError.at("sheet", f"is needed, as the table could be {listed(names)}")
        return max(found, key=lambda pair: (pair[0] in whole, len(pair[1].known)))

    def _named(self) -> dict[str, str]:
        named, keys = {}, self._layout.columns
        for given, heading in self._reference.columns.items():
            if (key := likely(given, keys, likeness=1)) is None:
                cause = f"'{given}' is not a column of this table" + suggestion(given, keys)
                raise ModelError.at("columns", cause)
            named[key] = " ".join(heading.split())
        return named

    def _names(self, row: Row) -> dict[str, str]:
        """Give the cells of a row that name its material and its soil model."""
        known = self._header.known
        cells = {
            key: row.cell(known[key][0].column) for key in known.keys() & {"material", "model"}
        }
        return {key: _text(cell) for key, cell in cells.items() if cell not in _EMPTY}

    def _check_header(self) -> None:
        header, named, causes = self._header, self._named(), []
        for heading in header.unknown:
            # Its column could hold any key, so it matters unless all the columns are found.
            if heading.text == UNCALCULATED and self._layout.columns.keys() - header.known.keys():
                raise self._error(header.line, f"column {heading.column + 1} has {UNCALCULATED}")
        headings = [f"'{h.text}'" for h in sorted(sum(header.known.values(), header.unknown))]
        absent = [key for key in self._layout.columns if key not in header.known]
        for key in (key for key in absent if key in (*self._layout.required, *named)):
            cause = f"has no column '{named.get(key, key)}' among {listed(headings)}"
            if any(folded(heading.name) in ("depth", "djup") for heading in header.unknown):
                cause += "; a depth column needs `depth_from`, the level that it counts from"
            causes.append(f'{cause}; name another with columns = {{{key} = "…"}}')
        for key, found in header.known.items():
            if len(found) > 1:
                rivals = " and ".join(f"'{heading.text}'" for heading in found)
                causes.append(
                    f'{rivals} could each be {key}; choose with columns = {{{key} = "…"}}'
                )
            elif self._layout.columns[key].unit is not None and found[0].unit:
                try:
                    self._layout.columns[key].factor(found[0].unit)
                except ValueError as error:
                    causes.append(f"in the column '{found[0].text}', {error}")
        if causes:
            raise self._error(header.line, *causes)
        if len(self._layout.columns) > 2:  # a column that is not read may hide a default
            self._refuse_unheaded()
            self._tell_unknown()

    def _refuse_unheaded(self) -> None:
        header = self._header
        headed = {heading.column for heading in sum(header.known.values(), header.unknown)}
        for row in header.body:
            for index, cell in enumerate(row.cells):
                # Those to the left of the table only count its rows.
                if index > min(headed) and index not in headed and is_number(cell):
                    if self._sheet.separator in (",", " ") and self._is_too_long(row):
                        return  # that has a likelier cause, which is told with the row
                    cause = f"column {index + 1} has numbers but no heading"
                    raise self._error(header.line, cause)

    def _tell_unknown(self) -> None:
        unknown = [h for h in self._header.unknown if not re.match(_REMARKS, folded(h.name))]
        line, absent = self._header.line, self._layout.columns.keys() - self._header.known.keys()
        for heading in unknown if not self._reference.columns else ():
            meant = likely(heading.name, self._layout.columns, likeness=0.8)
            if meant in absent and not (meant == "m" and heading.unit):  # M in kPa is a modulus
                cause = f"the column '{heading.text}' is not known; did you mean '{meant}'? If so, "
                cause += f'rename it, or give columns = {{{meant} = "{heading.text}"}}'
                raise self._error(line, cause)
        if names := [f"'{heading.text}'" for heading in unknown]:
            text = f"these columns are not used: {listed(names)}"
            self.notes.append(Note(Diagnostic("columns-unused", "", text), self._place(line)))

    def _decimal_marks(self) -> set[str]:
        """Find the decimal marks that the table's own numbers prove."""
        numeric = [
            h for key, h in self._headings.items() if self._layout.columns[key].unit is not None
        ]
        cells = (row.cell(heading.column) for row in self._header.body for heading in numeric)
        numbers = (typed(cell) for cell in cells if isinstance(cell, str))
        marks = {mark for n in numbers if n and len(n.readings) == 1 for mark in n.readings}
        return marks or ({"."} if self._sheet.separator == "," else set())

    def _record(self, row: Row) -> DataRow:
        record = DataRow(self._place(row.line), {})
        first = next((cell for cell in row.cells if cell != ""), "")
        if re.fullmatch(_NO_DATA, str(first), re.IGNORECASE):
            warning = Diagnostic("row-not-data", "", f"the row '{first}' is left out")
            self.notes.append(Note(warning, record.place))
            return record
        if self._sheet.separator in (",", " ") and self._is_too_long(row):
            cause = "has more cells than the header, as when a decimal comma splits a number"
            raise self._error(row.line, f"{cause}; separate the cells by semicolons")
        filled = {key: h for key, h in self._headings.items() if row.cell(h.column) not in _EMPTY}
        idle = self._soils.idle_keys(self._names(row)) if self._soils else set()
        if names := [f"'{heading.text}'" for key, heading in filled.items() if key in idle]:
            text = f"the soil model of this row has no use for {listed(names)}"
            self.notes.append(Note(Diagnostic("cells-unused", "", text), record.place))
        for key in (key for key in filled if key not in idle):
            try:
                record.values[key] = self._value(key, filled[key], row.cell(filled[key].column))
            except ValueError as error:
                record.values[key] = UNREAD
                self.faults.append(Fault(filled[key].name, str(error), *record.place))
        return record

    def _is_too_long(self, row: Row) -> bool:
        spaced = self._sheet.separator == " "
        return len(row.cells) - (spaced and row.cells[-1] == "") > self._header.width

    def _value(self, key: str, heading: Heading, cell: Cell) -> Any:
        column = self._layout.columns[key]
        if cell == UNCALCULATED:
            raise ValueError(f"is {cell}")
        if column.unit is None:
            text = _text(cell)
            if re.fullmatch(_ERROR_VALUE, text):
                raise ValueError(f"is {text}, from a formula that failed")
            return _WORDS.get(text.lower(), text) if key == "reduce" else text
        if key == "tension" and str(cell).lower() == "none":
            return "none"
        number, given = (Decimal(repr(cell)), "") if isinstance(cell, float) else self._typed(cell)
        stated = self._reference.unit if key in ("x", "y", "ux") else None
        factors = {column.factor(name) for name in (given or heading.unit, stated) if name}
        if len(factors) > 1:
            raise ValueError(f"is in {given or heading.unit}, but `unit` says {stated}")
        number *= factors.pop() if factors else 1
        if key == "depth":
            number = Decimal(repr(self._reference.depth_from)) - number
        return float(number)

    def _typed(self, cell: str) -> tuple[Decimal, str]:
        if (number := typed(cell)) is None:
            is_date = re.fullmatch(r"\d{4}-\d\d-\d\d", cell)
            advice = "; Excel may have made a date of a number" if is_date else ""
            raise ValueError(f"must be a number, not {shown(cell)}{advice}")
        readings, mark = number.readings, self._reference.decimal
        if mark is not None and mark not in readings:
            raise ValueError(f"{shown(cell)} does not have the decimal mark '{mark}'")
        if mark is None and number.is_ambiguous:
            # Other numbers can show that the mark is decimal, but not that it is between thousands.
            mark = "," if "," in cell else "."
            if self._marks != {mark}:
                either = " or ".join(f"{value:f}" for value in sorted(readings.values(), key=abs))
                way = 'say which with decimal = "," or decimal = "."'
                raise ValueError(f"{shown(cell)} could be {either}; {way}")
        return readings[mark or min(readings)], number.unit

    def _place(self, line: int) -> Place:
        return Place(str(self._path), line or None, self._sheet.name)

    def _error(self, line: int, *causes: str) -> ModelError:
        return ModelError(Fault("", cause, *self._place(line)) for cause in causes)


def _text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:g}"
