"""The rows, the cases and the page must themselves be able to fail."""

import math

import pytest

from verification import __main__ as command
from verification import page, reference
from verification.reference import Case, below, between, bounded, known_miss, reported, within

GOOD, BAD = within("good", 101, 100, 0.02), within("bad", 103, 100, 0.02)
SHOWN = reported("shown", 7, "5")


def miss(ours):
    return known_miss(within("miss", ours, 100, 0.02), pinned=102.2, why="The print is wrong")


def case_of(name, *rows, tested=True):
    return Case(name, name.title(), "A source", lambda: iter(rows), tested=tested)


KINDS = [
    lambda ours: within("x", ours, 1, 0.1),
    lambda ours: between("x", ours, 0.9, 1.1, "1"),
    lambda ours: below("x", ours, 1.1),
    lambda ours: bounded("x", ours, 1.1, "under 1.1"),
]


@pytest.mark.parametrize("row", KINDS)
def test_a_band_has_two_ends(row):
    assert row(1).fault is None
    assert row(1.2).fault and row(-1).fault


@pytest.mark.parametrize("ours", [math.nan, math.inf, -math.inf])
@pytest.mark.parametrize("row", [*KINDS, miss, lambda ours: reported("x", ours, "1")])
def test_no_row_passes_without_a_number(row, ours):
    assert row(ours).fault


def test_nothing_is_not_on_the_safe_side():
    assert bounded("x", 0, 1, "under 1").fault


@pytest.mark.parametrize(
    "make",
    [
        lambda: between("x", 1, 0, math.inf, ""),
        lambda: between("x", 1, 2, 0, ""),
        lambda: within("x", 1, math.nan, 0.1),
        lambda: within("x", 0, 0, 0.1),
        lambda: known_miss(BAD, pinned=math.inf, why=""),
    ],
)
def test_a_row_without_a_real_band_is_refused(make):
    with pytest.raises(ValueError, match=r"not a band|cannot be pinned"):
        make()


def test_a_known_miss_passes_only_at_its_pin():
    assert miss(102.2).fault is None and miss(102.6).fault is None
    assert "change pinned=102.2 to pinned=102.8" in miss(102.8).fault
    assert "moved off" in miss(50).fault
    assert "Remove its known_miss" in miss(101.9).fault  # though it is still near the pin


def test_a_tested_case_must_give_a_row_with_a_band():
    tested, shown = case_of("a"), case_of("b", tested=False)
    assert not tested.faults([GOOD, SHOWN]) and not shown.faults([SHOWN])
    assert tested.faults([]) and tested.faults([SHOWN]) and tested.faults([GOOD, BAD])
    assert shown.faults([]) and shown.faults([GOOD])


def test_a_case_cannot_hide_another(monkeypatch):
    monkeypatch.setattr(reference, "CASES", {})
    reference.case("One", "")(miss)
    for title, function in ("Two", miss), ("One", case_of):
        with pytest.raises(ValueError, match="would hide"):
            reference.case(title, "")(function)


@pytest.fixture
def run(monkeypatch, tmp_path):
    """Run the command on these cases, and give its exit code and the page that it wrote."""
    path = tmp_path / "verification.md"
    path.write_text(f"Introduction\n{page.MARKER}", encoding="utf-8")
    monkeypatch.setattr(command, "_PAGE", path)

    def run(cases, *names):
        monkeypatch.setattr(command, "all_cases", lambda: {case.name: case for case in cases})
        monkeypatch.setattr("sys.argv", ["verification", *names, "--write-docs"])
        return command.main(), path.read_text(encoding="utf-8")

    return run


def test_the_page_counts_comparisons_apart_from_tests(run):
    cases = [case_of("a", GOOD, miss(102.2), SHOWN), case_of("b", SHOWN, SHOWN, tested=False)]
    code, text = run(cases)
    tests, comparisons = text.split("## Comparisons without a band")
    assert code == 0 and text.startswith("Introduction\n")
    assert "| 2 | 1 | 1 | 0 | 3 |" in tests and "pinned to 102.2 ± 0.5%" in tests
    assert "| shown" not in tests and "### B" not in tests and "| good" not in comparisons
    assert run(cases, "a") == run(cases, "b") == (0, text)

    code, text = run([case_of("a", BAD), cases[1]], "a")
    assert code == 1 and "| 1 | 0 | 0 | 1 | 2 |" in text


def test_a_broken_case_fails_and_the_others_still_run(run):
    broken = Case("broken", "Broken", "A source", lambda: 1 / 0)
    code, text = run([broken, case_of("a", GOOD)])
    assert code == 1 and "ZeroDivisionError" in text and "| 2 | 1 | 0 | 1 | 0 |" in text
    assert run([case_of("empty")])[0] == 1
