"""One section in one stage: its element groups, joined through its DOFs.

Its equilibrium is f_ext − f_int(u) = 0, for each metre of wall. Vectors are by DOF.
"""

from functools import cached_property
from typing import cast

import numpy as np

from fem.dofs.dof_map import DofMap
from fem.elements.base import Variables
from fem.elements.kinds import KINDS
from fem.elements.soil import SOIL, Soil
from fem.linear.solver import Factorisation, MultifrontalSolver
from fem.problem import Problem, Stage
from fem.state import State
from fem.system.loads import external_force
from materials.arrays import Floats, Ints
from materials.soils.base import EXCESS_PRESSURE
from materials.strength import Conditions


class Section:
    """The equations of a plane-strain section. `Variables` here are of its active elements."""

    def __init__(self, problem: Problem, stage: Stage) -> None:
        self.problem, self.stage = problem, stage
        self.dof_map = DofMap(problem, stage)
        self.layout = self.dof_map.layout
        built = {kind: kind.build(problem, stage, self.dof_map) for kind in KINDS}
        self.groups = {kind: group for kind, group in built.items() if group is not None}
        self.soil = cast(Soil, self.groups[SOIL])
        self.external = external_force(problem, stage, self.dof_map)

    def add_internal_force(
        self, old: Variables, step: Floats, conditions: Conditions, internal: Floats, width: float
    ) -> Variables:
        """Take a step: add the force on `width` m of wall to `internal`, and give the variables."""
        new: Variables = {}
        for kind, group in self.groups.items():
            new[kind] = group.update(old[kind], step, conditions, new)
            group.add_force(new[kind], internal, width)
        return new

    def pore_pressure_force(self, pressure: Floats) -> Floats:
        """Give ∫ Bᵀ m p, for a pore pressure (elements, points) in the active soil."""
        force = np.zeros(self.layout.count)
        return self.soil.triangles.add_pressure(pressure, self.soil.dofs, force)

    @property
    def equations(self) -> list[Ints]:
        """The equations of each group, (elements, unknowns)."""
        return [self.dof_map.equation[group.dofs] for group in self.groups.values()]

    @cached_property
    def _solver(self) -> MultifrontalSolver:
        return MultifrontalSolver(self.dof_map.count, self.equations, self.problem.settings.matrix)

    def factorise(self, blocks: list[Floats]) -> Factorisation:
        """Factorise the sum of each group's element matrices."""
        return self._solver.factorise(blocks)

    def imposed_displacement(self, already_acting: frozenset[str]) -> Floats:
        """Give the movement of the prescribed displacements that are new in this stage."""
        movement = np.zeros(self.layout.count)
        for name, masters in self.dof_map.prescribed.items():
            values = self.problem.displacements[name].movement
            for dofs, value in zip(masters, values, strict=True):
                movement[dofs] = 0.0 if name in already_acting else value or 0.0
        return movement[self.dof_map.master]

    def variables(self, state: State) -> Variables:
        """Pick the state variables of the active elements."""
        return {kind: state.variables[kind][group.rows] for kind, group in self.groups.items()}

    def state(self, displacement: Floats, variables: Variables, out_of_balance: Floats) -> State:
        """Make a state of the whole mesh, from the state variables of the active elements."""
        whole = State.unstressed(self.problem, self.stage).variables
        for kind, group in self.groups.items():
            whole[kind][group.rows] = variables[kind]
        return State(self.stage, displacement * self.dof_map.used, whole, out_of_balance)


def excess_pressure(variables: Variables) -> Floats:
    """Give the excess pore pressure in a section's soil, (elements, points) in kPa."""
    return variables[SOIL][..., EXCESS_PRESSURE]


def with_more_pressure(variables: Variables, rise: Floats) -> Variables:
    """Copy a section's state variables, with the excess pore pressure raised."""
    in_soil = variables[SOIL].copy()
    in_soil[..., EXCESS_PRESSURE] += rise
    return variables | {SOIL: in_soil}
