"""The stream function of a steady flow, whose contours are the flow lines of a flow net."""

import numpy as np

from fem.groundwater.seepage import SteadyFlow
from fem.linear.solver import MultifrontalSolver
from fem.settings import MatrixSettings
from materials.arrays import Floats, totals


def stream_function(flow: SteadyFlow, settings: MatrixSettings) -> Floats:
    """Give the function by node, from 0, whose curl is nearest to the flux by least squares."""
    grid = flow.grid
    pressure = flow.pressure_head[grid.small]
    gradient = (pressure[..., None, :] @ grid.gradients)[..., 0, :]
    # Gravity acts on what water there is, and dry soil has none.
    gradient[..., 1] += np.where((pressure > 0).all(axis=2), 1, np.clip(-gradient[..., 1], 0, 1))
    slope = (gradient * grid.k[:, None])[..., ::-1] * [1, -1]
    # Tight soil counts the most, since a small error of head in gravel is a large one of flux.
    weights = 1 / grid.k[:, ::-1]
    source = (grid.gradients @ (slope * weights[:, None])[..., None])[..., 0] * grid.areas[
        ..., None
    ]

    unknown = np.ones(grid.count, bool)
    unknown[np.unique(grid.bodies(), return_index=True)[1]] = False
    count = int(unknown.sum())
    equation = np.where(unknown, np.cumsum(unknown) - 1, count)
    blocks = grid.by_element(grid.conductance(weights))
    lu = MultifrontalSolver(count, [equation[grid.nodes]], settings).factorise([blocks], exact=True)
    values = np.append(lu.solve(totals(grid.small, source, grid.count)[unknown]), 0)[equation]
    # Eddies of the lattice under a still water table in gravel can exceed all that a clay passes.
    ordered = np.sort(values)
    within = np.searchsorted(ordered, ordered + flow.discharge) - np.arange(grid.count)
    return np.clip(values - ordered[within.argmax()], 0, flow.discharge)
