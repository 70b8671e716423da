"""Load, shear and moment along the waling, with each strip's force spread over its width."""

from dataclasses import dataclass

import numpy as np

from fem.strips.waling import ActiveWaling, WalingVariables
from materials.arrays import Floats, Ints


@dataclass(frozen=True)
class WalingStatics:
    """Values at the strips' edges and middles, and on both sides of each strut."""

    s: Floats
    ux: Floats
    M: Floats
    Q: Floats
    transfer: Floats  # on the wall, in +x, per metre
    strip_transfer: Floats  # (strips,)


def waling_statics(active: ActiveWaling, variables: WalingVariables) -> WalingStatics:
    """Find the load, the shear and the moment along the waling, by statics."""
    waling = active.waling
    edges, nodes, widths = waling.edges, waling.nodes, np.diff(waling.edges)
    beam, struts = active.beam_force(variables), active.strut_force(variables)
    strip_transfer = -(beam + struts)[waling.strip_nodes] / widths

    propped = np.unique(waling.strut_nodes[active.acting & ~waling.fixed[waling.strut_nodes]])
    places = np.union1d(edges, nodes)
    s = np.sort(np.concatenate([places, nodes[propped]]))
    past = np.diff(s, prepend=-1.0) == 0  # the second of the two points at a strut
    jumps = np.zeros(len(s))
    jumps[past] = struts[propped]
    carried = np.interp(s, edges, np.cumsum([0, *(strip_transfer * widths)]))
    Q = carried + np.cumsum(jumps) - (beam[0] if waling.fixed[0] else 0.0)
    M = np.cumsum([0, *(np.diff(s) * (Q[:-1] + Q[1:]) / 2)])
    if waling.EI is None:  # links let nothing turn, like a stiff beam between planes of symmetry
        M -= np.trapezoid(M, s) / edges[-1]
    elif waling.ends[0] == "symmetric":
        M += variables.moments[0]

    # At an edge, the mean by width makes the trapezoidal rule exact.
    before, after = (np.searchsorted(edges[1:-1], s, side) for side in ("left", "right"))
    forces = strip_transfer * widths
    transfer = (forces[before] + forces[after]) / (widths[before] + widths[after])
    return WalingStatics(
        s, _movement(active, variables, s, (before, after)), M, Q, transfer, strip_transfer
    )


def _movement(
    active: ActiveWaling, variables: WalingVariables, s: Floats, strips: tuple[Ints, Ints]
) -> Floats:
    waling, moved = active.waling, variables.movement
    if waling.EI is None or len(moved) < 2:
        return np.mean([moved[side] for side in strips], axis=0)
    from scipy.interpolate import CubicSpline  # slow to import, and only a waling needs it

    nodes = waling.nodes
    if waling.ends[0] == "symmetric" and nodes[0] > 0:
        nodes, moved = np.append(-nodes[0], nodes), np.append(moved[0], moved)
    if waling.ends[1] == "symmetric" and nodes[-1] < waling.edges[-1]:
        nodes, moved = (
            np.append(nodes, 2 * waling.edges[-1] - nodes[-1]),
            np.append(moved, moved[-1]),
        )
    return CubicSpline(nodes, moved, bc_type="natural")(s)
