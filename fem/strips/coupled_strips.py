"""The system of equations that the nonlinear solver works on: strips of wall and their waling.

A plain section is one strip, a metre wide. Forces are for the whole width of a strip, in kN, which
keeps the equations symmetric.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fem.elements.base import Variables
from fem.state import State
from fem.strips.linear_step import couple_strips, solve_strips
from fem.strips.numbering import StripNumbering
from fem.strips.solution import Solution, StripVariables
from fem.strips.waling import ActiveWaling, WalingVariables
from fem.system.iteration_matrix import IterationMatrix, shared_matrices
from fem.system.section import Section
from fem.threads import parallel_map
from materials.arrays import Floats, Ints
from materials.strength import Conditions


@dataclass
class Effort:
    """The number of linear solves, shared by a system and all that are made from it."""

    iterations: int = 0


class CoupledStrips:
    """Gives the forces and the elastic correction of all strips together.

    Strips that are alike in a phase should have the same `Section`, and then share its matrix.
    With `positions`, these are only some of the waling's strips.
    """

    def __init__(
        self,
        sections: list[Section],
        widths: Floats | None = None,
        waling: ActiveWaling | None = None,
        positions: Ints | None = None,
        effort: Effort | None = None,
    ) -> None:
        self.sections, self.waling, self.effort = sections, waling, effort or Effort()
        self.widths: Floats = np.ones(len(sections)) if widths is None else widths
        self.settings = sections[0].problem.settings
        self.height = float(np.ptp(sections[0].problem.mesh.bounds[:, 1]))
        self.hardens = any(section.soil.hardens for section in sections)
        maps = [section.dof_map for section in sections]
        self.numbering = StripNumbering(maps, waling.waling if waling else None, positions)
        self.matrices: list[IterationMatrix] = []  # by strip, from the first solve on
        self.external = self.over_widths([section.external for section in sections])

    def over_widths(self, per_metre: list[Floats]) -> Floats:
        """Make one force by DOF from each strip's force per metre."""
        return self.numbering.join([w * own for w, own in zip(self.widths, per_metre, strict=True)])

    def pore_pressure_force(self, pressures: list[Floats]) -> Floats:
        """Give the force by DOF from a pore pressure, (elements, points) in each strip."""
        return self.over_widths(list(map(Section.pore_pressure_force, self.sections, pressures)))

    def largest(self, displacement: Floats) -> Floats:
        """Give the largest displacement in each strip, in m."""
        layout = self.sections[0].layout
        return np.array([layout.largest(row) for row in self.numbering.split(displacement)])

    def internal_force(
        self, old: StripVariables, step: Floats, conditions: Conditions
    ) -> tuple[Floats, StripVariables]:
        """Give the internal force and the state variables after a step. Vectors are by DOF."""
        internal, waling = np.zeros_like(step), None
        steps, forces = self.numbering.split(step), self.numbering.split(internal)

        def in_strip(i: int) -> Variables:
            section, width = self.sections[i], self.widths[i]
            return section.add_internal_force(old.strips[i], steps[i], conditions, forces[i], width)

        variables = parallel_map(in_strip, range(len(self.sections)))
        if self.waling is not None and old.waling is not None:
            force, waling = self.waling.internal_force(old.waling, step[self.numbering.waling_dofs])
            internal[self.numbering.waling_dofs] += force
        return internal, StripVariables(variables, waling)

    def solve(self, residual: Floats, variables: StripVariables) -> Floats:
        """Give K⁻¹r by equation, with the iteration matrix K of these state variables."""
        self.effort.iterations += 1
        self.matrices = self.matrices or shared_matrices(self.sections, variables.strips)
        step = solve_strips(self.numbering, self.matrices, self.widths, variables, residual)
        if self.waling is not None and variables.waling is not None:
            beam = self.waling.stiffness(variables.waling, self.settings.matrix.clearance)
            couple_strips(self.numbering, self.matrices, self.widths, beam, residual, step)
        return step

    def solution(self, states: list[State], waling: WalingVariables | None = None) -> Solution:
        """Join the state of each strip into one solution, at load factor 0."""
        strips = list(map(Section.variables, self.sections, states))
        variables = StripVariables(strips, self.waling.initial(waling) if self.waling else None)
        displacement = self.numbering.join([state.displacement for state in states])
        force = self.over_widths([state.out_of_balance for state in states])
        return Solution(0.0, displacement, variables, force, self.numbering.assemble(force))

    def states(self, solution: Solution) -> list[State]:
        """Split a solution into the state of each strip."""
        moved = self.numbering.split(solution.displacement)
        forces = self.numbering.split(solution.out_of_balance) / self.widths[:, None]
        return list(map(Section.state, self.sections, moved, solution.variables.strips, forces))

    def with_sections(self, replaced: Callable[[Section], Section]) -> "CoupledStrips":
        """Make a system with other sections, which must have the same unknowns."""
        new = {section: replaced(section) for section in dict.fromkeys(self.sections)}
        sections = [new[section] for section in self.sections]
        return CoupledStrips(sections, self.widths, self.waling, effort=self.effort)

    def with_stages(self, **changes: Any) -> "CoupledStrips":
        """Make a system with these fields of every `Stage` changed."""
        return self.with_sections(lambda old: Section(old.problem, replace(old.stage, **changes)))

    def subset(self, positions: Ints, waling: ActiveWaling) -> "CoupledStrips":
        """Make a system of some strips, with the matrices that they already have, on `waling`."""
        sections, widths = [self.sections[i] for i in positions], self.widths[positions]
        some = CoupledStrips(sections, widths, waling, positions, self.effort)
        some.matrices = [self.matrices[i] for i in positions]
        return some
