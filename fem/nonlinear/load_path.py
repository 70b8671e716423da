"""A family of equilibrium problems with one parameter, the load factor λ.

The residual is

    r(u, λ) = f_base + λ f_change − f_int(u, λ).

f_int depends on λ where that is the factor F of a strength reduction, where it scales a prescribed
displacement, and where it scales a change of pore pressure or a time of creep.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fem.strips.coupled_strips import CoupledStrips
from fem.strips.solution import Solution
from fem.system.section import with_more_pressure
from materials.arrays import Floats, kernel, totals
from materials.strength import FULL_STRENGTH, Conditions, Reduction

Observer = Callable[[Solution], None]  # is shown each step as it is taken


def unobserved(solution: Solution) -> None:
    """Ignore a step. This is the observer for work that nobody follows."""


@dataclass(frozen=True)
class LoadPath:
    """What changes with the load factor. Vectors are by DOF."""

    system: CoupledStrips
    base: Floats  # the external force at λ = 0
    change: Floats | None = None  # of the external force
    movement: Floats | None = None  # of the fixed DOFs
    reduction: Reduction = FULL_STRENGTH
    reduces_strength: bool = False  # λ is then F
    pressure_change: list[Floats] | None = None  # of each strip's excess, before any strain
    days: float = 0.0  # in which the soil creeps

    @cached_property
    def reference_load(self) -> Floats:
        """∂r/∂λ by equation, from the change of force and of pore pressure."""
        load = np.zeros_like(self.base) if self.change is None else self.change
        if self.pressure_change is not None:
            load = load + self.system.pore_pressure_force(self.pressure_change)
        return self.system.numbering.assemble(load)

    def reduction_at(self, load_factor: float) -> Reduction:
        """Give the strength reduction that applies at a load factor."""
        flow = self.reduction.flow
        return Reduction(load_factor, flow) if self.reduces_strength else self.reduction

    def advance(self, start: Solution, step: Floats, load_factor: float) -> Solution:
        """Give the state after a step, by equation, from `start`, which is left as it is."""
        system, rise, old = self.system, load_factor - start.load_factor, start.variables
        moved = system.numbering.expand(step)
        if self.movement is not None:
            moved += rise * self.movement
        if self.pressure_change is not None and rise:
            rises = [rise * own for own in self.pressure_change]
            old = replace(old, strips=list(map(with_more_pressure, old.strips, rises)))
        conditions = Conditions(self.reduction_at(load_factor), max(rise, 0.0) * self.days)
        internal, variables = system.internal_force(old, moved, conditions)
        change, share = (self.base, 0.0) if self.change is None else (self.change, load_factor)
        force = _out_of_balance(self.base, change, share, internal)
        moved += start.displacement
        return Solution(load_factor, moved, variables, force, system.numbering.assemble(force))

    def plastic_force(self, start: Solution, step: Floats, reached: Solution) -> Floats:
        """Give F ∂r/∂F after a step: the forces that the strength of the yielding soil carries."""
        now, probe = self.reduction_at(reached.load_factor), self.system.settings.path.probe
        weaker = replace(now, factor=now.factor * (1 + probe))
        path = replace(self, reduction=weaker, reduces_strength=False)
        return (path.advance(start, step, reached.load_factor).residual - reached.residual) / probe

    def plastic_work(self, solution: Solution, step: Floats) -> float:
        """Give the work that the soil's strength does against a further step at the same λ."""
        reached = self.advance(solution, step, solution.load_factor)
        return float(step @ self.plastic_force(solution, step, reached))

    def load_norm(self, solution: Solution) -> float:
        """Give the norm of the whole change of load, with the forces that impose any movement."""
        forces = np.abs(self.reference_load).sum()
        if self.movement is not None:
            imposing = self.system.numbering.split(solution.out_of_balance * (self.movement != 0))
            for section, row in zip(self.system.sections, imposing, strict=True):
                forces += np.abs(totals(section.dof_map.master, row, 0)).sum()
        return float(forces)

    def travel(self, start: Solution, end: Solution) -> float:
        """Give the largest displacement between two states, in m."""
        return float(self.system.largest(end.displacement - start.displacement).max())


@kernel
def _out_of_balance(base: Floats, change: Floats, share: float, internal: Floats) -> Floats:
    """It takes the place of the internal force, since new memory is slow."""
    for i in range(len(internal)):
        internal[i] = base[i] + share * change[i] - internal[i]
    return internal
