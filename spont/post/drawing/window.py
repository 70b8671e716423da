"""The part of the model that a picture shows."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from spont.results.interpolation import Floats


class Window(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.top - self.bottom

    @property
    def corners(self) -> Floats:
        return np.reshape(self, (2, 2))

    def holds(self, points: Floats) -> NDArray[np.bool_]:
        low, high = self.corners
        return ((low <= points) & (points <= high)).all(axis=-1)

    def meets(self, shapes: Floats) -> NDArray[np.bool_]:
        """Which of (shapes, points, 2) may reach into it."""
        low, high = self.corners
        return ((shapes.max(axis=1) > low) & (shapes.min(axis=1) < high)).all(axis=1)

    def grown(self, x: float, y: float) -> "Window":
        return Window(self.left - x, self.bottom - y, self.right + x, self.top + y)

    def within(self, limits: "Window") -> "Window":
        return around(np.clip(self.corners, *limits.corners))

    def filling(self, aspect: float, limits: "Window") -> "Window":
        """Widened or deepened toward this ratio of width to height, as far as the limits allow."""
        width = min(max(self.width, aspect * self.height), limits.width)
        left = (self.left + self.right - width) / 2
        left = min(max(left, limits.left), limits.right - width)
        bottom = max(min(self.bottom, self.top - width / aspect), limits.bottom)
        return Window(left, bottom, left + width, self.top)

    def lattice(self, across: int) -> tuple[Floats, float]:
        """Evenly spread points, and the distance between them."""
        step = max(self.width, self.height) / across
        x = np.arange(self.left + step / 2, self.right, step)
        y = np.arange(self.top - min(step, self.height) / 3, self.bottom, -step)
        return np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2), step


def around(*points: ArrayLike) -> Window:
    every = np.vstack([np.reshape(own, (-1, 2)) for own in points])
    return Window(*every.min(axis=0).tolist(), *every.max(axis=0).tolist())
