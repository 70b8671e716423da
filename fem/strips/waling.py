"""The waling: a beam along the wall, which joins one point of the wall in every strip.

It bends in plan only. Its nodes are the strips' middles, its own struts and any held ends.
s runs along it; M is positive when its +x face is in tension, and Q = dM/ds.
"""

import math
from copy import copy
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np

from materials.arrays import Bools, Floats, Ints
from materials.strength import FULL_STRENGTH
from materials.structural import spring
from materials.structural.waling import WalingLaw

End = Literal["free", "symmetric", "held"]

_SAME_PLACE = 0.02  # of the narrowest strip


@dataclass(frozen=True)
class WalingStrut:
    """A strut from the waling at `s` to a fixed point. `reach` is its direction cosine in x."""

    s: float
    reach: float
    k: float
    length: float
    capacity: float = math.inf


@dataclass(frozen=True)
class WalingVariables:
    """The state variables of the waling."""

    movement: Floats  # of each node, since the waling was fitted
    moments: Floats  # kNm
    struts: Floats  # a spring's state variables, (struts, 1, columns)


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
        """The middle of each strip, in m along the waling."""
        return (self.edges[:-1] + self.edges[1:]) / 2

    @cached_property
    def nodes(self) -> Floats:
        """The positions of its nodes, in order."""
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
        """The node of each strip."""
        return np.searchsorted(self.nodes, self.middles)

    @cached_property
    def strut_nodes(self) -> Ints:
        """The node of each strut."""
        s = np.array([strut.s for strut in self.struts])
        if self.link is not None:
            return np.searchsorted(self.edges[1:-1], s)
        return np.abs(s[:, None] - self.nodes).argmin(axis=1)

    @cached_property
    def fixed(self) -> Bools:
        """Which nodes are fixed."""
        fixed = np.zeros(len(self.nodes), bool)
        fixed[0] |= self.ends[0] == "held"
        fixed[-1] |= self.ends[1] == "held"
        return fixed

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


class ActiveWaling:
    """The waling in one phase, with the struts that are `acting`. Vectors are by node, in kN."""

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
        self._springs, self._unstrained = np.zeros((2, len(waling.nodes)))

    def on_springs(self, springs: Floats, now: WalingVariables) -> "ActiveWaling":
        """Give the waling with a spring in kN/m at each node, which has no force as it is `now`."""
        sprung = copy(self)
        sprung._springs, sprung._unstrained = springs, now.movement
        return sprung

    def initial(self, before: WalingVariables | None) -> WalingVariables:
        """Give the state variables at the start of the phase. A new waling is free of stress."""
        struts = np.zeros((len(self.acting), 1, spring.COLUMNS))
        nodes, hinges = np.zeros(len(self.waling.nodes)), np.zeros(len(self._kinks))
        variables = before or WalingVariables(nodes, hinges, struts)
        struts = variables.struts * self.acting[:, None, None]
        return WalingVariables(variables.movement, variables.moments, struts)

    def warmed(self, before: WalingVariables | None, expansion: Floats) -> WalingVariables:
        """Give the state variables after the free length of each strut has grown, in m."""
        variables = self.initial(before)
        return replace(variables, struts=spring.warmed(variables.struts, expansion))

    def internal_force(self, old: WalingVariables, step: Floats) -> tuple[Floats, WalingVariables]:
        """Give the internal force and the state variables after a step."""
        elongation = -(self._shortening @ step)[:, None, None]
        new = WalingVariables(
            old.movement + step,
            self._law.update(old.moments, self._kinks @ step),
            self._struts.update(old.struts, elongation, FULL_STRENGTH),
        )
        springs = self._springs * (new.movement - self._unstrained)
        return self.beam_force(new) + self.strut_force(new) + springs, new

    def beam_force(self, variables: WalingVariables) -> Floats:
        """Give the internal force of the beam alone."""
        return self._kinks.T @ variables.moments

    def strut_force(self, variables: WalingVariables) -> Floats:
        """Give the internal force of the struts alone."""
        return -self._shortening.T @ variables.struts[:, 0, spring.FORCE]

    def stiffness(self, variables: WalingVariables, clearance: float) -> Floats:
        """Give the elastic matrix, without the struts that are slack by `clearance` m or more."""
        k = self._struts.k * (self._struts.clearance(variables.struts) < clearance)
        return self._beam + self._shortening.T @ (k * self._shortening) + np.diag(self._springs)
