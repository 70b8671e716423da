"""Tell when a level has stopped changing as the model moves on."""

from bisect import bisect

import numpy as np

FLAT = 0.004  # the change of level, while the path grows fourfold, that counts as none
LEAST_TRAVEL = 0.005  # of the model's height
_FAR = 0.25  # of its height, past which a slow drift is not worth following
_RAVELLING = 12  # crossings of the mean level, which a smooth curve does not make


class Trace:
    """The level at every iteration, against the length of the path."""

    def __init__(self, level: float) -> None:
        self._paths: list[float] = []
        self._levels: list[float] = []
        self._noted = 0.0, level

    def add(self, path: float, level: float) -> bool:
        """Whether the state has moved on enough to be worth a look."""
        self._paths.append(path)
        self._levels.append(level)
        noted_path, noted_level = self._noted
        if path <= 1.1 * noted_path and abs(level - noted_level) < 0.02 * max(noted_level, 0.5):
            return False
        self._noted = path, level
        return True

    def plateau(self, travel: float) -> float | None:
        """The mean level over the last doubling of the path, if the one before had the same.

        `travel` is the largest displacement so far, as a share of the model's height.
        """
        quarter, half = (bisect(self._paths, self._paths[-1] / share) for share in (4, 2))
        if travel < LEAST_TRAVEL or not 0 < quarter < half - 3 < len(self._paths) - 6:
            return None
        levels = np.array(self._levels[quarter:])
        trend = 2 * np.polyfit(np.log2(self._paths[quarter:]), levels, 1)[0]
        level, scatter = float(np.mean(self._levels[half:])), float(levels.std())
        allowed = FLAT * max(level, 0.2) * (3 if travel > _FAR else 1)
        if abs(trend) < allowed and scatter < 2 * allowed:
            return level
        # Ravelling soil sticks and slips for ever, and can rest only below that scatter.
        crossings = np.count_nonzero(np.diff(levels > level))
        ravels = crossings > _RAVELLING and abs(trend) < scatter < 20 * allowed
        return level - scatter if ravels and travel > 4 * LEAST_TRAVEL else None
