"""The order of elimination: join neighbouring patches of elements, the smallest result first.

An unknown is eliminated in the first front that holds all of its elements.
"""

import numpy as np

from materials.arrays import Floats, Ints, kernel

_Lists = tuple[Ints, Ints, Ints]

PANEL = 6  # the unknowns within a 15-node triangle, or within one of its sides


class Fronts:
    """The elimination tree. A front comes after its two children, and a leaf is an element.

    Unknowns are numbered again in the order of elimination. A front's rows rise, with the pivots
    first.
    """

    def __init__(self, count: int, equations: list[Ints]) -> None:
        """Each (elements, unknowns) array of `equations` has `count` where a DOF is fixed."""
        self._spare = -count % PANEL  # unknowns that only fill the last panel
        self.count = count + self._spare
        blocks = [np.where(block < count, block, self.count) for block in equations]
        blocks.append(np.arange(count, self.count)[None])
        widths = np.concatenate([np.full(len(block), block.shape[1]) for block in blocks])
        flat = np.concatenate([block.ravel() for block in blocks])
        self.element_starts: Ints = _starts(widths)
        self.value_starts: Ints = _starts(widths**2)

        parents, pivots, starts, rows = _tree(widths, flat, self.count)
        order = _children_first(parents)
        self.elements: Ints = np.where(order < len(widths), order, -1)
        self.pivots: Ints = pivots[order]
        sizes = np.diff(starts)[order]
        self.starts: Ints = _starts(sizes)
        front = np.repeat(np.arange(len(order)), sizes)
        within = np.arange(len(front)) - self.starts[front]
        rows = rows[starts[order][front] + within]
        self.order: Ints = rows[within < self.pivots[front]]  # the old number of each unknown
        if len(self.order) < self.count:
            raise ValueError("an unknown belongs to no element")
        self.numbers: Ints = np.full(self.count + 1, self.count)  # and the new one
        self.numbers[self.order] = np.arange(self.count)
        self.rows = (np.sort(front << 32 | self.numbers[rows]) & 0xFFFFFFFF).astype(np.uint32)
        self.element_rows: Ints = self.numbers[flat]

    def values(self, blocks: list[Floats]) -> Floats:
        """Put all the element matrices in one array, as the elimination reads them."""
        return np.concatenate([block.ravel() for block in [*blocks, np.eye(self._spare)]])


def _starts(sizes: Ints) -> Ints:
    return np.concatenate([[0], np.cumsum(sizes)]).astype(np.int64)


def _tree(widths: Ints, unknowns: Ints, count: int) -> tuple[Ints, Ints, Ints, Ints]:
    """For each patch: its parent, its number of pivots, and its rows with the pivots first."""
    elements = len(widths)
    # Nodes that are tied stand twice in an element.
    pairs = np.sort((unknowns << 32 | np.repeat(np.arange(elements), widths))[unknowns < count])
    pairs = pairs[np.diff(pairs, prepend=-1) != 0]
    unknown, element = pairs >> 32, pairs & 0xFFFFFFFF
    held_by = np.bincount(unknown, minlength=count)
    shared = held_by[unknown] > 1
    own_rows = np.sort((2 * element + shared) << 32 | unknown) & 0xFFFFFFFF
    for room in 8, 64, 512:
        parents, (pivots, starts) = np.full(2 * elements - 1, -1), np.zeros((2, 2 * elements), int)
        pivots[:elements] = np.bincount(element[~shared], minlength=elements) // PANEL * PANEL
        starts[: elements + 1] = _starts(np.bincount(element, minlength=elements))
        rows = np.empty(room * len(pairs), np.int64)
        rows[: len(pairs)] = own_rows
        if _join(
            parents, (pivots, starts, rows), (_starts(held_by), held_by.copy(), element.copy())
        ):
            return parents, pivots, starts, rows
    raise MemoryError


@kernel
def _join(parents: Ints, patches: _Lists, holding: _Lists) -> bool:
    """Add a patch for each join. False if there is no room for their rows.

    `holding` has, for each unknown, the start and the length of its list of patches.
    """
    _, starts, rows = patches
    costs, scratch = np.zeros(len(parents), np.int64), np.zeros((2, len(parents)), np.int64)
    new, limit = (len(parents) + 1) // 2, 0
    alone = -1  # a patch with no neighbour, which waits for another such
    while new < len(parents):
        limit += 1 + limit // 10
        for a in range(len(parents)):
            if a >= new or parents[a] >= 0 or costs[a] > limit or a == alone:
                continue
            b, costs[a] = _best_neighbour(a, patches, holding, scratch)
            if b < 0:
                b, alone = alone, (a if alone < 0 else -1)
            if b >= 0 and costs[a] <= limit:
                if starts[new] + starts[a + 1] - starts[a] + starts[b + 1] - starts[b] > len(rows):
                    return False
                parents[a] = parents[b] = new
                _unite(a, b, new, patches, holding)
                new += 1
    return True


@kernel
def _best_neighbour(a: int, patches: _Lists, holding: _Lists, scratch: Ints) -> tuple[int, int]:
    """The one that leaves the fewest unknowns on their common outline, and that number."""
    (pivots, starts, rows), (firsts, counts, holders) = patches, holding
    neighbours, best, least = 0, -1, 0
    for row in range(starts[a] + pivots[a], starts[a + 1]):
        for i in range(firsts[rows[row]], firsts[rows[row]] + counts[rows[row]]):
            if holders[i] != a:
                scratch[0, neighbours] = holders[i]
                neighbours += scratch[1, holders[i]] == 0
                scratch[1, holders[i]] += 1 + (counts[rows[row]] == 2)
    for i in range(neighbours):
        b = scratch[0, i]
        cost = starts[a + 1] - starts[a] - pivots[a] + starts[b + 1] - starts[b] - pivots[b]
        if best < 0 or cost - scratch[1, b] < least:
            best, least = b, cost - scratch[1, b]
        scratch[1, b] = 0
    return best, least


@kernel
def _unite(a: int, b: int, new: int, patches: _Lists, holding: _Lists) -> None:
    (pivots, starts, rows), (firsts, counts, holders) = patches, holding
    ready = end = starts[new]
    for child in (a, b):
        for row in range(starts[child] + pivots[child], starts[child + 1]):
            unknown = rows[row]
            first = kept = firsts[unknown]
            if holders[first + counts[unknown] - 1] == new:
                continue
            for i in range(first, first + counts[unknown]):
                holders[kept] = holders[i]
                kept += holders[i] != a and holders[i] != b
            holders[kept], counts[unknown], rows[end] = new, kept + 1 - first, unknown
            if kept == first:
                rows[end], rows[ready] = rows[ready], unknown
                ready += 1
            end += 1
    starts[new + 1], pivots[new] = end, (ready - starts[new]) // PANEL * PANEL


@kernel
def _children_first(parents: Ints) -> Ints:
    """With each subtree in one piece, which keeps its work in the cache."""
    sizes, free = np.full(len(parents), 1), np.full(len(parents), 0)
    order = np.full(len(parents), len(parents) - 1)
    for patch in range(len(parents) - 1):
        sizes[parents[patch]] += sizes[patch]
    for patch in range(len(parents) - 2, -1, -1):
        free[patch] = free[parents[patch]]
        free[parents[patch]] += sizes[patch]
        order[free[patch] + sizes[patch] - 1] = patch
    return order
