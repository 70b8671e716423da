"""The probability of failure, from random samples."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

CONFIDENCE = 0.95


@dataclass(frozen=True)
class FailureProbability:
    """The share of a sweep's random runs that fail, at one point of its grid.

    Of the `runs`, those that `failed` did not stand or missed a criterion. Those that are
    `undecided` may have failed or not, so they widen the `bounds` and the `interval`. All the
    shares are from 0 to 1.
    """

    values: dict[str, Any]  # of the grid's keys, if there are any
    runs: int
    failed: int
    undecided: int
    probability: float | None  # None if any run is undecided
    bounds: tuple[float, float]  # the share that failed, if no undecided run did and if all did
    interval: tuple[float, float]  # exact, at 95% confidence


def failure_probability(values: dict[str, Any], meets: Sequence[bool | None]) -> FailureProbability:
    """Estimate the probability of failure from the verdicts of independent runs.

    The interval is Clopper & Pearson's (1934), with each end taken at its own bound.
    """
    from scipy.special import betaincinv

    runs, failed, undecided = len(meets), meets.count(False), meets.count(None)
    most, tail = failed + undecided, (1 - CONFIDENCE) / 2
    low = betaincinv(failed, runs - failed + 1, tail) if failed else 0
    high = betaincinv(most + 1, runs - most, 1 - tail) if most < runs else 1
    return FailureProbability(
        values=values,
        runs=runs,
        failed=failed,
        undecided=undecided,
        probability=None if undecided else failed / runs,
        bounds=(failed / runs, most / runs),
        interval=(float(low), float(high)),
    )
