"""Steady flow with a free surface and seepage faces, after Alt (1980).

With the pressure head p ≥ 0 and the saturation χ ≤ 1, of which one is always at its bound,

    div k (∇p + χ ∇y) = 0.

Both are held in one unknown u, with p = u and χ = min(1, 1 + u / ε) for a tiny ε. The equations are
then linear in pieces, and Newton's method ends when no node changes its piece.
"""

import numpy as np
from scipy.sparse import csr_array, diags_array
from scipy.sparse.linalg import splu

from fem.groundwater.grid import FlowGrid
from fem.settings import SeepageSettings
from materials.arrays import Bools, Floats


def solve_flow(
    grid: FlowGrid, prescribed: Floats, seeping: Bools, settings: SeepageSettings
) -> tuple[Floats, Floats] | None:
    """Find u and the outflow at each node, or give None if the iteration does not end.

    `prescribed` is the pressure head, or NaN where that is unknown. At a `seeping` node water may
    leave at zero pressure, and none enters.
    """
    conductance, gravity = grid.assembled(grid.conductance(grid.k)), _gravity_flow(grid)
    fringe, free = settings.fringe * np.ptp(grid.points[:, 1]), np.isnan(prescribed)
    scale, weight = conductance.diagonal(), gravity @ np.ones(grid.count)
    seeping = seeping & free
    dry, leaking = np.zeros(grid.count, bool), seeping
    for _ in range(settings.most_iterations):
        matrix, unknown = conductance + gravity @ diags_array(dry / fringe), free & ~leaking
        u = np.nan_to_num(prescribed)
        own = matrix[unknown][:, unknown].tocsc()
        # The columns are diagonally dominant, or nearly, so there is little need to pivot.
        factor = splu(own, "MMD_AT_PLUS_A", 0.01, options={"SymmetricMode": True})
        u[unknown] = factor.solve(-(weight + matrix @ u)[unknown])
        outflow = -(conductance @ u + gravity @ np.minimum(1 + u / fringe, 1))
        wrong = np.abs(outflow) * unknown + np.maximum(-outflow, 0) * leaking
        wrong += scale * np.maximum(u, 0) * seeping
        # Each node on its own scale too, or a clay would count for nothing beside a sand.
        flow = np.abs(outflow[~unknown]).sum() + fringe * scale.max()
        if wrong.sum() <= settings.unbalanced * flow and (wrong <= fringe * scale).all():
            return u, outflow * (~unknown & (np.abs(outflow) > settings.round_off * scale))
        leaking = seeping & np.where(leaking, outflow > 0, u > 0)
        dry = free & ~leaking & ((u < 0) | seeping)
    return None


def _gravity_flow(grid: FlowGrid) -> csr_array:
    """Assemble the upwind gravity term: water falls from a triangle's upper corners, as wet as they
    are.
    """
    share = grid.gradients[..., 1] * grid.areas[..., None] * grid.k[:, None, 1:]
    giving, taking = np.maximum(share, 0), np.minimum(share, 0)
    blocks = np.eye(3) + (taking / giving.sum(axis=2, keepdims=True))[..., None]
    return grid.assembled(blocks * giving[..., None, :])
