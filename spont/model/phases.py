"""The initial state and the phases of construction."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from spont.model.base.errors import Fault, key_of
from spont.model.base.marks import ANY_CASE, About, OneOrMore
from spont.model.base.table import Table
from spont.model.base.values import (
    FIRST,
    SECOND,
    Coordinate,
    Flag,
    Level,
    Name,
    NonNegative,
    Number,
    Positive,
    Profile,
    Span,
    VaryingLimit,
    by_form,
)
from spont.model.groundwater import PorePressure

INITIAL = "initial"


class Excavation(Table):
    """A dig, which removes all soil above its floor.

    Attributes:
        x: The span (from, to) that is dug (m).
        level: The level of the floor (m).
        surface: The floor as a polyline, in place of `x` and `level` (m).
    """

    x: Annotated[Span | None, About("from and to", "m")] = None
    level: Annotated[Coordinate | None, About("of the floor", "m")] = None
    surface: Annotated[
        Profile | None, About("the floor as a polyline, in place of `x` and `level`", "m")
    ] = None

    @property
    def floor(self) -> list[tuple[float, float]]:
        """The floor of the dig as points (x, y) from left to right, in m."""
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
    """Settings for a factor of safety by strength reduction (c/φ reduction).

    Attributes:
        flow: The flow rule: "non-associated", "davis" or "associated".
        target: Stop at this factor, and give the structural forces there.
        deep: Also look past slips that are shallow or miss every plate.
        davis: Also find Davis's factor, where ψ < φ matters.
    """

    flow: Annotated[
        Literal["non-associated", "davis", "associated"],
        ANY_CASE,
        About("the flow rule while strength is reduced"),
    ] = "non-associated"
    target: Annotated[
        Annotated[Number, Field(ge=1, le=20)] | None,
        About("stop at this factor, and give the structural forces there"),
    ] = None
    deep: Annotated[
        Flag,
        About("also find [the deep factor](safety.md#the-deep-factor), which ignores local slips"),
    ] = False
    davis: Annotated[
        Flag,
        About("also find Davis's factor where ψ < φ matters, which takes half as long again"),
    ] = True


SafetyChoice = Annotated[
    Annotated[Safety, FIRST] | Annotated[Flag, SECOND],
    by_form(lambda value: isinstance(value, dict | Safety)),
]


class Bounds(Table):
    """Settings for the lower and upper bounds of a factor of safety or a limit load.

    Attributes:
        gap: Refine until the bounds differ by this share of their mean.
        elements: The most triangles to refine to.
    """

    gap: Annotated[
        Number,
        Field(ge=0.001, le=0.5),
        About("refine until the bounds differ by this share of their mean, from 0.001 to 0.5"),
    ] = 0.015
    elements: Annotated[
        int | None,
        Field(strict=True, ge=100, le=200_000),
        About("the most triangles to refine to", default="5000 more than the first mesh has"),
    ] = None


BoundsChoice = Annotated[
    Annotated[Bounds, FIRST] | Annotated[Flag, SECOND],
    by_form(lambda value: isinstance(value, dict | Bounds)),
]
Names = Annotated[list[Name], OneOrMore()]
SomeNames = Annotated[list[Name], Field(min_length=1), OneOrMore()]


class Ultimate(Table):
    """A request for the load that an open bay hands to its neighbours, at a factor of safety.

    Attributes:
        target: The factor of safety.
        section: The open bay.
        gaps: Lengths before and after the bay that give no help (m).
    """

    target: Annotated[Number, Field(ge=1, le=20), About("the factor of safety")]
    section: Annotated[
        Name | None, About("the open bay", default="the one that the phase changes")
    ] = None
    gaps: Annotated[
        list[NonNegative],
        Field(min_length=2, max_length=2),
        About("lengths before and after the bay that give no help", "m"),
    ] = Field(default_factory=lambda: [0.0, 0.0])


class Properties(Table):
    """New values for some of a member's keys, in the units of its own table.

    Attributes:
        EA: Axial stiffness.
        EI: Bending stiffness.
        Mp: Plastic moment.
        Np: Plastic axial force.
        w: A plate's weight.
        capacity: The force at which a support or a geogrid yields.
        skin: An embedded row's skin friction.
        base: Its end bearing.
        lateral: Its lateral limit.
    """

    EA: Annotated[Positive | None, About("of any member")] = None
    EI: Annotated[Positive | None, About("of a plate or an embedded row")] = None
    Mp: Annotated[Positive | None, About("of a plate or an embedded row")] = None
    Np: Annotated[Positive | None, About("of a plate or an embedded row")] = None
    w: Annotated[NonNegative | None, About("of a plate")] = None
    capacity: Annotated[Positive | None, About("of an anchor, a strut or a geogrid")] = None
    skin: Annotated[VaryingLimit | None, About("of an embedded row")] = None
    base: Annotated[NonNegative | None, About("of an embedded row")] = None
    lateral: Annotated[VaryingLimit | None, About("of an embedded row")] = None

    @property
    def given(self) -> dict[str, tuple[float, float] | float]:
        """The values that are not left out, by their keys."""
        return {key: value for key, value in self if value is not None}

    def _faults(self) -> Iterator[Fault]:
        if not self.given:
            yield Fault("", "is empty; give the keys that change, such as EI")


class Initial(Table):
    """How the initial stresses and pore pressures are found.

    Attributes:
        method: "k0" or "gravity"; by default "k0" where all is level.
        activate: The members and loads that stand before the job starts.
        rain: Rain on the ground, in seepage (m/day).
        seepage: Pore pressures come from steady flow, here and in later phases until one sets it
            false.
        safety: True, or a `Safety`, finds a factor of safety.
        bounds: True, or a `Bounds`, adds a lower and an upper bound to that.
    """

    method: Annotated[
        Annotated[Literal["k0", "gravity"], ANY_CASE] | None,
        About(
            "K0 stresses on uneven ground are adjusted to equilibrium, with a warning",
            default='`"k0"` where all is level, else `"gravity"`',
        ),
    ] = None
    seepage: Annotated[
        Flag,
        About(
            "pore pressures come from [steady flow](groundwater.md), here and in later phases "
            "until one sets it false"
        ),
    ] = False
    safety: Annotated[SafetyChoice, About("as in a phase")] = False
    bounds: Annotated[BoundsChoice, About("as in a phase")] = False
    activate: Annotated[
        Names,
        About("what [stands before the job starts](members.md#before-the-job-starts)"),
    ] = Field(default_factory=list)
    rain: Annotated[NonNegative, About("on the ground, in seepage", "m/day")] = 0.0

    def _faults(self) -> Iterator[Fault]:
        if self.bounds and not self.safety:
            yield Fault("bounds", "needs `safety`, whose factor it bounds")


class Phase(Table):
    """One step of construction. It lists only what changes.

    Attributes:
        name: A name that no other phase has, and not "initial".
        after: The phase to start from.
        activate: The names of what is activated; a region is placed free of stress.
        deactivate: The names of what is removed.
        excavate: A dig or a list of them; each removes all soil above its floor.
        prestress: The force in each named anchor or strut, which this also activates (kN).
        properties: New values for the keys of members, by their names.
        temperature: The change since each named support was fitted (°C).
        kh: The pseudo-static coefficient in +x, until a phase changes it.
        kv: The same upward.
        materials: A new material, by the name of a region or of the material that it replaces.
        water: A new water line (m).
        pore_pressure: A new steady pore pressure, by the name of a region or a material.
        seepage: Pore pressures come from steady flow, in this and later phases until one sets it
            false.
        days: Days of consolidation that follow the phase's change.
        degree: Consolidate until the largest excess pressure has fallen by this share.
        rain: Rain on the ground, in seepage, until a phase changes it (m/day).
        gradual: Spread the change evenly over those days.
        reset_displacements: Count displacement from the start of this phase.
        reset_small_strain: Give soil with `G0` its small-strain stiffness back, as after a rest.
        safety: True, or a `Safety`, finds a factor of safety.
        limit_load: Active loads to raise until the ground fails.
        bounds: True, or a `Bounds`, adds a lower and an upper bound to those two.
        sections: With a waling: where the changes are made.
        each: Repeat the phase for each entry in turn: a section, or a list of them.
        then: With `each`: one or more phases to follow every turn, in the same sections.
        ultimate: Find the ultimate state of an open bay.
    """

    name: Annotated[Name, About("unique, and not `initial`")]
    after: Annotated[Name | None, About("the phase to start from", default="the previous one")] = (
        None
    )
    activate: Annotated[
        Names, About("a name or a list of them; a region is placed free of stress")
    ] = Field(default_factory=list)
    deactivate: Annotated[Names, About("a name or a list of them")] = Field(default_factory=list)
    excavate: Annotated[
        list[Excavation],
        OneOrMore(),
        About("an excavation or a list of them; each removes all soil above its floor"),
    ] = Field(default_factory=list)
    prestress: Annotated[
        dict[Name, Number],
        About(
            "`{NAME = force}`, which also activates; a strut's force is compression whatever its "
            "sign",
            "kN",
        ),
    ] = Field(default_factory=dict)
    properties: Annotated[
        dict[Name, Properties],
        About("`{NAME = {EI = …}}`: [new values](members.md#a-change-of-properties) for a member"),
    ] = Field(default_factory=dict)
    temperature: Annotated[
        dict[Name, Annotated[Number, Field(ge=-200, le=1000)]],
        About("`{NAME = change}` of a strut or an anchor, since it was fitted", "°C"),
    ] = Field(default_factory=dict)
    kh: Annotated[
        Annotated[Number, Field(ge=-1, le=1)] | None,
        About(
            "the [pseudo-static](members.md#earthquakes) coefficient in +x",
            "g",
            default="as before",
        ),
    ] = None
    kv: Annotated[
        Annotated[Number, Field(ge=-1, lt=1)] | None,
        About("the same upward", "g", default="as before"),
    ] = None
    materials: Annotated[
        dict[Name, Name],
        About(
            "`{REGION = MATERIAL}`; a material's name in place of a region's changes all of that "
            "material"
        ),
    ] = Field(default_factory=dict)
    water: Annotated[Level | None, About("a new water line", "m")] = None
    pore_pressure: Annotated[
        dict[Name, PorePressure],
        About("`{REGION or MATERIAL = value}`, with [a value](#pore-pressure) as on a layer"),
    ] = Field(default_factory=dict)
    seepage: Annotated[
        Flag | None,
        About(
            "pore pressures come from [steady flow](groundwater.md), in this and later phases "
            "until one sets it false",
            default="as before",
        ),
    ] = None
    rain: Annotated[
        NonNegative | None, About("on the ground, in seepage", "m/day", default="as before")
    ] = None
    days: Annotated[
        NonNegative,
        Field(le=1000000000000.0),
        About("[consolidation](groundwater.md) time that follows the phase's change", "days"),
    ] = 0.0
    degree: Annotated[
        Annotated[Number, Field(gt=0, le=0.99)] | None,
        About(
            "in place of `days`: consolidate until the largest excess pressure has fallen by "
            "this share, up to 0.99"
        ),
    ] = None
    gradual: Annotated[Flag, About("spread the change evenly over those days")] = False
    reset_displacements: Annotated[
        Flag, About("count displacement from the start of this phase")
    ] = False
    reset_small_strain: Annotated[
        Flag, About("give soil with `G0` its small-strain stiffness back, as after a long rest")
    ] = False
    safety: Annotated[
        SafetyChoice,
        About("true, or `{flow, target, deep}`, finds a [factor of safety](safety.md)"),
    ] = False
    limit_load: Annotated[
        Names, About("active loads to [raise until the ground fails](safety.md#limit-loads)")
    ] = Field(default_factory=list)
    bounds: Annotated[
        BoundsChoice,
        About(
            "true, or `{gap, elements}`, adds [a lower and an upper bound](bounds.md) to `safety` "
            "and `limit_load`"
        ),
    ] = False
    sections: Annotated[
        SomeNames | None,
        About("with a [waling](waling.md#phases): where the changes are made", default="all"),
    ] = None
    each: Annotated[
        list[SomeNames],
        About("repeat the phase for each entry in turn: a section, or a list of them"),
    ] = Field(default_factory=list)
    then: Annotated[
        list["Phase"],
        OneOrMore(),
        About("with `each`: one or more phases to follow every turn, in the same sections"),
    ] = Field(default_factory=list)
    ultimate: Annotated[
        Ultimate | None,
        About("find [the ultimate state](waling.md#the-ultimate-state-of-a-bay) of an open bay"),
    ] = None

    @property
    def waits(self) -> bool:
        """Whether time passes in it."""
        return bool(self.days or self.degree)

    def _faults(self) -> Iterator[Fault]:
        if self.days and self.degree:
            yield Fault("degree", "must be left out, as `days` gives the time")
        for name in self.deactivate:
            if name in self.activate or name in self.prestress:
                yield Fault("deactivate", f"'{name}' is also activated in this phase")
        if self.bounds and not (self.safety or self.limit_load):
            yield Fault("bounds", "needs `safety` or `limit_load`, whose result it bounds")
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
    """Name the section for the ultimate state: the one given, or else the one that changes."""
    changing = phase.sections[0] if phase.sections and len(phase.sections) == 1 else None
    return None if phase.ultimate is None else phase.ultimate.section or changing
