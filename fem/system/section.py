"""One section in one stage: its parts, joined through its unknowns."""

from functools import cached_property

import numpy as np

from fem.dofs.dof_map import Freedom
from fem.dofs.layout import Slots
from fem.dofs.scatter import Places
from fem.elements.base import Part
from fem.elements.grout import grout
from fem.elements.interfaces import Contacts, interfaces
from fem.elements.plates import plates
from fem.elements.soil import Soil
from fem.elements.supports import supports
from fem.linear.elimination import factorise
from fem.linear.fronts import Fronts
from fem.linear.substitution import Factor
from fem.problem import Problem, Stage
from fem.state import State
from fem.system.loads import external_force
from materials.arrays import Floats, Ints
from materials.soils import base as soil
from materials.strength import Reduction
from materials.structural import interface

PartHistories = dict[str, Floats]  # by kind of part, for its active elements


class System:
    """Displacements and forces are by slot unless a name says otherwise."""

    def __init__(self, problem: Problem, stage: Stage) -> None:
        self.problem, self.stage = problem, stage
        self.slots = slots = Slots(problem)
        self.freedom = Freedom(problem, stage, slots)
        joints = self.freedom.joints
        self.soil = Soil(problem, stage)
        self._contacts = contacts = Contacts(problem, stage) if problem.plates else None
        parts: dict[str, Part | None] = {
            "soil": self.soil,
            "plates": plates(problem, stage, slots),
            "interfaces": interfaces(problem, stage, slots, contacts) if contacts else None,
            "supports": supports(problem, stage, slots, joints),
            "grout": grout(problem, stage, slots, joints),
        }
        self.parts = {kind: part for kind, part in parts.items() if part is not None}
        self.external = external_force(problem, stage, slots, joints)
        self._dofs = {kind: Places(part.dofs) for kind, part in self.parts.items()}

    def respond(
        self, old: PartHistories, step: Floats, reduction: Reduction, internal: Floats, width: float
    ) -> PartHistories:
        """The histories after a step. The force on that width of wall is added to `internal`."""
        new: PartHistories = {}
        for kind, part in self.parts.items():
            history = old[kind]
            if kind == "interfaces" and self.soil.water is not None:
                history = self._with_pore_pressure(history, new["soil"])
            force, new[kind] = part.respond(history, self._dofs[kind].pick(step), reduction)
            self._dofs[kind].add(force, internal, width)
        return new

    def swelling(self, pressure: Floats) -> Floats:
        force = self.soil.triangles.force(np.zeros((*pressure.shape, 4)), -pressure)
        return self._dofs["soil"].add(force, np.zeros(self.slots.count))

    def _with_pore_pressure(self, contact: Floats, in_soil: Floats) -> Floats:
        assert self._contacts is not None
        contact, beside = contact.copy(), in_soil[self._beside_contacts, :, soil.EXCESS_PRESSURE]
        contact[..., interface.EXCESS_PRESSURE] = self._contacts.from_soil(beside)
        return contact

    @cached_property
    def _beside_contacts(self) -> Ints:
        assert self._contacts is not None
        order = np.argsort(self.soil.rows)
        return order[np.searchsorted(self.soil.rows, self._contacts.elements, sorter=order)]

    @property
    def equations(self) -> list[Ints]:
        return [self.freedom.equation[part.dofs] for part in self.parts.values()]

    @cached_property
    def fronts(self) -> Fronts:
        return Fronts(self.freedom.count, self.equations)

    def factor_of(self, blocks: list[Floats]) -> Factor:
        """From each part's element matrices."""
        return factorise(self.fronts, blocks)

    def movement(self, already_acting: frozenset[str]) -> Floats:
        """What the prescribed displacements that are new in this stage impose."""
        movement = np.zeros(self.slots.count)
        for name, leaders in self.freedom.prescribed.items():
            values = self.problem.displacements[name].movement
            for slots, value in zip(leaders, values, strict=True):
                movement[slots] = 0.0 if name in already_acting else value or 0.0
        return movement[self.freedom.leader]

    def histories(self, state: State) -> PartHistories:
        return {kind: state.histories[kind][part.rows] for kind, part in self.parts.items()}

    def state(self, displacement: Floats, histories: PartHistories, imbalance: Floats) -> State:
        whole = State.unstressed(self.problem, self.stage).histories
        for kind, part in self.parts.items():
            whole[kind][part.rows] = histories[kind]
        return State(self.stage, displacement * self.freedom.used, whole, imbalance)
