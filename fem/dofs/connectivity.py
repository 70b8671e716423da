"""Which of the mesh's split nodes are tied together in a stage."""

import numpy as np

from fem.problem import Problem, Stage
from materials.arrays import Bools, Ints, brief_kernel
from meshing.mesh import Path


def components(count: int, links: list[Ints]) -> Ints:
    """Label `count` items so that those which (pairs, 2) links join have the same label."""
    return _labels(count, np.vstack([np.empty((0, 2), np.int64), *links]))


@brief_kernel
def _labels(count: int, links: Ints) -> Ints:
    """Union–find. SciPy has this, but takes longer to import than a small model to solve."""
    lower = np.arange(count)  # an item with the same label, which is the item itself for the first
    for link in range(len(links)):
        a, b = links[link, 0], links[link, 1]
        while lower[a] != lower[b]:
            a, b = (a, b) if lower[a] > lower[b] else (b, a)
            lower[a], a = lower[b], lower[a]
    labels = 0
    for item in range(count):
        first = lower[item] == item
        lower[item], labels = labels if first else lower[lower[item]], labels + first
    return lower


def paired(a: Ints, b: Ints) -> Ints:
    """Make (pairs, 2) links from two arrays of the same size."""
    return np.column_stack([a.ravel(), b.ravel()])


def slipping(outline: Path, stage: Stage) -> Bools:
    """Say which edges of a region's outline are interfaces: those with soil on both sides."""
    both = outline.left.within(stage.active) & outline.right.within(stage.active)
    return both & stage.outlines_slip


def joined_plates(problem: Problem, stage: Stage) -> list[list[str]]:
    """Group the active plates into the structures that they make by their common nodes."""
    paths = {name: plate.path.nodes for name, plate in stage.acting(problem.plates).items()}
    label = components(len(problem.mesh.nodes), [nodes[:, [0, -1]] for nodes in paths.values()])
    groups: dict[int, list[str]] = {}
    for name, nodes in paths.items():
        groups.setdefault(label[nodes[0, 0]], []).append(name)
    return list(groups.values())


class Connectivity:
    """The ties between split nodes. Soil is continuous except across an active interface.

    Nodes with the same `group` move together. `soil_group` is the same without the ties to plates.
    A geogrid counts as a plate here.
    """

    def __init__(self, problem: Problem, stage: Stage) -> None:
        self._mesh, self._stage = problem.mesh, stage
        self._plates = list(stage.acting(problem.sheets).values())
        edge_count, node_count = len(problem.mesh.every_edge), len(problem.mesh.nodes)
        self.plate_edges: Bools = np.zeros(edge_count, bool)
        self.interface_edges: Bools = np.zeros(edge_count, bool)
        self.plate_nodes: Bools = np.zeros(node_count, bool)
        self.soil_nodes: Bools = np.zeros(node_count, bool)
        self.soil_nodes[problem.mesh.elements[stage.active]] = True
        for plate in self._plates:
            self.plate_edges[plate.path.edges] = True
            self.interface_edges[plate.path.edges] |= plate.interfaces
            self.plate_nodes[plate.path.nodes] = True
        for path in problem.outlines.values():
            self.interface_edges[path.edges] |= slipping(path, stage)
        self.row_nodes: Bools = np.zeros(node_count, bool)
        for row in stage.acting_rows(problem).values():
            self.row_nodes[row.nodes] = True
        self._heads = np.array([row.head for row in stage.acting(problem.embedded).values()], int)

        corners = problem.mesh.triangulation.edges[self.plate_edges]
        self.free_ends: Bools = np.bincount(corners.ravel(), minlength=node_count) == 1  # of plates

        edges = problem.mesh.every_edge
        self.bare_edges: Bools = edges.left.within(stage.active) != edges.right.within(stage.active)
        self.bare_edges &= ~(self.plate_edges | problem.base | problem.sides)
        whole = edges.left.within(stage.active) & edges.right.within(stage.active)
        whole &= ~self.interface_edges
        links = [paired(edges.left.nodes[whole], edges.right.nodes[whole])]
        self.soil_group: Ints = components(node_count, links)
        on_plates = [
            node for own in stage.acting(problem.plates).values() for node in own.path.nodes.flat
        ]
        joined = self._heads[np.isin(self._mesh.origin[self._heads], on_plates)]
        links += [*self._plate_links(), paired(joined, self._mesh.origin[joined])]
        self.group: Ints = components(node_count, links)

    def carrier(self, node: int) -> int | None:
        """Give the node that takes a point force at an unsplit node.

        It is a plate's, or else the head of an embedded row, or else the soil's.
        """
        if self.plate_nodes[node]:
            return node
        if len(heads := self._heads[self._mesh.origin[self._heads] == node]):
            return int(heads[0])
        copies = np.flatnonzero((self._mesh.origin == node) & self.soil_nodes)
        return int(copies[0]) if len(copies) else None

    def carriers(self, path: Path) -> tuple[Bools, Ints]:
        """Say which edges of a path have a plate or soil to act on, and give each edge's nodes."""
        on_plate = self.plate_edges[path.edges]
        in_soil, nodes = self.soil_along(path)
        return on_plate | in_soil, np.where(on_plate[:, None], path.nodes, nodes)

    def soil_along(self, path: Path) -> tuple[Bools, Ints]:
        """Say which edges of a path have active soil beside them, and give that soil's nodes."""
        left, right = (side.within(self._stage.active) for side in path.both_sides)
        return left | right, np.where(left[:, None], path.left.nodes, path.right.nodes)

    def nodes_on(self, path: Path, chosen: Bools | None = None) -> Ints:
        """Give the nodes that a constraint on these edges acts on: a plate's, and soil bonded to
        it.
        """
        chosen = np.ones(len(path), bool) if chosen is None else chosen
        on_line = path.nodes[chosen].ravel()
        bare = chosen & ~self.interface_edges[path.edges]
        soil = [
            side.nodes[bare & side.within(self._stage.active)].ravel() for side in path.both_sides
        ]
        return np.unique(np.concatenate([on_line[self.plate_nodes[on_line]], *soil]))

    def _plate_links(self) -> list[Ints]:
        edges, active = self._mesh.every_edge, self._stage.active
        slips = np.zeros(len(self._mesh.nodes), bool)
        slips[edges.nodes[self.interface_edges]] = True
        links = []
        for plate in self._plates:
            path = plate.path
            left, right = (side.within(active) for side in path.both_sides)
            if plate.interfaces:
                # Soil that closes around a joint is bonded to it. A free end only touches soil.
                closed = self.soil_group[path.left.nodes] == self.soil_group[path.right.nodes]
                closed &= (left & right)[:, None] & ~self.free_ends[path.nodes]
                links.append(paired(path.nodes[closed], path.left.nodes[closed]))
                continue
            for side, present in (path.left, left), (path.right, right):
                bonded = present[:, None] & ~slips[path.nodes]
                links.append(paired(path.nodes[bonded], side.nodes[bonded]))
        return links
