"""Loads, supports and prescribed displacements that act where something else holds the model."""

import numpy as np

from fem.dofs.dof_map import DofMap
from fem.problem import Stage
from fem.system.loads import applied_loads
from meshing.mesh import Path
from spont.analysis.checks.no_effect.usage import Findings, Usage
from spont.model.base.errors import key_of
from spont.model.model import key_of_member

_HELD = "a boundary or a prescribed displacement holds"


def constraint_findings(usage: Usage) -> Findings:
    """Report what is held in every phase in which it is active."""
    problem = usage.problem
    acts: dict[tuple[str, str], bool] = {}  # by key and cause
    waiting = usage.members & {*problem.loads, *problem.supports}
    for stage in usage.stages:
        if not waiting & stage.members:
            continue
        dof_map = DofMap(problem, stage)
        for name in sorted(waiting & stage.members):
            own = _freedom(usage, dof_map, name)
            acts |= {finding: free or acts.get(finding, False) for finding, free in own.items()}
            if own and all(own.values()):
                waiting -= {name}
    yield from (finding for finding, free in acts.items() if not free)
    changes = (change for use in usage.phases.values() for change in use.changes)
    for before, after in dict.fromkeys(changes):
        acting = after.acting(problem.displacements).keys()
        if len(acting) > 1 and acting - before.members:
            yield from _overridden(usage, before, after)


def _freedom(usage: Usage, dof_map: DofMap, name: str) -> dict[tuple[str, str], bool]:
    """What would be reported of a load or a support, and whether it is free to act after all."""
    problem, key = usage.problem, key_of_member(usage.model, name)
    if support := problem.supports.get(name):
        held = dof_map.fixed[dof_map.layout.translation(np.array([support.head]))].ravel()
        along = np.abs(support.reach) > 1e-9 * support.length
        # It can still be stretched from its far end, or by a movement that is prescribed.
        moves = support.tail is not None or bool(problem.displacements)
        return {(key, "a boundary holds the plate there"): moves or not held[along].all()}
    force = applied_loads(problem, [name], dof_map)
    whole, free = (dof_map.layout.nodal(own) for own in (force, force * ~dof_map.fixed))
    return {
        (key, f"its force in {axis} acts only where {_HELD} the model"): bool(free[:, i].any())
        for i, axis in enumerate("xy")
        if whole[:, i].any()
    }


def _overridden(usage: Usage, before: Stage, after: Stage) -> Findings:
    """Where two displacements share nodes, the later one in the file decides."""
    dof_map, acting = DofMap(usage.problem, after), after.acting(usage.problem.displacements)
    ties = dof_map.connectivity
    for name, own in acting.items():
        place = own.place
        nodes = ties.nodes_on(place) if isinstance(place, Path) else np.array([ties.carrier(place)])
        for axis, movement in enumerate(own.movement if name not in before.members else ()):
            masters = np.unique(dof_map.master[2 * nodes + axis])
            for other, moved in dof_map.prescribed.items():
                imposed = 0.0 if other in before.members else acting[other].movement[axis]
                shared = np.isin(masters, moved[axis]).sum()
                # Lines that only meet at a corner share fewer nodes than an element's side has.
                overlaps = shared == len(masters) or shared > usage.problem.mesh.order
                if movement is not None and imposed != movement and overlaps:
                    key = key_of("displacements", name, ("ux", "uy")[axis])
                    yield key, f"where '{other}' also acts, that decides, as it comes later"
