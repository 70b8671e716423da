"""Where soil touches a plate through an interface."""

from functools import cached_property

import numpy as np

from fem.elements.plates import plate_rows
from fem.geometry.lines import chords, nodal_tangents, side_shift, to_the_right
from fem.geometry.quadrature import extrapolation, newton_cotes
from fem.problem import Problem, Stage
from materials.arrays import Bools, Floats, Ints
from meshing.lagrange import triangle_nodes


class Contacts:
    """The places where active soil meets an active plate through an interface.

    Row 2 i is to the left of plate element i, and row 2 i + 1 to its right.
    """

    def __init__(self, problem: Problem, stage: Stage) -> None:
        self._order, bounded = problem.mesh.order, problem.base | problem.sides
        rows, plate_nodes, elements, local, opposite, tangents, names = [], [], [], [], [], [], []
        behind = []
        for name, own in plate_rows(problem).items():
            path, acting = problem.plates[name].path, name in stage.members
            for side, (edge_side, other) in enumerate([path.both_sides, path.both_sides[::-1]]):
                touching = edge_side.within(stage.active) & acting & problem.plates[name].interfaces
                rows.append(2 * own[touching] + side)
                plate_nodes.append(path.nodes[touching])
                elements.append(edge_side.elements[touching])
                local.append(edge_side.local[touching])
                behind.append(other.elements[touching])
                opposite.append((other.within(stage.active) | bounded[path.edges])[touching])
                tangents.append(nodal_tangents(problem.mesh, path.nodes)[touching])
                names += [name] * int(touching.sum())
        self.rows: Ints = np.concatenate(rows)
        self.plate_names = np.array(names, dtype=str)
        self.plate_nodes: Ints = np.vstack(plate_nodes)
        self.elements: Ints = np.concatenate(elements)
        self.local: Ints = np.vstack(local)
        self.buried: Bools = np.concatenate(opposite)  # with soil or a boundary on the other side
        self.behind: Ints = np.concatenate(behind)  # the element on that other side, or −1
        self.soil_nodes: Ints = problem.mesh.elements[self.elements[:, None], self.local]
        self.points: Floats = problem.mesh.nodes[self.plate_nodes]
        length = chords(problem.mesh, self.plate_nodes)[0]
        self.tangent: Floats = np.vstack(tangents)  # (contacts, nodes, 2)
        self.weights: Floats = length[:, None] * newton_cotes(self._order)[1]
        # From the soil toward the plate.
        self.normal: Floats = to_the_right(self.tangent) * (1 - 2 * (self.rows % 2))[:, None, None]
        self.soil_side: Floats = -side_shift(self.normal)

    @cached_property
    def _outward(self) -> Floats:
        return extrapolation(self._order, 1, triangle_nodes(self._order))[self.local]

    def from_soil(self, values: Floats) -> Floats:
        """Extrapolate (contacts, soil points, …) linearly to the contacts' nodes."""
        return np.einsum("enp,ep...->en...", self._outward, values)
