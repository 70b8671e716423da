"""Read structures and reactions from a state."""

import numpy as np

from fem.elements.plates import forces_at_nodes, plate_rows
from fem.geometry.lines import chords
from fem.problem import PointLoad, Problem
from fem.state import State
from fem.system.section import System
from materials.arrays import totals
from materials.structural import spring
from meshing.triangulation import Bools, Floats
from spont.results.records import PlateResult, SupportResult


def plate_results(strips: list[tuple[System, State]]) -> dict[str, PlateResult]:
    """Of several strips, the envelope: at each point, each value where it is largest in size."""
    problem, slots, results = strips[0][0].problem, strips[0][0].slots, {}
    for name, plate in problem.plates.items():
        if not (
            having := [(system, state) for system, state in strips if name in state.stage.members]
        ):
            continue
        nodes, rows = plate.path.nodes, plate_rows(problem)[name]
        smooth = ~np.any([_jumps(system, name) for system in {s for s, _ in having}], axis=0)
        kept = np.ones(nodes.shape, bool)
        kept[1:, 0] = ~smooth
        values = []
        for _, state in having:
            forces = forces_at_nodes(
                state.histories["plates"][rows], chords(problem.mesh, nodes)[0]
            )
            forces[:-1, -1][smooth] = (forces[:-1, -1] + forces[1:, 0])[smooth] / 2
            values.append(np.hstack([slots.nodal(state.displacement)[nodes[kept]], forces[kept]]))
        largest = np.abs(values).argmax(axis=0)[None]
        ux, uy, N, M, Q = np.take_along_axis(np.array(values), largest, axis=0)[0].T
        x, y = problem.mesh.nodes[nodes[kept]].T
        s = np.cumsum(np.hypot(np.diff(x, prepend=x[0]), np.diff(y, prepend=y[0])))
        results[name] = PlateResult(s=s, x=x, y=y, ux=ux, uy=uy, M=M, Q=Q, N=N)
    return results


def _jumps(system: System, name: str) -> Bools:
    """Which joints of a plate are corners, or take a concentrated force."""
    problem, stage = system.problem, system.stage
    loaded = [
        load.node for load in stage.acting(problem.loads).values() if isinstance(load, PointLoad)
    ]
    for support in stage.acting(problem.supports).values():
        loaded += [end for end in (support.head, support.tail) if isinstance(end, int)]
    for other, plate in stage.acting(problem.plates).items():
        loaded += [] if other == name else plate.path.nodes.ravel().tolist()
    nodes = problem.plates[name].path.nodes
    joints, tangent = nodes[1:, 0], chords(problem.mesh, nodes)[1]
    held = system.freedom.held[2 * joints] | system.freedom.held[2 * joints + 1]
    return np.isin(joints, loaded) | held | (np.abs(np.diff(tangent, axis=0)).max(axis=1) > 1e-3)


def support_results(problem: Problem, state: State) -> dict[str, SupportResult]:
    forces = state.histories["supports"][:, 0, spring.FORCE]
    return {
        name: SupportResult(force=force + 0.0)
        for name, force in zip(problem.supports, forces, strict=True)
        if name in state.stage.members
    }


def reactions(system: System, state: State) -> tuple[dict[str, Floats], Floats]:
    """What each prescribed displacement exerts, and what the base and the sides do."""
    freedom, slots = system.freedom, system.slots
    exerted = -totals(freedom.leader, state.imbalance * freedom.held, slots.count)
    named = {}
    for name in system.stage.acting(system.problem.displacements):
        in_x, in_y = freedom.prescribed[name]
        named[name] = np.array([exerted[in_x].sum(), exerted[in_y].sum()])
        exerted[in_x] = exerted[in_y] = 0
    return named, slots.nodal(exerted).sum(axis=0)
