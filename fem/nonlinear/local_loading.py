"""Apply a load that acts on a short length of a long wall, such as the digging of one bay.

Only a window of strips takes every load step. The others take a fifth of the phase at a time, and
their error is measured as a step's is: by the residual that it adds. If that is over twice the
tolerance, the window is widened and that part is taken again.
"""

from copy import copy

import numpy as np

from fem.nonlinear.convergence import ConvergenceCriteria
from fem.nonlinear.iteration import solve_step
from fem.nonlinear.load_path import LoadPath, Observer
from fem.nonlinear.step_control import LoadSteps
from fem.nonlinear.strip_window import StripWindow, has_windows, with_margin
from fem.strips.solution import Solution
from fem.system.local_criteria import norm
from materials.arrays import Bools, Floats


def apply_locally(
    path: LoadPath, start: Solution, rate: Floats, criteria: ConvergenceCriteria, observe: Observer
) -> Solution:
    """Go from load factor 0 to 1 as `apply_load` does, in a window for as long as that pays."""
    settings, solution = path.system.settings.iteration, start
    steps = LoadSteps(settings, 0.0, 1.0)
    if settings.steps > 1 or not has_windows(path):  # steps that are asked for are for all strips
        return steps.finish(path, solution, rate, criteria, observe)

    def by_strip(force: Floats) -> Floats:
        spans = path.system.numbering.spans
        return np.array([norm(force[span]) for span in spans]) / criteria.allowed

    inside = _largest(by_strip(path.reference_load), settings.left_outside)
    inside = with_margin(inside, settings.strip_margin)
    while 0 < inside.mean() <= settings.most_local:
        window, tried = StripWindow(path, solution, inside), copy(steps)
        own, own_rate = window.start, window.restricted(rate)
        own_criteria = criteria.within(window.path.system)
        while tried.left > max(steps.left - settings.outside_step, 0):
            own, own_rate = tried.take(window.path, own, own_rate, own_criteria)
        if not tried.left:
            own = tried.finish(window.path, own, own_rate, own_criteria, observe)
        reached = window.merged(own)
        errors = by_strip(reached.residual - solution.residual) * ~inside
        inside = inside | with_margin(_largest(errors, settings.left_outside), 1)
        if errors.sum() > 2:
            continue
        steps, rate, done = tried, window.extended(own_rate), criteria.met_overall
        solution = solve_step(path, reached, 0 * rate, own.load_factor, done, settings.per_step)[0]
        del window, own, reached  # each holds the state of many strips
        observe(solution)
        if not steps.left:
            return solution
    return steps.finish(path, solution, rate, criteria, observe)


def _largest(values: Floats, rest: float) -> Bools:
    """Mark the largest values, as few as leave a sum of no more than `rest`."""
    order, marked = np.argsort(values), np.zeros(len(values), bool)
    marked[order] = ~(np.cumsum(values[order]) <= rest)
    return marked
