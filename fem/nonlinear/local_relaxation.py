"""Relax to equilibrium at the end of a phase, with the work spent on the unconverged strips."""

from dataclasses import replace

import numpy as np

from fem.nonlinear.convergence import ConvergenceCriteria
from fem.nonlinear.iteration import relax
from fem.nonlinear.load_path import LoadPath
from fem.strips.solution import Solution, StripVariables
from materials.arrays import Ints


def relax_strips(path: LoadPath, solution: Solution, criteria: ConvergenceCriteria) -> Solution:
    """Relax at load factor 1. When few strips are left to converge, relax those alone."""
    count, settings = len(path.system.sections), path.system.settings.iteration
    window = np.ones(2 * settings.strip_margin + 1)
    if count <= len(window) or path.pressure_change is not None:
        return relax(path, solution, 1.0, criteria.met, settings.relaxation)

    def unconverged(reached: Solution) -> Ints:
        failing = np.logical_not(list(criteria.met_by_strip(reached)))
        return np.flatnonzero(np.convolve(failing, window, "same"))

    most = settings.most_local * count
    solution = relax(
        path, solution, 1.0, lambda s: len(unconverged(s)) <= most, settings.relaxation
    )
    if 0 < len(positions := unconverged(solution)) <= most:
        solution = _relax_some(path, solution, positions)
    return relax(path, solution, 1.0, criteria.met, settings.after_local)


def _relax_some(path: LoadPath, solution: Solution, positions: Ints) -> Solution:
    whole, some, old = path.system, path.system.subset(positions), solution.variables
    part = LoadPath(some, some.external, reduction=path.reduction)
    displacement = some.numbering.join(
        list(whole.numbering.split(solution.displacement)[positions])
    )
    variables = StripVariables([old.strips[i] for i in positions], old.waling)
    start = replace(solution, displacement=displacement, variables=variables)
    start = part.advance(start, np.zeros(some.numbering.count), 1.0)
    criteria = ConvergenceCriteria(some).for_load(path.load_norm(solution))
    end = relax(part, start, 1.0, criteria.met, whole.settings.iteration.relaxation)

    displacement, relaxed = (
        solution.displacement.copy(),
        dict(zip(positions, end.variables.strips, strict=True)),
    )
    whole.numbering.split(displacement)[positions] = some.numbering.split(end.displacement)
    strips = [relaxed.get(i, own) for i, own in enumerate(old.strips)]
    variables = StripVariables(strips, end.variables.waling)
    merged = replace(solution, displacement=displacement, variables=variables)
    return path.advance(merged, np.zeros(whole.numbering.count), 1.0)
