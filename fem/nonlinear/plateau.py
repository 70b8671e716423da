"""Tell when the load factor has stopped changing while the model moves on."""

from bisect import bisect

import numpy as np

from fem.settings import LimitSettings


class PlateauDetector:
    """Keeps the load factor at every iteration, against the arc length of the path."""

    def __init__(self, factor: float, settings: LimitSettings) -> None:
        self._settings = settings
        self._lengths: list[float] = []
        self._factors: list[float] = []
        self._noted = 0.0, factor

    def add(self, length: float, factor: float) -> bool:
        """Record an iteration, and say whether the state has moved enough to be worth a look."""
        self._lengths.append(length)
        self._factors.append(factor)
        noted_length, noted_factor = self._noted
        if length <= 1.1 * noted_length and abs(factor - noted_factor) < 0.02 * max(
            noted_factor, 0.5
        ):
            return False
        self._noted = length, factor
        return True

    def plateau(self, travel: float) -> float | None:
        """Give the mean load factor over the last doubling of the path, if it has no trend.

        `travel` is the largest displacement so far, as a share of the model's height.
        """
        settings = self._settings
        quarter, half = (bisect(self._lengths, self._lengths[-1] / share) for share in (4, 2))
        if travel < settings.least_travel or not 0 < quarter < half - 3 < len(self._lengths) - 6:
            return None
        factors = np.array(self._factors[quarter:])
        trend = 2 * np.polyfit(np.log2(self._lengths[quarter:]), factors, 1)[0]
        factor, scatter = float(np.mean(self._factors[half:])), float(factors.std())
        allowed = settings.flat * max(factor, 0.2) * (3 if travel > settings.far_travel else 1)
        if abs(trend) < allowed and scatter < 2 * allowed:
            return factor
        # Ravelling soil sticks and slips for ever, and can rest only below that scatter.
        crossings = np.count_nonzero(np.diff(factors > factor))
        ravels = crossings > settings.ravelling and abs(trend) < scatter < 20 * allowed
        return factor - scatter if ravels and travel > 4 * settings.least_travel else None
