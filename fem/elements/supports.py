"""Anchors and struts: one spring each. Their histories hold the force in one member."""

import numpy as np

from fem.dofs.dof_map import Joints
from fem.dofs.layout import Slots
from fem.elements.base import LawPart
from fem.problem import Grout, Problem, Stage
from materials.structural.spring import SpringLaw


def supports(problem: Problem, stage: Stage, slots: Slots, joints: Joints) -> LawPart | None:
    acting = stage.acting(problem.supports)
    if not acting:
        return None
    dofs = np.full((len(acting), 4), slots.ground)
    B, springs = np.zeros((len(acting), 4)), np.zeros((3, len(acting), 1))
    for row, (name, support) in enumerate(acting.items()):
        axis = support.reach / support.length
        B[row] = *-axis, *axis
        dofs[row, :2] = slots.translation(np.array([support.head]))
        if isinstance(support.tail, Grout):
            dofs[row, 2], B[row, 2:] = slots.grout[name][0, 0], (1, 0)
        elif support.tail is not None:
            dofs[row, 2:] = slots.translation(np.array([joints.carrier(support.tail)]))
        if name in stage.prestress:  # the jack holds its force, whatever moves
            springs[:, row, 0] = 0.0, stage.prestress[name], stage.prestress[name]
        else:
            limits = (0.0, support.capacity) if support.pulls else (-support.capacity, 0.0)
            springs[:, row, 0] = support.EA / support.length, *limits
    return LawPart(
        rows=np.flatnonzero([name in acting for name in problem.supports]),
        dofs=dofs,
        B=B[:, None, None],
        weights=np.array([[[1 / support.spacing]] for support in acting.values()]),
        law=SpringLaw(*springs),
    )
