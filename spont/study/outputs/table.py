"""A study's table, and its CSV text."""

import csv
import io
import json
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from spont.post.blocks import printable
from spont.study.outcome import Run
from spont.study.outputs.columns import DEEP, SAFETY
from spont.study.outputs.criteria import Criterion

Row = dict[str, Any]
LOWER_BOUND = "_is_lower_bound"

# Excel takes whatever does not begin with a letter, and some that does, as a number or a formula.
_MONTH = "jan|feb|mar|apr|ma[yj]|jun|jul|aug|sep|o[ck]t|nov|dec"
_NOT_TEXT = re.compile(rf"[\W\d]|(true|false|sant|falskt)$|({_MONTH})[a-z]*\W*\d", re.IGNORECASE)
_AFTER_SEMICOLON = re.compile(r';(?=[\s"]*[-+=@])')  # where a cell begins, in much of Europe


@dataclass(frozen=True)
class StudyTable:
    """All the runs of a study in order, from which its plot and its printed tables are made."""

    title: str
    runs: list[Run]
    columns: list[str]
    criteria: list[Criterion]
    drawn: set[str]  # the keys with random values


def rows_of(runs: Mapping[int, Run], columns: list[str]) -> list[Row]:
    """Make the rows for runs that are numbered from 0. A column with no value holds None."""
    rows = []
    for number, (values, outcome, meets) in sorted(runs.items()):
        row = {"run": number + 1, **values, "status": outcome.status, "meets": meets}
        for column in columns:
            row[column] = value = outcome.results.get(column)
            if column.endswith((SAFETY, DEEP, ".multiplier")):
                row[column + LOWER_BOUND] = None if value is None else column in outcome.ceilings
        rows.append(row | {"message": outcome.message, "warnings": " | ".join(outcome.warnings)})
    return rows


def csv_of(rows: list[Row]) -> bytes:
    """Write rows as CSV, in which a spreadsheet takes no name for a formula or a date.

    It begins with the byte-order mark that Excel needs to read UTF-8.
    """
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(_as_text, rows[0]))
    writer.writerows(map(_cell, row.values()) for row in rows)
    return text.getvalue().encode("utf-8-sig", errors="replace")


def written(value: Any) -> str:
    """Write a value much as a model file has it."""
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False, default=str)


def _cell(value: Any) -> str:
    if value is None:
        return ""
    return written(value) if isinstance(value, int | float) else _as_text(written(value))


def _as_text(words: str) -> str:
    words = _AFTER_SEMICOLON.sub(";'", printable(words))
    return f"'{words}" if _NOT_TEXT.match(words) and words[0] not in "[{" else words
