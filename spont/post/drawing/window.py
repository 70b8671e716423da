"""The part of the model that a picture shows."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from spont.results.interpolation import Floats


class Window(NamedTuple):
    """A rectangle in model coordinates, in m."""

    left: float
    bottom: float
    right: float
    top: float

    @property
    def width(self) -> float:
        """The size in x."""
        return self.right - self.left

    @property
    def height(self) -> float:
        """The size in y."""
        return self.top - self.bottom

    @property
    def corners(self) -> Floats:
        """The lower left and the upper right corner: (2, 2)."""
        return np.reshape(self, (2, 2))

    def holds(self, points: Floats) -> NDArray[np.bool_]:
        """Tell which of the points (n, 2) lie inside it."""
        low, high = self.corners
        return ((low <= points) & (points <= high)).all(axis=-1)

    def meets(self, shapes: Floats) -> NDArray[np.bool_]:
        """Tell which of the shapes (shapes, points, 2) have a bounding box that reaches into it."""
        low, high = self.corners
        return ((shapes.max(axis=1) > low) & (shapes.min(axis=1) < high)).all(axis=1)

    def grown(self, x: float, y: float) -> "Window":
        """Add a margin of `x` on the left and right, and of `y` above and below."""
        return Window(self.left - x, self.bottom - y, self.right + x, self.top + y)

    def within(self, limits: "Window") -> "Window":
        """Cut it to the limits."""
        return around(np.clip(self.corners, *limits.corners))

    def filling(self, aspect: float, limits: "Window") -> "Window":
        """Widen or deepen it toward a ratio of width to height, as far as the limits allow."""
        width = min(max(self.width, aspect * self.height), limits.width)
        left = (self.left + self.right - width) / 2
        left = min(max(left, limits.left), limits.right - width)
        bottom = max(min(self.bottom, self.top - width / aspect), limits.bottom)
        return Window(left, bottom, left + width, self.top)

    def lattice(self, across: int) -> tuple[Floats, float]:
        """Give a grid of points (n, 2) with `across` on the longer side, and their spacing."""
        step = max(self.width, self.height) / across
        x = np.arange(self.left + step / 2, self.right, step)
        y = np.arange(self.top - min(step, self.height) / 3, self.bottom, -step)
        return np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2), step


def around(*points: ArrayLike) -> Window:
    """Give the smallest window that holds all the points, lines and windows."""
    every = np.vstack([np.reshape(own, (-1, 2)) for own in points])
    return Window(*every.min(axis=0).tolist(), *every.max(axis=0).tolist())
