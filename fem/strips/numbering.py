"""Number the DOFs and the equations of several strips and their waling together.

A vector holds the entries of each strip in turn, and then those of the waling's own nodes.
"""

from itertools import pairwise

import numpy as np

from fem.dofs.dof_map import DofMap
from fem.dofs.scatter import IndexMap
from fem.strips.waling import Waling
from materials.arrays import Floats, Ints


class StripNumbering:
    """Converts between vectors by DOF and by equation. `spans` are each strip's equations.

    With `positions`, these are only some of the waling's strips. The others are just nodes of it.
    """

    def __init__(self, maps: list[DofMap], waling: Waling | None, positions: Ints | None) -> None:
        self._shape = len(maps), maps[0].layout.count
        starts = np.cumsum([0, *(own.count for own in maps)])
        self.spans = [slice(a, b) for a, b in pairwise(starts)]
        fixed = np.zeros(0, bool)  # for each node that is the waling's own
        if waling is not None:
            every, dofs = waling.strip_nodes, np.full(len(waling.nodes), -1)
            self.strip_nodes = every if positions is None else every[positions]
            dofs[self.strip_nodes] = self._shape[1] * np.arange(len(maps)) + 2 * waling.wall_node
            fixed = waling.fixed[dofs < 0]
            dofs[dofs < 0] = np.prod(self._shape) + np.arange(len(fixed))
            self.waling_dofs: Ints = dofs
        self.count = int(starts[-1] + (~fixed).sum())
        numbers = [
            np.where(own.equation < own.count, own.equation + start, self.count)
            for own, start in zip(maps, starts, strict=False)
        ]
        numbers.append(np.where(fixed, self.count, starts[-1] + np.cumsum(~fixed) - 1))
        self.equation: Ints = np.concatenate(numbers)  # by DOF; `count` where there is none
        self._indices, self._padding = IndexMap(self.equation), np.zeros(len(fixed))

    def join(self, by_strip: list[Floats]) -> Floats:
        """Make one vector by DOF from each strip's, with zero at the waling's own nodes."""
        return np.concatenate([*by_strip, self._padding])

    def split(self, vector: Floats) -> Floats:
        """Give a (strips, DOFs) view of a vector by DOF."""
        return vector[: len(vector) - len(self._padding)].reshape(self._shape)

    def assemble(self, force: Floats) -> Floats:
        """Sum forces by DOF into forces by equation."""
        return self._indices.scatter_add(force, np.zeros(self.count))

    def expand(self, unknowns: Floats) -> Floats:
        """Turn displacements by equation into displacements by DOF, with zero where fixed."""
        return self._indices.gather(unknowns)

    def unknowns(self, displacement: Floats) -> Floats:
        """Turn displacements by DOF into displacements by equation."""
        values = np.zeros(self.count + 1)
        values[self.equation] = displacement
        return values[:-1]
