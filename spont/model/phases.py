"""The initial state and the phases of construction."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from spont.model.errors import Fault, key_of
from spont.model.groundwater import PorePressure
from spont.model.values import (
    FIRST,
    SECOND,
    Coordinate,
    Flag,
    Level,
    Name,
    NonNegative,
    Number,
    Profile,
    Span,
    Table,
    by_form,
    is_list,
)

INITIAL = "initial"


class Excavation(Table):
    x: Span | None = None
    level: Coordinate | None = None
    surface: Profile | None = None

    @property
    def floor(self) -> list[tuple[float, float]]:
        if self.x is not None and self.level is not None:
            return [(x, self.level) for x in self.x]
        return self.surface or []

    def _faults(self) -> Iterator[Fault]:
        for key in "x", "level":
            if self.surface is None and getattr(self, key) is None:
                yield Fault(key, "is missing; give x and level, or surface")
            elif self.surface is not None and getattr(self, key) is not None:
                yield Fault(key, "must be left out, as `surface` gives the dig")


class Safety(Table):
    flow: Literal["non-associated", "davis", "associated"] = "non-associated"
    target: Annotated[Number, Field(ge=1, le=20)] | None = None


SafetyChoice = Annotated[
    Annotated[Safety, FIRST] | Annotated[Flag, SECOND],
    by_form(lambda value: isinstance(value, dict | Safety)),
]
Names = Annotated[list[Name], BeforeValidator(lambda one: [one] if isinstance(one, str) else one)]


def _as_list(value: Any) -> Any:
    return value if is_list(value) else [value]


class Ultimate(Table):
    """The hand-over of load from an open bay to its neighbours, at a factor of safety."""

    target: Annotated[Number, Field(ge=1, le=20)]
    section: Name | None = None
    gaps: Annotated[list[NonNegative], Field(min_length=2, max_length=2)] = Field(
        default_factory=lambda: [0.0, 0.0]
    )


class Initial(Table):
    method: Literal["k0", "gravity"] | None = None
    seepage: Flag = False
    safety: SafetyChoice = False


class Phase(Table):
    """Lists only what changes."""

    name: Name
    after: Name | None = None
    activate: Names = Field(default_factory=list)
    deactivate: Names = Field(default_factory=list)
    excavate: Annotated[list[Excavation], BeforeValidator(_as_list)] = Field(default_factory=list)
    prestress: dict[Name, Number] = Field(default_factory=dict)
    materials: dict[Name, Name] = Field(default_factory=dict)
    water: Level | None = None
    pore_pressure: dict[Name, PorePressure] = Field(default_factory=dict)
    seepage: Flag | None = None
    days: Annotated[NonNegative, Field(le=1e12)] = 0.0
    gradual: Flag = False
    reset_displacements: Flag = False
    safety: SafetyChoice = False
    limit_load: Names = Field(default_factory=list)
    sections: Annotated[Names, Field(min_length=1)] | None = None
    each: list[Annotated[Names, Field(min_length=1)]] = Field(default_factory=list)
    then: Annotated[list["Phase"], BeforeValidator(_as_list)] = Field(default_factory=list)
    ultimate: Ultimate | None = None

    def _faults(self) -> Iterator[Fault]:
        for name in self.deactivate:
            if name in self.activate or name in self.prestress:
                yield Fault("deactivate", f"'{name}' is also activated in this phase")
        if self.gradual and not self.days:
            yield Fault("gradual", "needs `days`, the time to spread the change over")
        if self.each and self.sections is not None:
            yield Fault("sections", "must be left out, as `each` gives the sections")
        if self.then and not self.each:
            yield Fault("then", "needs `each`, the sections to repeat it for")
        for index, phase in enumerate(self.then):
            for key in "after", "sections", "each":
                if getattr(phase, key):
                    yield Fault(key_of("then", index, key), "must be left out within a sequence")


def bay_of(phase: Phase) -> str | None:
    """The section whose ultimate state is asked for: the one named, or the one that changes."""
    changing = phase.sections[0] if phase.sections and len(phase.sections) == 1 else None
    return None if phase.ultimate is None else phase.ultimate.section or changing
