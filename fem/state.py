"""The state of a section at the end of a phase, from which later phases start."""

from dataclasses import dataclass

import numpy as np

from fem.dofs.layout import DofLayout
from fem.elements.base import Variables
from fem.elements.kinds import KINDS
from fem.problem import Problem, Stage
from materials.arrays import Floats


@dataclass(frozen=True, eq=False)
class State:
    """Displacements and state variables. The arrays are never changed, so phases can branch."""

    stage: Stage
    displacement: Floats  # by DOF
    variables: Variables  # of all elements; zero where they are not active
    out_of_balance: Floats  # by DOF: external less internal force, which ties and constraints carry

    @classmethod
    def unstressed(cls, problem: Problem, stage: Stage) -> "State":
        """Make a state with no stress and no displacement."""
        variables = {kind: np.zeros(kind.shape(problem)) for kind in KINDS}
        count = DofLayout(problem).count
        return cls(stage, np.zeros(count), variables, np.zeros(count))
