"""Multifrontal elimination: factorise a symmetric matrix as L S Lᵀ.

S holds the sign of each pivot, which is negative for a pore pressure. There is no pivoting.
"""

import numpy as np
from numpy.typing import NDArray

from materials.arrays import Floats, Ints, kernel


@kernel
def eliminate(
    tree: tuple[Ints, Ints, Ints, NDArray[np.uint32]],
    elements: tuple[Ints, Ints, Ints],
    values: Floats,
    shift: float,
    signs: Floats,
    entries: Floats,
) -> float:
    """Fill `entries` with the panels of L, and give the least pivot as a share of its diagonal.

    That is zero if a pivot has the wrong sign. The diagonal is first raised by the share `shift`. A
    front holds the upper triangle, by rows.
    """
    element_of, pivots, starts, rows = tree
    element_starts, element_rows, value_starts = elements
    place, local = np.zeros(len(signs) + 1, np.uint32), np.zeros(len(signs), np.uint32)
    diagonal = np.zeros(len(signs))
    waiting = [(0, np.zeros((0, 0)))]
    least, done, stored = 1.0, 0, 0
    for front in range(len(pivots)):
        own = rows[starts[front] : starts[front + 1]]
        size = len(own)
        matrix = np.zeros((size, size))
        for i in range(size):
            place[own[i]] = i
        element = element_of[front]
        if element >= 0:
            given = element_rows[element_starts[element] : element_starts[element + 1]]
            _add_element(values[value_starts[element] :], given, shift, place, matrix, diagonal)
        for _ in range(2 if element < 0 else 0):
            child, left = waiting.pop()
            for i in range(pivots[child], len(left)):
                local[i] = place[rows[starts[child] + i]]
            _add_child(left, pivots[child], local, matrix)

        for first in range(0, pivots[front], 6):
            for k in range(6):
                pivot = signs[done + k] * matrix[first + k, first + k]
                if not pivot > 0:
                    return 0.0
                least = min(least, pivot / diagonal[done + k])
                _eliminate_within_panel(matrix, first, k, signs[done + k])
            _update_rest(matrix, first, signs[done:])
            stored += _store_panel(matrix, first, entries[stored:])
            done += 6
        waiting.append((front, matrix))
    return least


@kernel
def _add_element(
    values: Floats,
    rows: Ints,
    shift: float,
    place: NDArray[np.uint32],
    matrix: Floats,
    diagonal: Floats,
) -> None:
    for i in range(len(rows)):
        if rows[i] < len(diagonal):
            target, source = matrix[place[rows[i]]], values[i * len(rows) :]
            for j in range(len(rows)):
                if rows[j] < len(diagonal):
                    target[place[rows[j]]] += source[j]
            target[place[rows[i]]] += shift * source[i]
            diagonal[rows[i]] += abs(source[i])


@kernel
def _add_child(child: Floats, first: int, places: NDArray[np.uint32], matrix: Floats) -> None:
    for i in range(first, len(child)):
        target, source, columns = matrix[places[i]], child[i, i:], places[i:]
        for j in range(len(source)):
            target[columns[j]] += source[j]


@kernel
def _eliminate_within_panel(matrix: Floats, first: int, k: int, sign: float) -> None:
    """Row `first + k` becomes a column of L."""
    column = matrix[first + k, first + k :]
    scale = sign / np.sqrt(sign * column[0])
    for i in range(len(column)):
        column[i] *= scale
    for j in range(1, 6 - k):
        target, source, share = matrix[first + k + j, first + k + j :], column[j:], sign * column[j]
        for i in range(len(target)):
            target[i] -= share * source[i]


@kernel
def _update_rest(matrix: Floats, first: int, signs: Floats) -> None:
    a, b, c = matrix[first], matrix[first + 1], matrix[first + 2]
    d, e, f = matrix[first + 3], matrix[first + 4], matrix[first + 5]
    for j in range(first + 6, len(matrix)):
        sa, sb, sc = signs[0] * a[j], signs[1] * b[j], signs[2] * c[j]
        sd, se, sf = signs[3] * d[j], signs[4] * e[j], signs[5] * f[j]
        target = matrix[j]
        # Starting left of the diagonal, where nothing is read, makes the vectors whole.
        start = max(j - (j - len(matrix)) % 8, 0)
        for i in range(np.uint32(start), np.uint32(len(matrix))):
            target[i] -= sa * a[i] + sb * b[i] + sc * c[i] + sd * d[i] + se * e[i] + sf * f[i]


@kernel
def _store_panel(matrix: Floats, first: int, entries: Floats) -> int:
    """As [I; −L₂₁] L₁₁⁻¹, so that a solve only multiplies. Gives the number of entries."""
    size = len(matrix) - first
    length = (size + 7) // 8 * 8
    for k in range(5, -1, -1):
        column, target = matrix[first + k, first:], entries[k * length :]
        for i in range(6):
            target[i] = i == k
        for i in range(6, size):
            target[i] = -column[i]
        for j in range(k + 1, 6):
            later, share = entries[j * length :], column[j]
            for i in range(size):
                target[i] -= share * later[i]
        for i in range(size):
            # Denormal numbers are slow, and anything this small is nothing.
            target[i] = target[i] / column[k] if abs(target[i]) > 1e-18 * column[k] else 0.0
    return 6 * length
