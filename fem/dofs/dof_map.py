"""Which displacements move together in a stage, which are held, and which are unknown."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from fem.dofs.layout import Slots
from fem.problem import Grout, Problem, Stage
from materials.arrays import Bools, Ints
from meshing.mesh import Path


def components(count: int, links: list[Ints]) -> Ints:
    """A label for each of `count` things, shared by those that (pairs, 2) links join."""
    a, b = np.vstack([np.empty((0, 2), np.int64), *links]).T
    graph = coo_array((np.ones(len(a)), (a, b)), shape=(count, count))
    return connected_components(graph, directed=False)[1].astype(np.int64)


def paired(a: Ints, b: Ints) -> Ints:
    return np.column_stack([a.ravel(), b.ravel()])


class Joints:
    """How the split nodes are joined: soil is whole except across an active interface."""

    def __init__(self, problem: Problem, stage: Stage) -> None:
        self._mesh, self._stage = problem.mesh, stage
        self._plates = list(stage.acting(problem.plates).values())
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

        edges = problem.mesh.every_edge
        whole = edges.left.within(stage.active) & edges.right.within(stage.active)
        whole &= ~self.interface_edges
        links = [paired(edges.left.nodes[whole], edges.right.nodes[whole])]
        self.soil_group: Ints = components(node_count, links)
        self.group: Ints = components(node_count, links + self._plate_links())

    def carrier(self, node: int) -> int | None:
        """What a point load or a support acts on at an unsplit node: a plate, or else the soil."""
        if self.plate_nodes[node]:
            return node
        copies = np.flatnonzero((self._mesh.origin == node) & self.soil_nodes)
        return int(copies[0]) if len(copies) else None

    def carriers(self, path: Path) -> tuple[Bools, Ints]:
        """Which edges of a path have a plate or soil to act on, and the nodes of each edge."""
        on_plate = self.plate_edges[path.edges]
        in_soil, nodes = self.soil_along(path)
        return on_plate | in_soil, np.where(on_plate[:, None], path.nodes, nodes)

    def soil_along(self, path: Path) -> tuple[Bools, Ints]:
        left, right = (bank.within(self._stage.active) for bank in path.banks)
        return left | right, np.where(left[:, None], path.left.nodes, path.right.nodes)

    def nodes_on(self, path: Path, chosen: Bools | None = None) -> Ints:
        """The nodes that holding these edges holds: a plate's, and soil that no interface frees."""
        chosen = np.ones(len(path), bool) if chosen is None else chosen
        on_line = path.nodes[chosen].ravel()
        bare = chosen & ~self.interface_edges[path.edges]
        soil = [bank.nodes[bare & bank.within(self._stage.active)].ravel() for bank in path.banks]
        return np.unique(np.concatenate([on_line[self.plate_nodes[on_line]], *soil]))

    def _plate_links(self) -> list[Ints]:
        edges, active = self._mesh.every_edge, self._stage.active
        slips = np.zeros(len(self._mesh.nodes), bool)
        slips[edges.nodes[self.interface_edges]] = True
        links = []
        for plate in self._plates:
            path = plate.path
            left, right = (bank.within(active) for bank in path.banks)
            if plate.interfaces:
                # A toe bears on the soil that closes around it.
                closed = self.soil_group[path.left.nodes] == self.soil_group[path.right.nodes]
                closed &= (left & right)[:, None]
                links.append(paired(path.nodes[closed], path.left.nodes[closed]))
                continue
            for bank, present in (path.left, left), (path.right, right):
                bonded = present[:, None] & ~slips[path.nodes]
                links.append(paired(path.nodes[bonded], bank.nodes[bonded]))
        return links


class Freedom:
    """The map from slots to equations."""

    def __init__(self, problem: Problem, stage: Stage, slots: Slots) -> None:
        self.joints = joints = Joints(problem, stage)
        nodes = np.arange(len(problem.mesh.nodes))
        # Slots that move together share the first of them as their leader.
        first = np.unique(joints.group, return_index=True)[1][joints.group]
        self.leader: Ints = np.arange(slots.count)
        self.leader[slots.translation(nodes)] = slots.translation(first)

        self.used: Bools = np.zeros(slots.count, bool)
        self.used[slots.translation(nodes[joints.soil_nodes | joints.plate_nodes])] = True
        self.used[slots.rotation(nodes[joints.plate_nodes])] = True
        for name, support in stage.acting(problem.supports).items():
            if isinstance(support.tail, Grout):
                self.used[slots.grout[name]] = True

        held = np.zeros(slots.count, bool)
        held[self.leader[self._boundary(problem, stage, slots)]] = True
        # For each prescribed displacement, the leaders that it moves in x and in y.
        self.prescribed: dict[str, list[Ints]] = {}
        taken, moving = np.zeros((2, slots.count), bool)
        for name, displacement in reversed(stage.acting(problem.displacements).items()):
            moved = self._moved_nodes(displacement.place)
            self.prescribed[name] = []
            for axis, movement in enumerate(displacement.movement):
                leaders = np.unique(self.leader[2 * moved + axis])
                leaders = leaders[:0] if movement is None else leaders[~taken[leaders]]
                taken[leaders], moving[leaders] = True, bool(movement)
                self.prescribed[name].append(leaders)
        # Soil must be free to follow a plate that is moved through a boundary's corner.
        beside_moved = moving[self.leader[slots.translation(problem.mesh.origin)]]
        held[
            self.leader[slots.translation(nodes)[beside_moved & np.tile(joints.soil_nodes, 2)]]
        ] = False
        self.held: Bools = (held | taken)[self.leader]

        unknown = self.used & ~self.held
        leaders, numbers = np.unique(self.leader[unknown], return_inverse=True)
        self.count = len(leaders)
        self.equation: Ints = np.full(slots.count, self.count)  # `count` where there is none
        self.equation[unknown] = numbers

    def _moved_nodes(self, place: Path | int) -> Ints:
        if isinstance(place, Path):
            return self.joints.nodes_on(place)
        node = self.joints.carrier(place)
        return np.array([] if node is None else [node], np.int64)

    def _boundary(self, problem: Problem, stage: Stage, slots: Slots) -> Ints:
        # A displacement along a boundary takes its place, so that what it omits is free.
        edges, kept = problem.mesh.every_edge, np.ones(len(problem.base), bool)
        for displacement in stage.acting(problem.displacements).values():
            if isinstance(displacement.place, Path):
                kept[displacement.place.edges] = False
        base = self.joints.nodes_on(edges, problem.base & kept)
        sides = self.joints.nodes_on(edges, problem.sides & kept)
        # A plate across the pit meets the side, a plane of symmetry, above any soil.
        on_plates = np.setdiff1d(np.flatnonzero(self.joints.plate_nodes), edges.nodes[~kept])
        planes = np.unique(problem.mesh.nodes[edges.nodes[problem.sides, 0], 0])
        offset = np.abs(problem.mesh.nodes[on_plates, :1] - planes).min(axis=1, initial=np.inf)
        sides = np.union1d(sides, on_plates[offset <= problem.mesh.triangulation.tolerance])
        held = [slots.translation(base), 2 * sides]
        for plate in stage.acting(problem.plates).values():
            clamped = np.union1d(sides, base) if plate.clamped else sides
            held.append(slots.rotation(np.intersect1d(plate.path.nodes, clamped)))
        return np.concatenate(held)
