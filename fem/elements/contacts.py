"""Where soil touches a structure through an interface."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from fem.dofs.connectivity import slipping
from fem.geometry.lines import chords, nodal_tangents, side_shift, to_the_right
from fem.geometry.quadrature import extrapolation, newton_cotes
from fem.problem import Problem, Stage
from materials.arrays import Bools, Floats, Ints
from meshing.lagrange import triangle_nodes
from meshing.mesh import Path


def edge_count(problem: Problem) -> int:
    """Count the edges that can have interfaces."""
    paths = *(sheet.path for sheet in problem.sheets.values()), *problem.outlines.values()
    return sum(map(len, paths))


def _faces(problem: Problem, stage: Stage) -> Iterator[tuple[str, Path, Ints, list[Bools | bool]]]:
    """Yield each line with the nodes that the soil bears on, and where each side has interfaces."""
    for name, sheet in problem.sheets.items():
        yield name, sheet.path, sheet.path.nodes, [sheet.interfaces and name in stage.members] * 2
    for name, path in problem.outlines.items():
        yield name, path, path.left.nodes, [False, slipping(path, stage)]


class Contacts:
    """The places where active soil meets a plate, a geogrid or a region through an interface.

    Row 2 i is to the left of plate element i, and row 2 i + 1 to its right. The edges of regions'
    outlines follow in the same way, and there the region's own nodes stand for the plate's.
    """

    def __init__(self, problem: Problem, stage: Stage) -> None:
        self._order, bounded = problem.mesh.order, problem.base | problem.sides
        rows, plate_nodes, elements, local, opposite, tangents, names = [], [], [], [], [], [], []
        behind, first = [], 0
        for name, path, nodes, sides in _faces(problem, stage):
            own, first = first + np.arange(len(path)), first + len(path)
            for side, (edge_side, other) in enumerate([path.both_sides, path.both_sides[::-1]]):
                touching = edge_side.within(stage.active) & sides[side]
                rows.append(2 * own[touching] + side)
                plate_nodes.append(nodes[touching])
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
    def outward(self) -> Floats:
        """(contacts, nodes, soil points): the weights of a linear extrapolation."""
        return extrapolation(self._order, 1, triangle_nodes(self._order))[self.local]

    def from_soil(self, values: Floats) -> Floats:
        """Extrapolate (contacts, soil points, …) linearly to the contacts' nodes."""
        return np.einsum("enp,ep...->en...", self.outward, values)
