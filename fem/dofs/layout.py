"""The position of every degree of freedom (DOF) in a vector, the same in all stages."""

import numpy as np

from fem.problem import Grout, Problem
from materials.arrays import Floats, Ints


class DofLayout:
    """The order is ux and uy of each node, the plates' rotations, the grout, and a fixed point."""

    def __init__(self, problem: Problem) -> None:
        self._nodes = len(problem.mesh.nodes)
        on_plates = [plate.path.nodes.ravel() for plate in problem.plates.values()]
        self._plate_nodes = np.unique(np.concatenate([np.empty(0, np.int64), *on_plates]))
        count = 2 * self._nodes + len(self._plate_nodes)
        self.grout: dict[str, Ints] = {}  # (edges, order + 1)
        order = problem.mesh.order
        for name, support in problem.supports.items():
            if isinstance(support.tail, Grout):
                edges = np.arange(len(support.tail.path))
                self.grout[name] = count + order * edges[:, None] + np.arange(order + 1)
                count += order * len(edges) + 1
        self.ground = count  # never moves
        self.count = count + 1

    @staticmethod
    def translation(nodes: Ints) -> Ints:
        """Give the DOFs of nodes along the last axis: ux of every node, and then uy."""
        return np.concatenate([2 * nodes, 2 * nodes + 1], axis=-1)

    def rotation(self, nodes: Ints) -> Ints:
        """Give the rotational DOFs of plate nodes."""
        return 2 * self._nodes + np.searchsorted(self._plate_nodes, nodes)

    def nodal(self, vector: Floats) -> Floats:
        """Give a (nodes, 2) view of a vector's x and y components."""
        return vector[: 2 * self._nodes].reshape(-1, 2)

    def largest(self, displacement: Floats) -> float:
        """Give the largest displacement of any node or grout body, in m."""
        x, y = self.nodal(displacement).T
        grout = displacement[2 * self._nodes + len(self._plate_nodes) :]
        return float(max(np.sqrt((x * x + y * y).max()), np.abs(grout).max()))
