"""The matrix that the iteration solves with: elastic, but soft across open gaps and slack."""

from functools import reduce

import numpy as np

from fem.elements.base import ElementKind, Variables
from fem.linear.solver import Factorisation
from fem.system.section import Section
from materials.arrays import Bools, Floats


class IterationMatrix:
    """Keeps the factorisation of one section's matrix, and renews it as the section changes.

    A matrix that is too stiff slows the iteration, and one that is too soft makes it diverge. So
    open points are softened now and then, and are stiffened again as soon as they close. Soil
    whose stiffness follows its stress gets a margin, and a new matrix once it has outgrown that.
    """

    def __init__(self, section: Section) -> None:
        self._section, self._settings = section, section.problem.settings.matrix
        self._factorisation: Factorisation | None = None
        self._soft: dict[ElementKind, Bools] = {}
        self._needed: dict[ElementKind, Floats] = {}  # the clearance at which a point may turn soft
        self._moduli: dict[ElementKind, Floats] = {}  # in the matrix, of points whose state sets it
        self._influences: dict[int, Floats] = {}
        self._age = 0

    def factorisation(self, strips: list[Variables]) -> Factorisation:
        """Give it for one solve by strips in these states. A point is soft if it is open in all."""
        self._age += 1
        moduli = self._present_moduli(strips)
        if self._choose_soft(strips) or self._factorisation is None or self._is_stale(moduli):
            scales = {kind: np.where(s, self._settings.soft, 1.0) for kind, s in self._soft.items()}
            for kind, own in moduli.items():
                self._moduli[kind] = self._with_margin(own.max(axis=0), self._moduli.get(kind))
                scales[kind] = self._moduli[kind] / own[0]
            blocks = [
                group.stiffness(strips[0][kind], scales.get(kind))
                for kind, group in self._section.groups.items()
            ]
            self._factorisation = self._section.factorise(blocks)
            self._age, self._influences = 0, {}
        return self._factorisation

    def expire(self) -> None:
        """Drop the factorisation, because the section's matrix has changed."""
        self._factorisation = None

    def stop_softening(self) -> bool:
        """Keep every point stiff from now on, and say whether any could have been soft."""
        could = any(np.isfinite(needed).any() for needed in self._needed.values())
        self._soft = {kind: np.zeros_like(soft) for kind, soft in self._soft.items()}
        self._needed = {kind: np.full_like(own, np.inf) for kind, own in self._needed.items()}
        self.expire()
        return could

    def influence(self, equation: int) -> Floats:
        """Give the displacement under a unit force, by the latest factorisation."""
        assert self._factorisation is not None
        if equation not in self._influences:
            unit = np.eye(1, self._section.dof_map.count, equation)[0]
            self._influences[equation] = self._factorisation.solve(unit)
        return self._influences[equation]

    def _present_moduli(self, strips: list[Variables]) -> dict[ElementKind, Floats]:
        """Give (strips, elements, points) for each kind whose stiffness changes with its state."""
        found = {
            kind: [own for strip in strips if (own := group.moduli(strip[kind])) is not None]
            for kind, group in self._section.groups.items()
        }
        return {kind: np.array(own) for kind, own in found.items() if own}

    def _is_stale(self, moduli: dict[ElementKind, Floats]) -> bool:
        """Say whether any point has outgrown the matrix, or many have become much softer."""
        settings = self._settings
        for kind, own in moduli.items():
            ratio = own.max(axis=0) / self._moduli[kind]
            if ratio.max() > settings.outgrown:
                return True
            if self._age % settings.review_every == 0 and (ratio < settings.softened).mean() > 0.1:
                return True
        return False

    def _with_margin(self, present: Floats, before: Floats | None) -> Floats:
        """A point that has grown stiffer is likely to go on, so it gets more margin."""
        settings = self._settings
        if before is None:
            return settings.margin * present
        growing = np.where(present > before, settings.growing, settings.margin)
        return np.maximum(growing * present, np.minimum(before, settings.growing * present))

    def _choose_soft(self, strips: list[Variables]) -> bool:
        """Update the soft points, and say whether they have changed."""
        settings, changed, wanted = self._settings, False, {}
        reviews = self._factorisation is None or self._age % settings.review_every == 0
        if not reviews and not self._has_closed(strips):
            return False
        for kind in self._section.groups:
            if (clearance := self._clearance(kind, strips)) is None:
                continue
            if kind not in self._soft:
                self._soft[kind] = np.zeros(clearance.shape, bool)
                self._needed[kind] = np.full(clearance.shape, 1.5 * settings.clearance)
            soft, needed = self._soft[kind], self._needed[kind]
            if (closed := soft & (clearance < settings.clearance)).any():
                # The gap is closing there, so ask for more before trusting it again.
                needed[soft & (clearance < 2 * needed)] *= 3
                needed[closed] *= 3
                changed = True
            wanted[kind] = clearance > needed
            if reviews:
                changed |= (wanted[kind] & ~soft).sum() > settings.worthwhile * wanted[kind].sum()
        if changed:
            self._soft = wanted
        return changed

    def _has_closed(self, strips: list[Variables]) -> bool:
        """Say whether any soft point is about to take force again."""
        for kind, soft in self._soft.items():
            clearance = self._clearance(kind, strips) if soft.any() else None
            if clearance is not None and clearance[soft].min() < self._settings.clearance:
                return True
        return False

    def _clearance(self, kind: ElementKind, strips: list[Variables]) -> Floats | None:
        """Give the least of all the strips at each point, if that kind can have a gap."""
        group = self._section.groups[kind]
        found = [own for strip in strips if (own := group.clearance(strip[kind])) is not None]
        return reduce(np.minimum, found) if found else None


def shared_matrices(sections: list[Section], variables: list[Variables]) -> list[IterationMatrix]:
    """Give each strip a matrix, which it shares if the section is the same and the gaps alike."""
    settings, keys = sections[0].problem.settings.matrix, []
    for section, own in zip(sections, variables, strict=True):
        clearances = [group.clearance(own[kind]) for kind, group in section.groups.items()]
        gaps = sum(int((c > settings.clearance).sum()) for c in clearances if c is not None)
        keys.append((section, gaps // settings.alike))
    shared = {key: IterationMatrix(key[0]) for key in set(keys)}
    return [shared[key] for key in keys]
