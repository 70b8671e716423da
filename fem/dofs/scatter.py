"""Gather values from a global vector, and scatter values into one."""

import numpy as np
from numpy.typing import NDArray

from materials.arrays import Floats, Ints, brief_kernel

_Unsigned = NDArray[np.uint32]  # so that numba need not check for negative indices


class IndexMap:
    """Indices that are used many times. An index past the vector's end stands for zero."""

    def __init__(self, indices: Ints) -> None:
        self._shape, self._flat = indices.shape, indices.astype(np.uint32).ravel()

    def gather(self, vector: Floats) -> Floats:
        """Give the vector's entries, in the shape of the indices."""
        return _pick(vector, self._flat).reshape(self._shape)

    def scatter_add(self, values: Floats, vector: Floats, scale: float = 1.0) -> Floats:
        """Add `scale` times the values into the vector, and return it."""
        _add(vector, self._flat, values.ravel(), scale)
        return vector


@brief_kernel
def _pick(vector: Floats, indices: _Unsigned) -> Floats:
    picked = np.empty(len(indices))
    for i in range(len(indices)):
        picked[i] = vector[indices[i]] if indices[i] < len(vector) else 0.0
    return picked


@brief_kernel
def _add(vector: Floats, indices: _Unsigned, values: Floats, scale: float) -> None:
    for i in range(len(indices)):
        if indices[i] < len(vector):
            vector[indices[i]] += scale * values[i]
