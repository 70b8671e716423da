"""All that the solver knows of any kind of element.

An element group turns a displacement increment Δu into new state variables and an internal force,

    ε = B Δu,    σ = law(σ_old, ε),    f = Σ w Bᵀ σ.

It holds no state itself: a step is committed by keeping its state variables.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from fem.dofs.dof_map import DofMap
from fem.dofs.layout import DofLayout
from fem.problem import Problem, Stage
from materials.arrays import Floats, Ints, brief_kernel
from materials.strength import Conditions, Reduction


@dataclass(frozen=True, eq=False)
class ElementKind:
    """A kind of element, and the key to its state variables.

    `shape` is that of the state variables of all such elements in a problem, (elements, points,
    variables). `build` makes the group that is active in a stage, or gives None.
    """

    name: str
    shape: Callable[[Problem], tuple[int, ...]]
    build: Callable[[Problem, Stage, DofMap], "ElementGroup | None"]


Variables = dict[ElementKind, Floats]


class ElementGroup(ABC):
    """The active elements of one kind. Its methods take the state variables of those alone."""

    rows: Ints  # which of all the elements of its kind these are
    dofs: Ints  # (elements, unknowns)
    is_structure = False  # whether its equations must meet the tolerance for structures

    @abstractmethod
    def update(
        self, old: Floats, step: Floats, conditions: Conditions, updated: Variables
    ) -> Floats:
        """Give the state variables after a step, which is by DOF.

        `updated` has the new state variables of the kinds that are listed before this one.
        """

    @abstractmethod
    def add_force(self, variables: Floats, force: Floats, width: float) -> None:
        """Add the internal force on `width` m of wall to a force by DOF."""

    @abstractmethod
    def stiffness(self, variables: Floats, scale: Floats | None) -> Floats:
        """Give the unloading stiffness, (elements, unknowns, unknowns), scaled point by point."""

    def moduli(self, variables: Floats) -> Floats | None:
        """Give a measure of each point's unloading stiffness, if that changes with its state."""
        return None

    def clearance(self, variables: Floats) -> Floats | None:
        """Give how far each point can move before it takes force again, if it can have a gap."""
        return None

    def force_scale(self, variables: Floats) -> float:
        """Give the force in kN/m that the residual of the structures is measured against."""
        return 0.0

    def part_way(self, before: Floats, after: Floats, share: float) -> Floats:
        """Give the state variables to report for a phase that reached only a share of its load."""
        return after


class Law(Protocol):
    """A structural law, whose stresses are the first columns of its state variables."""

    def update(self, old: Floats, strain: Floats, reduction: Reduction) -> Floats:
        """Give the state variables after a strain increment."""

    def clearance(self, variables: Floats) -> Floats | None:
        """Give the gap or the slack at each point, if the law has any."""

    def stiffness(self) -> Floats:
        """Give the uncoupled elastic moduli, which broadcast to (elements, points, stresses)."""


@dataclass
class LineElements(ElementGroup):
    """Elements that are few enough to store their matrices B."""

    rows: Ints
    dofs: Ints
    B: Floats  # (elements, points, strains, unknowns)
    weights: Floats  # (elements, points, stresses)
    law: Law

    def update(
        self, old: Floats, step: Floats, conditions: Conditions, updated: Variables
    ) -> Floats:
        """Give the state variables after a step."""
        return self.law.update(old, _strain(self.B, self.dofs, step), conditions.reduction)

    def add_force(self, variables: Floats, force: Floats, width: float) -> None:
        """Add Σ w Bᵀ σ."""
        _add_force(self.B, self.weights, variables, self.dofs, force, width)

    def clearance(self, variables: Floats) -> Floats | None:
        """Give the law's gap or slack."""
        return self.law.clearance(variables)

    def stiffness(self, variables: Floats, scale: Floats | None) -> Floats:
        """Give Σ w Bᵀ D B."""
        B, moduli = self.B, self.weights * self.law.stiffness()
        weighted = B * (moduli if scale is None else moduli * scale[..., None])[..., None]
        flat = len(B), -1, B.shape[3]
        return weighted.reshape(flat).transpose(0, 2, 1) @ B.reshape(flat)


@brief_kernel
def _strain(B: Floats, dofs: Ints, step: Floats) -> Floats:
    strain = np.zeros(B.shape[:3])
    for e in range(B.shape[0]):
        for p in range(B.shape[1]):
            for i in range(B.shape[2]):
                total = 0.0
                for j in range(B.shape[3]):
                    total += B[e, p, i, j] * step[np.uint64(dofs[e, j])]
                strain[e, p, i] = total
    return strain


@brief_kernel
def _add_force(
    B: Floats, weights: Floats, variables: Floats, dofs: Ints, force: Floats, width: float
) -> None:
    for e in range(B.shape[0]):
        for j in range(B.shape[3]):
            total = 0.0
            for p in range(B.shape[1]):
                for i in range(weights.shape[2]):
                    total += B[e, p, i, j] * weights[e, p, i] * variables[e, p, i]
            force[dofs[e, j]] += width * total


def bearing_springs(
    rows: Ints,
    ends: list[tuple[Ints, Floats, Floats]],
    law: Law,
    weights: Floats,
    layout: DofLayout,
) -> LineElements:
    """Make one spring from each end of a member to the soil that it bears on.

    An end has its own node and then the soil's, its direction, and the share of each soil node.
    """
    count = 2 * max(len(nodes) for nodes, _, _ in ends)
    dofs, B = np.full((len(ends), count), layout.ground), np.zeros((len(ends), count))
    for row, (nodes, direction, shares) in enumerate(ends):
        own = layout.translation(nodes)
        dofs[row, : len(own)] = own
        B[row, : len(own)] = np.outer(direction, np.append(-1, shares)).ravel()
    return LineElements(rows, dofs, B[:, None, None], weights[:, None, None], law)
