"""The generated part of docs/verification.md: the tests, and apart from them the comparisons."""

from collections.abc import Iterable
from dataclasses import dataclass

from verification.reference import PIN_TOLERANCE, Case, Comparison, Observation, Row

MARKER = "<!-- Generated below by `python -m verification --write-docs`. -->\n"
_TESTS = "\n## Tests\n"
_COMPARISONS = "\n## Comparisons without a band\n"
_HEADING = "\n### "
_MISS, _FAILS = ", a known miss**", ", fails**"


@dataclass(frozen=True)
class Sections:
    """A case's text in each part of the page. It is empty where the case has no such rows."""

    tests: str = ""
    comparisons: str = ""


def sections(case: Case, rows: list[Row]) -> Sections:
    tests = [row for row in rows if isinstance(row, Comparison)]
    shown = [row for row in rows if isinstance(row, Observation)]
    start = f"{_HEADING}{case.title}\n\n{case.source}.\n\n| Quantity | Reference | spont |"
    test_lines = [f"{start} Allowed |", "|---|--:|--:|--:|"]
    test_lines += [f"| {r.quantity} | {r.reference} | {_ours(r)} | {r.tolerance} |" for r in tests]
    test_lines += [
        f"\n{row.miss.why}. The miss is pinned to {row.miss.pinned:g} ± {PIN_TOLERANCE:.1%}."
        for row in tests
        if row.miss
    ]
    shown_lines = [start, "|---|--:|--:|"]
    shown_lines += [f"| {row.quantity} | {row.reference} | {row.ours:.4g} |" for row in shown]
    return Sections(
        "\n".join(test_lines) + "\n" if tests else "",
        "\n".join(shown_lines) + "\n" if shown else "",
    )


def _ours(row: Comparison) -> str:
    if row.fault:
        return f"**{row.ours:.4g}{_FAILS}"
    return f"**{row.ours:.4g}{_MISS}" if row.miss else f"{row.ours:.4g}"


def counts(parts: Iterable[Sections]) -> str:
    """How many rows there are of each kind. The text is counted, as some cases may not be run."""
    parts = list(parts)
    tests = "".join(part.tests for part in parts)
    total, misses, failures = _rows(tests), tests.count(_MISS), tests.count(_FAILS)
    shown = _rows("".join(part.comparisons for part in parts))
    return (
        "| Tests | Within their band | Known misses | Failing | Comparisons (not tests) |\n"
        "|--:|--:|--:|--:|--:|\n"
        f"| {total} | {total - misses - failures} | {misses} | {failures} | {shown} |\n"
    )


def _rows(text: str) -> int:
    return text.count("\n| ") - text.count("\n| Quantity | Reference |")


def updated(page: str, titles: list[str], new: dict[str, Sections]) -> str:
    """The page with the cases of `titles`, in that order. Those not in `new` keep their text."""
    introduction, generated = page.split(MARKER)
    tests, _, comparisons = generated.partition(_COMPARISONS)
    old = _by_title(tests), _by_title(comparisons)
    parts = [new.get(title, Sections(*(part.get(title, "") for part in old))) for title in titles]
    return "".join(
        [
            f"{introduction}{MARKER}\n{counts(parts)}{_TESTS}",
            *(part.tests for part in parts),
            f"{_COMPARISONS}\nThese rows are shown as they are. They prove nothing.\n",
            *(part.comparisons for part in parts),
        ]
    )


def _by_title(text: str) -> dict[str, str]:
    return {part.splitlines()[0]: _HEADING + part for part in text.split(_HEADING)[1:]}
