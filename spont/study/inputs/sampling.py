"""Distributions to draw a model's values from."""

import math
import random
from abc import ABC, abstractmethod
from dataclasses import KW_ONLY, dataclass
from statistics import NormalDist

from spont.model.base.errors import ModelError

_LEAST_SHARE = 1e-6  # of a normal distribution that its limits must leave


class Distribution(ABC):
    """The base of the distributions, each of which gives its inverse distribution function."""

    @abstractmethod
    def _quantile(self, share: float) -> float: ...

    def _require(self, holds: bool, cause: str) -> None:
        if not holds:
            raise ModelError.at(repr(self), cause)


@dataclass(frozen=True)
class Normal(Distribution):
    """A normal distribution for `sweep`, which may be cut off at `low` and `high`.

    `mean` and the standard deviation `sd` are those before it is cut off. All four are in the unit
    of the key that is varied.
    """

    mean: float
    sd: float
    _: KW_ONLY
    low: float = -math.inf
    high: float = math.inf

    def __post_init__(self) -> None:
        self._require(math.isfinite(self.mean), "the mean must be a finite number")
        self._require(0 < self.sd < math.inf, "the standard deviation must be greater than 0")
        first, last = self._shares()
        self._require(last - first > _LEAST_SHARE, "next to nothing lies between low and high")

    def _shares(self) -> tuple[float, float]:
        whole = NormalDist(self.mean, self.sd)
        return whole.cdf(self.low), whole.cdf(self.high)

    def _quantile(self, share: float) -> float:
        first, last = self._shares()
        value = self.mean + self.sd * _standard_normal(first + share * (last - first))
        return min(max(value, self.low), self.high)


@dataclass(frozen=True)
class LogNormal(Distribution):
    """A lognormal distribution for `sweep`, whose values are always positive.

    `mean` and the standard deviation `sd` are those of the value itself, in the unit of its key,
    and not those of its logarithm.
    """

    mean: float
    sd: float

    def __post_init__(self) -> None:
        self._require(0 < self.mean < math.inf, "the mean must be greater than 0")
        self._require(0 < self.sd < math.inf, "the standard deviation must be greater than 0")

    def _quantile(self, share: float) -> float:
        variance = 2 * math.log(math.hypot(1, self.sd / self.mean))
        return self.mean * math.exp(math.sqrt(variance) * _standard_normal(share) - variance / 2)


@dataclass(frozen=True)
class Uniform(Distribution):
    """A uniform distribution for `sweep`, from `low` to `high` in the unit of the key."""

    low: float
    high: float

    def __post_init__(self) -> None:
        self._require(0 < self.high - self.low < math.inf, "low must be less than high")

    def _quantile(self, share: float) -> float:
        return self.low + share * (self.high - self.low)


def draws(distribution: Distribution, count: int, seed: int, stream: str) -> list[float]:
    """Draw `count` values. Each `stream` is independent, and a larger count only adds values.

    Python promises that `random()` gives the same numbers in every release, and NumPy does not.
    """
    source = random.Random(f"{seed} {stream}")
    return [float(distribution._quantile(source.random())) for _ in range(count)]


def _standard_normal(share: float) -> float:
    return NormalDist().inv_cdf(min(max(share, 2**-53), 1 - 2**-53))
