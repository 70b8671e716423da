"""Multifrontal elimination: factorise a symmetric matrix as L S Lᵀ.

S holds the sign of each pivot, which is negative for a pore pressure. There is no pivoting.
"""

import numpy as np
from numpy.typing import NDArray

from materials.arrays import Floats, Ints, Reals, kernel
from materials.simd import load, store

_NOTHING = 1e-18  # of an entry of L. Smaller ones lead to denormal numbers, which are slow


@kernel
def eliminate(
    tree: tuple[Ints, Ints, Ints, NDArray[np.uint32]],
    elements: tuple[Ints, Ints, Ints],
    values: Floats,
    shift: float,
    signs: Floats,
    entries: Reals,
) -> float:
    """Fill `entries` with the panels of L, and give the least pivot as a share of its diagonal.

    That is zero if a pivot has the wrong sign. The diagonal is first raised by the share `shift`. A
    front holds the upper triangle, by rows, which are padded to whole vectors of eight.
    """
    element_of, pivots, starts, rows = tree
    element_starts, element_rows, value_starts = elements
    place, local = np.zeros(len(signs) + 1, np.uint32), np.zeros(len(signs), np.uint32)
    diagonal, triangle = np.zeros(len(signs)), np.zeros((6, 6))
    waiting = [(0, np.zeros((0, 0)))]
    least, done, stored = 1.0, 0, 0
    for front in range(len(pivots)):
        own = rows[starts[front] : starts[front + 1]]
        size = len(own)
        matrix = np.zeros((size, (size + 7) // 8 * 8))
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
            stored += _store_panel(matrix, first, entries[stored:], triangle)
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
        target, source, columns = matrix[places[i]], child[i, i : len(child)], places[i:]
        for j in range(len(source)):
            target[columns[j]] += source[j]


@kernel
def _eliminate_within_panel(matrix: Floats, first: int, k: int, sign: float) -> None:
    """Row `first + k` becomes a column of L. What lies left of the diagonal is never read."""
    row, width = first + k, matrix.shape[1]
    scale = sign / np.sqrt(sign * matrix[row, row])
    for i in range(first // 8 * 8, width, 8):
        store(matrix, row * width + i, load(matrix, row * width + i, 8) * scale)
    for later in range(row + 1, first + 6):
        share = sign * matrix[row, later]
        for i in range(first // 8 * 8, width, 8):
            at = later * width + i
            store(matrix, at, load(matrix, at, 8) - share * load(matrix, row * width + i, 8))


@kernel
def _update_rest(matrix: Floats, first: int, signs: Floats) -> None:
    width, panel = matrix.shape[1], matrix[first:]
    for j in range(first + 6, len(matrix)):
        a, b, c = signs[0] * panel[0, j], signs[1] * panel[1, j], signs[2] * panel[2, j]
        d, e, f = signs[3] * panel[3, j], signs[4] * panel[4, j], signs[5] * panel[5, j]
        for i in range(j // 8 * 8, width, 8):
            rest = load(matrix, j * width + i, 8) - a * load(panel, i, 8)
            rest = rest - b * load(panel, width + i, 8) - c * load(panel, 2 * width + i, 8)
            rest = rest - d * load(panel, 3 * width + i, 8) - e * load(panel, 4 * width + i, 8)
            store(matrix, j * width + i, rest - f * load(panel, 5 * width + i, 8))


@kernel
def _store_panel(matrix: Floats, first: int, entries: Reals, triangle: Floats) -> int:
    """As [I; −L₂₁] L₁₁⁻¹, so that a solve only multiplies. Gives the number of entries."""
    width, panel, top = matrix.shape[1], matrix[first:], first // 8 * 8
    for k in range(6):
        for j in range(k, 6):
            triangle[k, j] = panel[k, first + j]
        for i in range(top, first + 6):
            panel[k, i] = -1.0 if i == first + k else 0.0
    for k in range(5, -1, -1):
        scale = -1 / triangle[k, k]
        for i in range(top, width, 8):
            column = load(panel, k * width + i, 8)
            for j in range(k + 1, 6):
                column = column + triangle[k, j] * load(panel, j * width + i, 8)
            column = column * scale
            store(panel, k * width + i, column)
            store(entries, 6 * (i - top) + 8 * k, column - max(min(column, _NOTHING), -_NOTHING))
    return 6 * (width - top)
