import pytest

from verification.catalogue import all_cases

CASES = [
    pytest.param(case, id=name, marks=[pytest.mark.slow] if case.slow else [])
    for name, case in all_cases().items()
    if case.tested
]


@pytest.mark.parametrize("case", CASES)
def test_agrees_with_its_source(case):
    faults = case.faults(list(case.compare()))
    assert not faults, "\n".join(faults)
