"""The matrix that the iteration solves with: elastic, but soft across open gaps and slack."""

import numpy as np

from fem.linear.substitution import Factor
from fem.system.section import PartHistories, System
from materials.arrays import Bools, Floats

_CLEAR = 1e-3  # m; the least clearance at which a point may be soft
_REVIEW_EVERY = 25  # solves, which is about what a factorisation costs
_WORTHWHILE = 0.3  # the share of clear points that must still be stiff
_ALIKE = 12  # strips share a factor if their numbers of clear points differ by less


class Stiffness:
    """A matrix that is too stiff slows the iteration, and one that is too soft wrecks it.

    So clear points are softened now and then, and stiffened again the moment that they close.
    """

    def __init__(self, system: System) -> None:
        self._system, self._parts, self._count = system, system.parts, system.freedom.count
        self._factor: Factor | None = None
        self._soft: dict[str, Bools] = {}
        self._needed: dict[str, Floats] = {}  # the clearance at which each point may turn soft
        self._influences: dict[int, Floats] = {}
        self._age = 0

    def factor(self, strips: list[PartHistories]) -> Factor:
        """For one solve, by strips with these histories. A point is soft if it is clear in all."""
        self._age += 1
        if self._choose_soft(strips) or self._factor is None:
            blocks = [
                part.stiffness(strips[0][kind], self._soft.get(kind))
                for kind, part in self._parts.items()
            ]
            self._factor, self._age, self._influences = self._system.factor_of(blocks), 0, {}
        return self._factor

    def expire(self) -> None:
        """The system's matrix has changed."""
        self._factor = None

    def influence(self, equation: int) -> Floats:
        """The displacement under a unit force, with the latest factor."""
        assert self._factor is not None
        if equation not in self._influences:
            self._influences[equation] = self._factor.solve(np.eye(1, self._count, equation)[0])
        return self._influences[equation]

    def _choose_soft(self, strips: list[PartHistories]) -> bool:
        """Whether the soft points have changed."""
        changed, wanted = False, {}
        for kind, part in self._parts.items():
            clearances = [c for strip in strips if (c := part.clearance(strip[kind])) is not None]
            if not clearances:
                continue
            clearance = np.minimum.reduce(clearances)
            if kind not in self._soft:
                self._soft[kind] = np.zeros(clearance.shape, bool)
                self._needed[kind] = np.full(clearance.shape, 1.5 * _CLEAR)
            soft, needed = self._soft[kind], self._needed[kind]
            if (closed := soft & (clearance < _CLEAR)).any():
                # The gap is closing there, so ask for more before trusting it again.
                needed[soft & (clearance < 2 * needed)] *= 3
                needed[closed] *= 3
                changed = True
            wanted[kind] = clearance > needed
            if self._factor is None or self._age >= _REVIEW_EVERY:
                changed |= (wanted[kind] & ~soft).sum() > _WORTHWHILE * wanted[kind].sum()
        if changed:
            self._soft = wanted
        return changed


def shared_stiffnesses(strips: list[System], histories: list[PartHistories]) -> list[Stiffness]:
    """One for each strip, and the same one for strips with the same equations and similar gaps."""
    shared: dict[tuple[System, int], Stiffness] = {}
    found = []
    for strip, own in zip(strips, histories, strict=True):
        clearances = [part.clearance(own[kind]) for kind, part in strip.parts.items()]
        key = strip, sum(int((c > _CLEAR).sum()) for c in clearances if c is not None) // _ALIKE
        if key not in shared:
            shared[key] = Stiffness(strip)
        found.append(shared[key])
    return found
