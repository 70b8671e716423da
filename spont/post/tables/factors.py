"""The factors that stand beside F: the deep one, and Davis's."""

from spont.post.blocks import Table, factor, numbers
from spont.results.records import DeepSafety, SafetyResult
from spont.results.results import Results

DAVIS, DEEP, DEEP_DAVIS = "Davis's F", "Deep factor", "Davis's deep factor"


def further_factors(safety: SafetyResult | None) -> dict[str, str]:
    """Give a cell for each of them that was found, by its heading."""
    if safety is None:
        return {}
    cells = {DAVIS: factor(safety.davis)}
    if (deep := safety.deep) is not None:
        cells |= {DEEP: factor(deep.factor, deep.levelled_off), DEEP_DAVIS: factor(deep.davis)}
    return {heading: cell for heading, cell in cells.items() if cell}


def further_headings(safeties: list[SafetyResult | None]) -> list[str]:
    """List the headings of those that any of the results has."""
    found = {heading for safety in safeties for heading in further_factors(safety)}
    return [heading for heading in (DAVIS, DEEP, DEEP_DAVIS) if heading in found]


def deep_name(deep: DeepSafety) -> str:
    """Name the deep factor, with the plates whose own factor it is."""
    plates = deep.mechanism.plates if deep.mechanism and deep.levelled_off else []
    names = " and ".join(f"'{name}'" for name in plates)
    return "deep factor" + f", for a failure that involves {names}," * bool(plates)


def deep_evidence(safety: SafetyResult) -> str:
    """Say in sentences, each after a space, what fails at the deep factor."""
    if (deep := safety.deep) is None:
        return ""
    if deep.mechanism is None or not deep.levelled_off:
        return " The search ended there, before a deep slip had formed."
    if deep.mechanism == safety.mechanism:
        return " Its mechanism is the same as that of F."
    return f" {deep.mechanism.description}"


def davis_words(davis: float | None) -> str:
    """Give Davis's value in a sentence after a space, or "" if there is none."""
    return "" if davis is None else f" With Davis's strengths it is {factor(davis)}."


def held_table(results: Results) -> Table:
    """List the local slips that were held on the way to each deep factor."""
    rows = [
        [phase.name, factor(held.factor), *numbers(*held.x, *held.y[::-1])]
        for phase in results.phases
        if phase.safety and phase.safety.deep
        for held in phase.safety.deep.held
    ]
    headings = ["Phase", "F of the slip", "From x, m", "To x, m", "From level, m", "To level, m"]
    return Table("Soil held to find the deep factor", headings, rows)
