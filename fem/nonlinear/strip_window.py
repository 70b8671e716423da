"""Solve some strips of a long wall alone, while the others act as springs on the waling.

A bay moves only the strips near it. A strip further off takes a small force from the waling, and
answers it elastically: with the stiffness width / (e·g), and the displacement g = K⁻¹e.
"""

from dataclasses import replace

import numpy as np

from fem.dofs.scatter import IndexMap
from fem.nonlinear.load_path import LoadPath
from fem.strips.solution import Solution, StripVariables
from materials.arrays import Bools, Floats

_RIGID = 1e14  # kN/m, for a strip that is fixed at the waling


def has_windows(path: LoadPath) -> bool:
    """Say whether there are enough strips, and a path that changes nothing but forces."""
    system = path.system
    enough = len(system.sections) > 2 * system.settings.iteration.strip_margin + 1
    plain = path.pressure_change is None and not path.days
    return enough and plain and system.waling is not None and bool(system.matrices)


def with_margin(strips: Bools, margin: int) -> Bools:
    """Mark also the strips that are within `margin` strips of the marked ones."""
    return np.convolve(strips, np.ones(2 * margin + 1))[margin : margin + len(strips)] > 0


class StripWindow:
    """The strips `inside`, with a `path` and a `start` from a solution of the whole wall."""

    def __init__(self, path: LoadPath, solution: Solution, inside: Bools) -> None:
        self._whole, self._before = path, solution
        whole, self._positions = path.system, np.flatnonzero(inside)
        numbering, old = whole.numbering, solution.variables
        assert whole.waling is not None and old.waling is not None
        self._equations = numbering.equation[numbering.waling_dofs]  # by node of the waling
        springs, self._shapes = np.zeros(len(self._equations)), {}
        for i in np.flatnonzero(~inside):
            node, span = numbering.strip_nodes[i], numbering.spans[i]
            springs[node] = _RIGID
            if (equation := self._equations[node]) < numbering.count:
                shape = whole.matrices[i].influence(equation - span.start)
                springs[node] = whole.widths[i] / shape[equation - span.start]
                self._shapes[node] = span, shape
        self._sprung = springs > 0
        some = whole.subset(self._positions, whole.waling.on_springs(springs, old.waling))

        self.path = replace(path, system=some, base=0 * some.external, change=None, movement=None)
        variables = StripVariables([old.strips[i] for i in self._positions], old.waling)
        force, change = self._by_dof(solution.out_of_balance), self._by_dof(path.change)
        moved, residual = self._by_dof(solution.displacement), some.numbering.assemble(force)
        self.start = Solution(solution.load_factor, moved, variables, force, residual)
        # The forces on the window are those that leave it as far from equilibrium as it was.
        internal = -self.path.advance(self.start, 0 * residual, solution.load_factor).out_of_balance
        base = force + internal - solution.load_factor * change
        self.path = replace(self.path, base=base, change=change)

    def restricted(self, step: Floats) -> Floats:
        """Give the window's part of a displacement by equation."""
        whole, some = self._whole.system.numbering, self.path.system.numbering
        own = np.zeros(some.count + 1)
        for i, span in zip(self._positions, some.spans, strict=True):
            own[span] = step[whole.spans[i]]
        own[some.equation[some.waling_dofs]] = IndexMap(self._equations).gather(step)
        return own[:-1]

    def extended(self, step: Floats) -> Floats:
        """Give the whole wall's displacement by equation, from the window's."""
        whole, some = self._whole.system.numbering, self.path.system.numbering
        at_waling = IndexMap(some.equation[some.waling_dofs]).gather(step)
        found = np.zeros(whole.count + 1)
        for i, span in zip(self._positions, some.spans, strict=True):
            found[whole.spans[i]] = step[span]
        for node, (span, shape) in self._shapes.items():
            found[span] = shape * (at_waling[node] / shape[self._equations[node] - span.start])
        found[self._equations] = at_waling
        return found[:-1]

    def merged(self, end: Solution) -> Solution:
        """Give the state of the whole wall, in which the other strips take one step."""
        path, some = self._whole, self.path.system.numbering
        step = self.extended(some.unknowns(end.displacement - self.start.displacement))
        reached = path.advance(self._before, step, end.load_factor)
        strips = list(reached.variables.strips)
        for i, own in zip(self._positions, end.variables.strips, strict=True):
            strips[i] = own
        variables = StripVariables(strips, end.variables.waling)
        balance = path.advance(replace(reached, variables=variables), 0 * step, end.load_factor)
        return replace(balance, variables=variables)  # which still tell where the soil has cracked

    def _by_dof(self, vector: Floats | None) -> Floats:
        """Give the window's part of a vector by DOF, with nothing at the springs."""
        whole, some = self._whole.system.numbering, self.path.system.numbering
        if vector is None:
            return np.zeros(len(some.equation))
        own = some.join(list(whole.split(vector)[self._positions]))
        own[some.waling_dofs] = vector[whole.waling_dofs] * ~self._sprung
        return own
