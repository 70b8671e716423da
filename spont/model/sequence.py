"""The phases in the order in which they are calculated, and what acts in each."""

from typing import NamedTuple

from spont.model.base.errors import key_of
from spont.model.definition import ModelDefinition
from spont.model.phases import INITIAL, Phase
from spont.model.waling import WALING


class Step(NamedTuple):
    key: str  # of the table that it comes from
    phase: Phase
    parent: str

    def changes(self, section: str | None) -> bool:
        return self.phase.sections is None or section in self.phase.sections


def steps(model: ModelDefinition) -> list[Step]:
    """A phase with `each` is written out for every entry, followed by its `then` phases."""
    found: list[Step] = []

    def add(key: str, phase: Phase) -> None:
        found.append(Step(key, phase, phase.after or (found[-1].phase.name if found else INITIAL)))

    for index, phase in enumerate(model.phases):
        key = key_of("phases", index)
        if not phase.each:
            add(key, phase)
        cycle = {key: phase} | {f"{key}.{key_of('then', i)}": p for i, p in enumerate(phase.then)}
        for turn, sections in enumerate(phase.each):
            for own_key, repeated in cycle.items():
                changes = {
                    "name": f"{repeated.name} {'+'.join(sections)}",
                    "sections": sections,
                    "after": None if turn else repeated.after,
                    "reset_displacements": repeated.reset_displacements and not turn,
                }
                add(own_key, repeated.model_copy(update=changes))
    return found


def phase_names(model: ModelDefinition) -> list[str]:
    return [INITIAL, *(step.phase.name for step in steps(model))]


def section_names(model: ModelDefinition) -> list[str | None]:
    """A model without a waling is one section, with no name."""
    return [None] if model.waling is None else [section.name for section in model.waling.sections]


def members_by_phase(model: ModelDefinition, section: str | None) -> dict[str, frozenset[str]]:
    """All that acts in a section, other than its soil. The waling is fitted in all at once."""
    members = {INITIAL: frozenset[str]()}
    for step in steps(model):
        added, removed = {*step.phase.activate, *step.phase.prestress}, {*step.phase.deactivate}
        if not step.changes(section):
            added, removed = added & {WALING}, removed & {WALING}
        members[step.phase.name] = (members[step.parent] | added).difference(removed, model.regions)
    return members
