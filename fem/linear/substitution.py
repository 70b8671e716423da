"""Forward and back substitution, which is the greatest part of an iteration.

A panel is six columns of a front. It is stored in blocks of eight rows, counted from the front's
first row, so that a solve reads all the entries in order, as whole vectors.
"""

import numpy as np
from numpy.typing import NDArray

from fem.linear.fronts import PANEL, Fronts
from materials.arrays import Floats, Ints, Reals, kernel
from materials.simd import load, prefetch, store, total, zeros_like

_Tree = tuple[Ints, Ints, NDArray[np.uint32]]  # unsigned, so that numba need not check for a sign
_AHEAD = 1024  # entries


def entry_count(fronts: Fronts) -> int:
    """Count the entries that the panels of these fronts need."""
    panels = fronts.pivots // PANEL
    front = np.repeat(np.arange(len(panels)), panels)
    before = np.arange(len(front)) - (np.cumsum(panels) - panels)[front]
    blocks = (np.diff(fronts.starts)[front] + 7) // 8 - PANEL * before // 8
    return int(8 * PANEL * blocks.sum())


class PanelFactorisation:
    """The factors L and S, stored for fast solves."""

    def __init__(self, fronts: Fronts, entries: Reals, signs: Floats) -> None:
        self._tree = fronts.pivots, fronts.starts, fronts.rows
        self._numbers = fronts.numbers.astype(np.uint32)
        self._entries, self._signs = entries, signs.astype(entries.dtype)

    def solve(self, force: Floats, scale: float = 1.0) -> Floats:
        """Give `scale` times the solution. Unknowns past the end of `force` have none, and are
        omitted.
        """
        return _solve(self._tree, self._entries, self._signs, self._numbers, force, scale)


@kernel
def _solve(
    tree: _Tree,
    entries: Reals,
    signs: Reals,
    numbers: NDArray[np.uint32],
    force: Floats,
    scale: float,
) -> Floats:
    x, work = np.zeros(len(signs), entries.dtype), np.zeros(len(signs) + 8, entries.dtype)
    for i in range(len(force)):
        x[numbers[i]] = force[i]
    _forward(tree, entries, signs, x, work)
    _backward(tree, entries, x, work)
    solution = np.empty(len(force))
    for i in range(len(force)):
        solution[i] = scale * x[numbers[i]]
    return solution


@kernel
def _forward(tree: _Tree, entries: Reals, signs: Reals, x: Reals, work: Reals) -> None:
    """`work` holds what the panels so far add to each row of the front."""
    pivots, starts, rows = tree
    at, done, zero = 0, 0, zeros_like(load(work, 0, 8))
    for front in range(len(pivots)):
        if pivots[front] == 0:
            continue
        start, size = starts[front], starts[front + 1] - starts[front]
        for first in range(0, pivots[front], 6):
            own = x[done:]
            if first:
                for k in range(6):
                    own[k] += work[first + k]
                    work[first + k] = 0
            a, b, c, d, e, f = own[0], own[1], own[2], own[3], own[4], own[5]
            for i in range(first // 8 * 8, size, 8):
                for line in range(0, 48, 16):
                    prefetch(entries, at + line + _AHEAD)
                w = load(work, i, 8) if first else zero
                w = w + load(entries, at, 8) * a + load(entries, at + 8, 8) * b
                w = w + load(entries, at + 16, 8) * c + load(entries, at + 24, 8) * d
                store(work, i, w + load(entries, at + 32, 8) * e + load(entries, at + 40, 8) * f)
                at += 48
            for k in range(6):
                own[k] = work[first + k] * signs[done + k]
            done += 6
        for i in range(np.uint64(pivots[front]), np.uint64(size)):
            x[rows[np.uint64(start) + i]] += work[i]


@kernel
def _backward(tree: _Tree, entries: Reals, x: Reals, work: Reals) -> None:
    """`work` holds the front's rows of x."""
    pivots, starts, rows = tree
    at, done, zero = len(entries), len(x), zeros_like(load(work, 0, 8))
    for front in range(len(pivots) - 1, -1, -1):
        if pivots[front] == 0:
            continue
        start, size = starts[front], starts[front + 1] - starts[front]
        for i in range(np.uint64(size)):
            work[i] = x[rows[np.uint64(start) + i]]
        for first in range(pivots[front] - 6, -1, -6):
            a = b = c = d = e = f = zero
            for i in range((size - 1) // 8 * 8, first // 8 * 8 - 8, -8):
                at -= 48
                for line in range(0, 48, 16):
                    prefetch(entries, at + line - _AHEAD)
                w = load(work, i, 8)
                a, b = a + load(entries, at, 8) * w, b + load(entries, at + 8, 8) * w
                c, d = c + load(entries, at + 16, 8) * w, d + load(entries, at + 24, 8) * w
                e, f = e + load(entries, at + 32, 8) * w, f + load(entries, at + 40, 8) * w
            done -= 6
            found = total(a), total(b), total(c), total(d), total(e), total(f)
            for k in range(6):
                x[done + k] = work[first + k] = found[k]
