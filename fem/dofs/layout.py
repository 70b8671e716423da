"""A fixed place for every displacement that any stage could have."""

import numpy as np

from fem.problem import Grout, Problem
from materials.arrays import Floats, Ints


class Slots:
    """ux and uy of each node; the plates' rotations; the grout's axial movement; the ground."""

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
        """Along the last axis: ux of every node, then uy."""
        return np.concatenate([2 * nodes, 2 * nodes + 1], axis=-1)

    def rotation(self, nodes: Ints) -> Ints:
        return 2 * self._nodes + np.searchsorted(self._plate_nodes, nodes)

    def nodal(self, vector: Floats) -> Floats:
        """A (nodes, 2) view of a vector's x and y components."""
        return vector[: 2 * self._nodes].reshape(-1, 2)

    def largest(self, displacement: Floats) -> float:
        """Of any node or grout body."""
        x, y = self.nodal(displacement).T
        grout = displacement[2 * self._nodes + len(self._plate_nodes) :]
        return float(max(np.sqrt((x * x + y * y).max()), np.abs(grout).max()))
