"""Relax to equilibrium at the end of a phase, with the work spent on the unconverged strips."""

import numpy as np

from fem.nonlinear.convergence import ConvergenceCriteria
from fem.nonlinear.iteration import relax
from fem.nonlinear.load_path import LoadPath
from fem.nonlinear.strip_window import StripWindow, has_windows, with_margin
from fem.strips.solution import Solution
from materials.arrays import Bools


def relax_strips(path: LoadPath, solution: Solution, criteria: ConvergenceCriteria) -> Solution:
    """Relax at load factor 1. When few strips are left to converge, relax those alone."""
    settings = path.system.settings.iteration
    if not has_windows(path):
        return relax(path, solution, 1.0, criteria.met, settings.relaxation)

    def unconverged(reached: Solution) -> Bools:
        failing = np.logical_not(list(criteria.met_by_strip(reached)))
        return with_margin(failing, settings.strip_margin)

    most = settings.most_local
    solution = relax(
        path, solution, 1.0, lambda s: unconverged(s).mean() <= most, settings.relaxation
    )
    if 0 < (inside := unconverged(solution)).mean() <= most:
        window = StripWindow(path, solution, inside)
        met = criteria.within(window.path.system).met
        solution = window.merged(relax(window.path, window.start, 1.0, met, settings.relaxation))
    return relax(path, solution, 1.0, criteria.met, settings.after_local)
