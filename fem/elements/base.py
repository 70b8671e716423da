"""All that the solver knows of any kind of element."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from materials.arrays import Bools, Floats, Ints, brief_kernel
from materials.strength import Reduction

_SOFT = 1e-3  # not zero, as a gap may be all that holds a member


class Part(Protocol):
    """The active elements of one kind. A part holds no state: to commit is to keep a history."""

    @property
    def rows(self) -> Ints:
        """Which of all the elements of its kind these are."""

    @property
    def dofs(self) -> Ints:
        """(elements, unknowns): slots."""

    def respond(self, old: Floats, step: Floats, reduction: Reduction) -> tuple[Floats, Floats]:
        """Internal force and new history after a displacement step; both are shaped as `dofs`."""

    def clearance(self, history: Floats) -> Floats | None:
        """How far each point can move before it takes force again, if that can ever be so."""

    def stiffness(self, history: Floats, soft: Bools | None) -> Floats:
        """On unloading: (elements, unknowns, unknowns), with little from the `soft` points."""


class Law(Protocol):
    def update(self, old: Floats, strain: Floats, reduction: Reduction) -> Floats: ...

    def clearance(self, history: Floats) -> Floats | None: ...

    def stiffness(self) -> Floats:
        """Elastic and uncoupled: it broadcasts to (elements, points, stresses)."""


@dataclass(frozen=True)
class LawPart:
    """Elements with strains B u and forces Σ w Bᵀ σ, where σ is the history's first columns."""

    rows: Ints
    dofs: Ints
    B: Floats  # (elements, points, strains, unknowns)
    weights: Floats  # (elements, points, stresses)
    law: Law

    def respond(self, old: Floats, step: Floats, reduction: Reduction) -> tuple[Floats, Floats]:
        new = self.law.update(old, _strain(self.B, step), reduction)
        return _force(self.B, self.weights, new), new

    def clearance(self, history: Floats) -> Floats | None:
        return self.law.clearance(history)

    def stiffness(self, history: Floats, soft: Bools | None) -> Floats:
        B, moduli = self.B, self.weights * self.law.stiffness()
        if soft is not None:
            moduli[soft] *= _SOFT
        weighted = B * moduli[..., None]
        flat = len(B), -1, B.shape[3]
        return weighted.reshape(flat).transpose(0, 2, 1) @ B.reshape(flat)


@brief_kernel
def _strain(B: Floats, step: Floats) -> Floats:
    strain = np.zeros(B.shape[:3])
    for e in range(B.shape[0]):
        for p in range(B.shape[1]):
            for i in range(B.shape[2]):
                total = 0.0
                for j in range(B.shape[3]):
                    total += B[e, p, i, j] * step[e, j]
                strain[e, p, i] = total
    return strain


@brief_kernel
def _force(B: Floats, weights: Floats, history: Floats) -> Floats:
    force = np.zeros((B.shape[0], B.shape[3]))
    for e in range(B.shape[0]):
        for p in range(B.shape[1]):
            for i in range(weights.shape[2]):
                stress = weights[e, p, i] * history[e, p, i]
                for j in range(B.shape[3]):
                    force[e, j] += B[e, p, i, j] * stress
    return force
