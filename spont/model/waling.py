"""The waling, and the sections of wall that it joins."""

from collections.abc import Iterator
from typing import Annotated, ClassVar, Literal

from pydantic import Field

from spont.model.base.errors import Fault, key_of
from spont.model.base.limits import MOST_STRIPS
from spont.model.base.marks import ANY_CASE, About, OneOrMore
from spont.model.base.table import Table
from spont.model.base.values import (
    FIRST,
    SECOND,
    Coordinate,
    Name,
    NonNegative,
    Number,
    Positive,
    by_form,
)
from spont.model.profiles.member import FROM_PROFILE, UNLESS_PROFILE, Profiled, ProfileName
from spont.model.structures import STEEL_EXPANSION, Side

WALING = "waling"

End = Annotated[Literal["free", "symmetric", "held"], ANY_CASE]
Stiffness = Annotated[
    Annotated[Literal["rigid"], ANY_CASE, FIRST] | Annotated[Positive, SECOND],
    by_form(lambda value: isinstance(value, str)),
]


class Section(Table):
    """A length of wall along the waling, which phases can change by itself.

    Attributes:
        name: The name used in phases and results.
        length: Its length along the wall (m).
    """

    name: Annotated[Name, About("used in phases and results")]
    length: Annotated[Positive, About("along the wall", "m")]


class WalingStrut(Profiled):
    """Struts at given distances along the waling, each to a fixed point.

    Attributes:
        at: Distances along the waling (m).
        side: "left" or "right": the side of the plate where it lies.
        angle: The angle below the horizontal; negative is upward (degrees).
        length: The length to the fixed end (m).
        EA: Axial stiffness of one strut (kN).
        profile: A steel profile such as "HEB 300", in place of `EA`.
        capacity: The force at which one yields (kN).
        alpha: The coefficient of thermal expansion (1/°C).
    """

    at: Annotated[list[NonNegative], Field(min_length=1), About("distances along the waling", "m")]
    side: Annotated[Side, About("of the wall, where they lie")]
    angle: Annotated[Number, Field(gt=-90, lt=90), About("below the horizontal", "°")] = 0.0
    length: Annotated[Positive, About("to the fixed end", "m")]
    EA: Annotated[Positive, About("axial stiffness of one strut", "kN", default=UNLESS_PROFILE)] = (
        FROM_PROFILE
    )
    profile: ProfileName = None
    capacity: Annotated[
        Positive | None, About("the force at which one yields", "kN", default="none")
    ] = None
    alpha: Annotated[Positive, About("thermal expansion, for `temperature`", "1/°C")] = (
        STEEL_EXPANSION
    )

    _stiffness: ClassVar[tuple[str, ...]] = ("EA",)

    def _faults(self) -> Iterator[Fault]:
        return self._profile_faults()


class Waling(Profiled):
    """A beam along the wall that joins its sections, for excavation in bays.

    Attributes:
        plate: The plate that it is fitted to.
        level: The level where it meets the plate (m).
        EI: Bending stiffness in plan, or "rigid" to make every section move equally (kNm²).
        profile: A steel profile such as "HEB 300", in place of `EI`.
        spring: In place of `EI`: a link between each section and the next (kN/m).
        Mp: Plastic moment (kNm).
        ends: `"free"`, `"symmetric"` or `"held"` (pinned); a pair gives each end its own.
        sections: The sections, in order along the wall from s = 0.
        strip: The greatest width of a strip (m).
        struts: Separate struts on the waling, by name.
    """

    plate: Annotated[
        Name | None, About("the plate that it is fitted to", default="the only one")
    ] = None
    level: Annotated[Coordinate, About("where it is fitted", "m")]
    EI: Annotated[
        Stiffness | None,
        About(
            'for bending in plan; `"rigid"` makes every section move equally',
            "kNm²",
            default="required without `profile` or `spring`",
        ),
    ] = None
    profile: ProfileName = None
    spring: Annotated[
        Positive | None, About("in place of `EI`: a link between each section and the next", "kN/m")
    ] = None
    Mp: Annotated[Positive | None, About("plastic moment", "kNm", default="elastic")] = None
    ends: Annotated[
        tuple[End, End],
        OneOrMore(2),
        About(
            '`"free"`, `"symmetric"` or `"held"` (pinned); a pair gives each end its own',
            default='`"free"`',
        ),
    ] = ("free", "free")
    sections: Annotated[
        list[Section],
        Field(min_length=1, max_length=MOST_STRIPS),
        About("in order along the wall, from s = 0"),
    ]
    strip: Annotated[Positive, About("the greatest width of a strip", "m")] = 1.0
    struts: Annotated[dict[Name, WalingStrut], About("separate struts on the waling, by name")] = (
        Field(default_factory=dict)
    )

    _stiffness: ClassVar[tuple[str, ...]] = ("EI",)

    def _faults(self) -> Iterator[Fault]:
        length = sum(section.length for section in self.sections)
        EI = self.EI if "EI" in self.model_fields_set else None
        beam = isinstance(EI, float) or bool(self.profile)
        if [EI, self.profile, self.spring].count(None) != 2:
            yield Fault("EI", "give either EI or spring, or else a profile")
        elif beam and length / self.strip > MOST_STRIPS:
            yield Fault("strip", f"gives over {MOST_STRIPS} strips along {length:g} m")
        elif not beam and self.Mp is not None:
            yield Fault("Mp", "needs a beam: give EI as a number")
        elif not beam and "held" in self.ends:
            yield Fault("ends", "only a beam's can be held: give EI as a number")
        names = [section.name for section in self.sections]
        for index, name in enumerate(names):
            if name in names[:index]:
                yield Fault(key_of("sections", index, "name"), f"'{name}' is already used")
        for name, strut in self.struts.items():
            if max(strut.at) > length * (1 + 1e-9):
                yield Fault(key_of("struts", name, "at"), f"lies past the waling's {length:g} m")
