"""Everything that one phase hands to the next."""

from dataclasses import dataclass

import numpy as np

from fem.dofs.layout import Slots
from fem.elements.grout import grout_bodies
from fem.problem import Problem, Stage
from materials.arrays import Floats
from materials.soils import base as soil
from materials.structural import interface, plate_section, spring


@dataclass(frozen=True, eq=False)
class State:
    """Its arrays are never changed, so phases can branch from it."""

    stage: Stage
    displacement: Floats  # by slot
    histories: dict[str, Floats]  # by kind of part, for all its elements; zero where inactive
    imbalance: Floats  # by slot: external less internal force, which ties and supports carry

    @classmethod
    def unstressed(cls, problem: Problem, stage: Stage) -> "State":
        order, slots = problem.mesh.order, Slots(problem).count
        plates = sum(len(plate.path) for plate in problem.plates.values())
        grout = sum(len(body.path) for body in grout_bodies(problem).values())
        shapes = {
            "soil": (*problem.triangles.weights.shape, soil.COLUMNS),
            "plates": (plates, order, plate_section.COLUMNS),
            "interfaces": (2 * plates, order + 1, interface.COLUMNS),
            "supports": (len(problem.supports), 1, spring.COLUMNS),
            "grout": (grout, 2 * (order + 1), spring.COLUMNS),
        }
        histories = {kind: np.zeros(shape) for kind, shape in shapes.items()}
        return cls(stage, np.zeros(slots), histories, np.zeros(slots))
