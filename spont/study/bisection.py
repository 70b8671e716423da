"""Bisect for the place where a criterion changes, among runs that may be undecided."""

import math
from collections.abc import Mapping
from decimal import Decimal
from itertools import pairwise

Verdicts = Mapping[int, bool | None]  # by their places on the scale

_BLIND_RUNS = 5  # to try, while none of them tells anything


class SearchGrid:
    """The values that a search may try, at the places from 0 to `last`.

    They are the two ends and the multiples of the step between them, so that an answer is round.
    """

    def __init__(self, low: float, high: float, step: float | None) -> None:
        self._low, self._high = Decimal(str(low)), Decimal(str(high))
        self.step = _round_step(self._high - self._low) if step is None else Decimal(str(step))
        self._first = math.floor(self._low / self.step)
        self.last = math.ceil(self._high / self.step) - self._first

    def value(self, place: int) -> float:
        """Give the value at a place: an int if it is whole, since some keys take nothing else."""
        value = min(max((self._first + place) * self.step, self._low), self._high)
        return int(value) if value == int(value) else float(value)


def _round_step(span: Decimal) -> Decimal:
    """Choose a step of 1, 2 or 5 times a power of ten, and at most a fiftieth of the span."""
    power = Decimal(10) ** (span / 50).adjusted()
    return next(digit * power for digit in (5, 2, 1) if digit * power <= span / 50)


def changes(verdicts: Verdicts) -> list[tuple[int, int]]:
    """List the pairs of a place that meets and one that fails, with only undecided ones between.

    The first is the one nearest to an end that meets: up to it, nothing is known to fail.
    """
    decided = [place for place in sorted(verdicts) if verdicts[place] is not None]
    if decided and not verdicts[decided[0]]:
        decided.reverse()
    pairs = [(a, b) for a, b in pairwise(decided) if verdicts[a] != verdicts[b]]
    return [(a, b) if verdicts[a] else (b, a) for a, b in pairs]


def next_places(verdicts: Verdicts, count: int) -> list[int]:
    """Choose about `count` places to try at once, or none when no more can be learnt."""
    gaps = _gaps(verdicts)
    places = set()
    for low, high in gaps:
        parts = min(max(count // len(gaps), 1) + 1, high - low)
        places |= {low + (high - low) * part // parts for part in range(1, parts)}
    return sorted(places)


def runs_left(verdicts: Verdicts, places: list[int], count: int) -> int:
    """Estimate how many runs will follow those at the places now being tried."""
    gaps = _gaps(verdicts) if verdicts else [(places[0], places[-1])]
    parts = len(places) + 1 if verdicts else 1
    width = max(high - low for low, high in gaps) / parts
    return 0 if width <= 1 else min(count * math.ceil(math.log(width, count + 1)), int(width))


def _gaps(verdicts: Verdicts) -> list[tuple[int, int]]:
    """List the gaps left to bisect. Of a stretch of undecided runs, only the ends are sought."""
    gaps = [(a, b) for a, b in pairwise(sorted(verdicts)) if b - a > 1]
    if all(verdict is None for verdict in verdicts.values()):
        return gaps if len(verdicts) < _BLIND_RUNS else []
    gaps = [(a, b) for a, b in gaps if verdicts[a] != verdicts[b]]
    if found := changes(verdicts):
        return [(a, b) for a, b in gaps if min(found[0]) <= a and b <= max(found[0])]
    return gaps
