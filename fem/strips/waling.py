"""The waling: a beam along the wall, which joins one point of the wall in every strip.

It bends in plan only. Its nodes are the strips' middles, its own struts and any held ends.
s runs along it; M is positive when its +x face is in tension, and Q = dM/ds.
"""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from materials.arrays import Bools, Floats, Ints
from materials.strength import FULL_STRENGTH
from materials.structural import spring
from materials.structural.waling import WalingLaw

End = Literal["free", "symmetric", "held"]

_SAME_PLACE = 0.02  # of the narrowest strip
_CLEAR = 1e-3  # m of slack, at which a strut is left out of the matrix


@dataclass(frozen=True)
class WalingStrut:
    """From the waling to a fixed point. `reach` is the x component of the unit vector toward it."""

    s: float
    reach: float
    k: float
    capacity: float = math.inf


@dataclass(frozen=True)
class WalingHistory:
    movement: Floats  # of each node, since the waling was fitted
    moments: Floats
    struts: Floats  # a spring history, (struts, 1, columns)


@dataclass(frozen=True, kw_only=True)
class Waling:
    """A beam of stiffness `EI`, or else a link of stiffness `link` from each strip to the next."""

    wall_node: int
    edges: Floats  # of the strips, from 0 to the whole length
    EI: float | None = None
    link: float | None = None
    Mp: float = math.inf
    ends: tuple[End, End] = ("free", "free")
    struts: list[WalingStrut] = field(default_factory=list)

    @cached_property
    def middles(self) -> Floats:
        return (self.edges[:-1] + self.edges[1:]) / 2

    @cached_property
    def nodes(self) -> Floats:
        """Their positions, in order."""
        if self.link is not None:
            return self.middles
        ends = [s for s, end in zip(self.edges[[0, -1]], self.ends, strict=True) if end == "held"]
        nodes = [*self.middles, *ends]
        for strut in self.struts:
            if np.abs(np.subtract(nodes, strut.s)).min() > _SAME_PLACE * np.diff(self.edges).min():
                nodes.append(strut.s)
        return np.sort(nodes)

    @cached_property
    def strip_nodes(self) -> Ints:
        return np.searchsorted(self.nodes, self.middles)

    @cached_property
    def strut_nodes(self) -> Ints:
        s = np.array([strut.s for strut in self.struts])
        if self.link is not None:
            return np.searchsorted(self.edges[1:-1], s)
        return np.abs(s[:, None] - self.nodes).argmin(axis=1)

    @cached_property
    def held(self) -> Bools:
        held = np.zeros(len(self.nodes), bool)
        held[0] |= self.ends[0] == "held"
        held[-1] |= self.ends[1] == "held"
        return held

    @cached_property
    def bending(self) -> tuple[Floats, WalingLaw]:
        """The kinks for a unit movement of each node, and the law between kinks and moments."""
        count = len(self.nodes)
        rise = np.diff(np.eye(count), axis=0)
        if self.EI is None:
            return rise, WalingLaw(np.eye(count - 1) / (self.link or 1.0), math.inf)
        spans = np.diff(self.nodes)
        kinks = -np.diff(rise / spans[:, None], axis=0, prepend=0, append=0)
        # Past the outermost node, the moment is constant as far as a plane of symmetry.
        own = np.append(spans, 0) / 3 + np.append(0, spans) / 3
        own[0] += self.nodes[0]
        own[-1] += self.edges[-1] - self.nodes[-1]
        flexibility = (np.diag(own) + np.diag(spans / 6, 1) + np.diag(spans / 6, -1)) / self.EI
        bent = np.ones(count, bool)
        bent[0] &= self.ends[0] == "symmetric"
        bent[-1] &= self.ends[1] == "symmetric"
        return kinks[bent], WalingLaw(flexibility[np.ix_(bent, bent)], self.Mp)

    def unstressed(self) -> WalingHistory:
        struts = np.zeros((len(self.struts), 1, spring.COLUMNS))
        return WalingHistory(np.zeros(len(self.nodes)), np.zeros(len(self.bending[0])), struts)


class FittedWaling:
    """A waling in one phase, with the struts that are `acting`. Vectors are by node."""

    def __init__(self, waling: Waling, acting: Bools) -> None:
        self.waling, self.acting = waling, acting
        self._kinks, self._law = waling.bending
        self._beam = self._kinks.T @ self._law.stiffness @ self._kinks
        self._shortening = np.zeros((len(acting), len(waling.nodes)))
        self._shortening[np.arange(len(acting)), waling.strut_nodes] = [
            s.reach for s in waling.struts
        ]
        k, capacity = (
            np.array([(s.k, s.capacity) for s in waling.struts])
            .reshape(-1, 2, 1)
            .transpose(1, 0, 2)
        )
        self._struts = spring.SpringLaw(k * acting[:, None], -capacity, np.zeros_like(k))

    def fitted(self, before: WalingHistory | None) -> WalingHistory:
        history = before or self.waling.unstressed()
        struts = history.struts * self.acting[:, None, None]
        return WalingHistory(history.movement, history.moments, struts)

    def respond(self, old: WalingHistory, step: Floats) -> tuple[Floats, WalingHistory]:
        elongation = -(self._shortening @ step)[:, None, None]
        new = WalingHistory(
            old.movement + step,
            self._law.update(old.moments, self._kinks @ step),
            self._struts.update(old.struts, elongation, FULL_STRENGTH),
        )
        return self.beam_force(new) + self.strut_force(new), new

    def beam_force(self, history: WalingHistory) -> Floats:
        """What the beam resists with at each node; it exerts the opposite."""
        return self._kinks.T @ history.moments

    def strut_force(self, history: WalingHistory) -> Floats:
        return -self._shortening.T @ history.struts[:, 0, spring.FORCE]

    def stiffness(self, history: WalingHistory) -> Floats:
        k = self._struts.k * (self._struts.clearance(history.struts) < _CLEAR)
        return self._beam + self._shortening.T @ (k * self._shortening)
