"""What the engine asks of a linear solver, and the multifrontal solver that provides it."""

from typing import Protocol

import numpy as np

from fem.linear.elimination import eliminate
from fem.linear.fronts import Fronts
from fem.linear.substitution import PanelFactorisation, entry_count
from fem.settings import MatrixSettings
from materials.arrays import Floats, Ints


class Factorisation(Protocol):
    """A factorised matrix K."""

    def solve(self, force: Floats, scale: float = 1.0) -> Floats:
        """Give scale × K⁻¹ force. Unknowns past the end of `force` have none, and are omitted."""


class MultifrontalSolver:
    """Factorises symmetric matrices that all have the same elements.

    There are `count` unknowns. Each array of `equations` is (elements, unknowns), and has `count`
    where a DOF is fixed.

    >>> spring = np.array([[[1.0, -1.0], [-1.0, 1.0]]])  # two in series, from a fixed point
    >>> solver = MultifrontalSolver(2, [np.array([[2, 0], [0, 1]])], MatrixSettings())
    >>> solver.factorise([np.vstack([10 * spring, 5 * spring])]).solve(np.array([0, 1.0])).round(5)
    array([0.1, 0.3])
    """

    def __init__(self, count: int, equations: list[Ints], settings: MatrixSettings) -> None:
        self._fronts, self._settings = Fronts(count, equations), settings
        self._entry_count = entry_count(self._fronts)
        self._doubled = False  # whether the last matrix needed double precision

    def factorise(
        self, blocks: list[Floats], negative: slice = slice(0), exact: bool = False
    ) -> Factorisation:
        """Factorise the sum of the element matrices, which are in the order of `equations`.

        The matrix is negative definite in the `negative` unknowns, and positive in the others.
        Unless `exact` is set the factors may be rounded, which an iteration corrects.
        """
        fronts, signs = self._fronts, np.ones(self._fronts.count)
        signs[fronts.numbers[negative]] = -1
        tree = fronts.elements, fronts.pivots, fronts.starts, fronts.rows
        elements = fronts.element_starts, fronts.element_rows, fronts.value_starts
        values, resolved = fronts.values(blocks), self._settings.single_precision
        for shift in self._settings.shifts:
            for precision in [np.float64] if exact or self._doubled else [np.float32, np.float64]:
                entries = np.empty(self._entry_count, precision)
                if not (least := eliminate(tree, elements, values, shift, signs, entries)) > 0:
                    break
                if least > resolved or precision is np.float64:
                    self._doubled = least <= resolved
                    return PanelFactorisation(fronts, entries, signs)
        raise ArithmeticError("the stiffness matrix is singular")
