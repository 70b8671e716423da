"""Forward and back substitution, which is the greatest part of an iteration.

Each panel is six columns, of a length that is rounded up to a multiple of eight.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic
from numpy.typing import NDArray

from fem.linear.fronts import PANEL, Fronts
from materials.arrays import Floats, Ints, brief_kernel, kernel

_Reals = NDArray[np.floating[Any]]
_Tree = tuple[Ints, Ints, NDArray[np.uint32]]  # unsigned, so that numba need not check for a sign
_AHEAD = 1024  # entries


def entry_count(fronts: Fronts) -> int:
    """Count the entries that the panels of these fronts need."""
    panels = fronts.pivots // PANEL
    front = np.repeat(np.arange(len(panels)), panels)
    before = np.arange(len(front)) - (np.cumsum(panels) - panels)[front]
    return int(PANEL * ((np.diff(fronts.starts)[front] - PANEL * before + 7) // 8 * 8).sum())


class PanelFactorisation:
    """The factors L and S, stored for fast solves."""

    def __init__(self, fronts: Fronts, entries: _Reals, signs: Floats) -> None:
        self._tree = fronts.pivots, fronts.starts, fronts.rows
        self._numbers = fronts.numbers.astype(np.uint32)
        self._entries, self._signs = entries, signs.astype(entries.dtype)

    def solve(self, force: Floats, scale: float = 1.0) -> Floats:
        """Give `scale` times the solution. Unknowns past the end of `force` have none, and are
        omitted.
        """
        x = np.zeros(len(self._signs), self._entries.dtype)
        _reorder(force, self._numbers, x)
        _substitute(self._tree, self._entries, self._signs, x)
        return _restore(x, self._numbers, scale, len(force))


@brief_kernel
def _reorder(force: Floats, numbers: NDArray[np.uint32], x: _Reals) -> None:
    for i in range(len(force)):
        x[numbers[i]] = force[i]


@brief_kernel
def _restore(x: _Reals, numbers: NDArray[np.uint32], scale: float, count: int) -> Floats:
    solution = np.empty(count)
    for i in range(count):
        solution[i] = scale * x[numbers[i]]
    return solution


@intrinsic  # type: ignore[untyped-decorator]
def _prefetch(_: Any, array: Any, index: Any) -> Any:
    """Start to bring an entry into the cache. It is harmless if there is no such entry.

    The processor cannot foresee a panel's six short columns, and would wait for each in turn.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        address = builder.bitcast(builder.gep(data, [arguments[1]]), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [address.type, *[cgutils.int32_t] * 3])
        function = builder.module.declare_intrinsic("llvm.prefetch", [address.type], kind)
        builder.call(function, [address, *map(cgutils.int32_t, (0, 3, 1))])  # to read, soon, data

    return types.void(array, index), generate


@kernel
def _substitute(tree: _Tree, entries: _Reals, signs: _Reals, x: _Reals) -> None:
    pivots, starts, rows = tree
    work, zero = np.zeros(len(x) + 8, x.dtype), x[0] - x[0]
    stored, done, line = 0, 0, 64 // entries.itemsize
    for front in range(len(pivots)):
        if pivots[front] == 0:
            continue
        own = rows[starts[front] : starts[front + 1]]
        for i in range(len(own)):
            work[i] = 0
        for first in range(0, pivots[front], 6):
            n, w, known = (len(own) - first + 7) // 8 * 8, work[first:], x[done:]
            a, b, c = w[0] + known[0], w[1] + known[1], w[2] + known[2]
            d, e, f = w[3] + known[3], w[4] + known[4], w[5] + known[5]
            w[0] = w[1] = w[2] = w[3] = w[4] = w[5] = 0
            for i in range(stored, stored + 6 * n, line):
                _prefetch(entries, i + _AHEAD)
            A, B, C = entries[stored:], entries[stored + n :], entries[stored + 2 * n :]
            D, E, F = (
                entries[stored + 3 * n :],
                entries[stored + 4 * n :],
                entries[stored + 5 * n :],
            )
            for i in range(n):
                w[i] += A[i] * a + B[i] * b + C[i] * c + D[i] * d + E[i] * e + F[i] * f
            for i in range(6):
                known[i] = w[i] * signs[done + i]
            stored, done = stored + 6 * n, done + 6
        rest, w = own[pivots[front] :], work[pivots[front] :]
        for i in range(len(rest)):
            x[rest[i]] += w[i]
    for front in range(len(pivots) - 1, -1, -1):
        if pivots[front] == 0:
            continue
        own = rows[starts[front] : starts[front + 1]]
        for i in range(len(own)):
            work[i] = x[own[i]]
        for first in range(pivots[front] - 6, -1, -6):
            n, w = (len(own) - first + 7) // 8 * 8, work[first:]
            stored, done = stored - 6 * n, done - 6
            A, B, C = entries[stored:], entries[stored + n :], entries[stored + 2 * n :]
            D, E, F = (
                entries[stored + 3 * n :],
                entries[stored + 4 * n :],
                entries[stored + 5 * n :],
            )
            a = b = c = d = e = f = zero
            for i in range(stored + 6 * n, stored, -line):
                _prefetch(entries, i - _AHEAD)
            for i in range(n):
                a, b, c = a + A[i] * w[i], b + B[i] * w[i], c + C[i] * w[i]
                d, e, f = d + D[i] * w[i], e + E[i] * w[i], f + F[i] * w[i]
            known = x[done:]
            w[0], w[1], w[2], w[3], w[4], w[5] = a, b, c, d, e, f
            known[0], known[1], known[2], known[3], known[4], known[5] = a, b, c, d, e, f
