"""Solve K δu = r for strips that a waling joins, by static condensation.

Each strip touches the waling at one DOF. With g = K⁻¹e for a unit force e there, the strip acts on
the beam as a spring of stiffness width / (e·g). So each strip is solved alone, the small system of
the beam on those springs is solved, and each strip is corrected by a multiple of its g.
"""

import numpy as np

from fem.dofs.scatter import IndexMap
from fem.elements.base import Variables
from fem.strips.numbering import StripNumbering
from fem.strips.solution import StripVariables
from fem.system.iteration_matrix import IterationMatrix
from fem.threads import parallel_map
from materials.arrays import Floats


def solve_strips(
    numbering: StripNumbering,
    matrices: list[IterationMatrix],
    widths: Floats,
    variables: StripVariables,
    residual: Floats,
) -> Floats:
    """Give the displacement of each strip alone. Both vectors are by equation."""
    sharing: dict[IterationMatrix, list[Variables]] = {}
    for matrix, own in zip(matrices, variables.strips, strict=True):
        sharing.setdefault(matrix, []).append(own)
    factorised = {matrix: matrix.factorisation(own) for matrix, own in sharing.items()}
    step = np.zeros_like(residual)

    def in_strip(i: int) -> None:
        span = numbering.spans[i]
        step[span] = factorised[matrices[i]].solve(residual[span], 1 / widths[i])

    parallel_map(in_strip, range(len(matrices)))
    return step


def couple_strips(
    numbering: StripNumbering,
    matrices: list[IterationMatrix],
    widths: Floats,
    beam: Floats,
    residual: Floats,
    step: Floats,
) -> None:
    """Correct the `step` from `solve_strips`, in place, for a waling with the matrix `beam`."""
    equations = numbering.equation[numbering.waling_dofs]
    free = np.flatnonzero(equations < numbering.count)
    springs, forces = np.zeros(len(equations)), IndexMap(equations).gather(residual)
    shapes = []
    for matrix, width, span, node in zip(
        matrices, widths, numbering.spans, numbering.strip_nodes, strict=True
    ):
        if equations[node] < numbering.count:
            shape = matrix.influence(local := equations[node] - span.start)
            springs[node] = width / shape[local]
            forces[node] = springs[node] * step[equations[node]]
            shapes.append((span, node, shape, shape[local]))
    movement = np.zeros(len(equations))
    movement[free] = np.linalg.solve((beam + np.diag(springs))[np.ix_(free, free)], forces[free])
    for span, node, shape, unit in shapes:
        step[span] += shape * ((movement[node] - step[equations[node]]) / unit)
    step[equations[free]] = movement[free]
