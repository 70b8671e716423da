"""What design to a code needs: partial factors, and the members' steel."""

from collections.abc import Iterator
from typing import Annotated, ClassVar, Literal

from pydantic import Field

from spont.model.base.errors import Fault, key_of
from spont.model.base.marks import ANY_CASE, About, OneOrMore
from spont.model.base.table import Table
from spont.model.base.values import (
    FIRST,
    SECOND,
    Flag,
    Name,
    NonNegative,
    Number,
    Positive,
    by_form,
)
from spont.model.profiles.member import Profiled, ProfileName

SUPPORT_LOSS = "support-loss"  # the accidental route

Factor = Annotated[Number, Field(ge=1, le=3)]
Share = Annotated[Number, Field(ge=0.5, le=1.5)]
# The lower bound catches a strength that is given in MPa.
YieldStress = Annotated[Number, Field(ge=1e4, le=3e6)]
# The upper bound catches one that is given in cm or mm.
SectionValue = Annotated[Positive, Field(le=2)]
_TYPED = "required without a profile"
_S355 = "required; with a profile 355e3"
Exposure = Annotated[
    Literal[
        "natural-soil",
        "polluted-soil",
        "aggressive-soil",
        "fill",
        "aggressive-fill",
        "air",
        "fresh-water",
        "sea-water",
        "splash-zone",
    ],
    ANY_CASE,
]
Thickness = Annotated[
    Annotated[Positive, Field(le=0.2)] | None,
    About("of the thinnest part, for corrosion, if there is no profile", "m"),
]


class Route(Table):
    """One combination of partial factors. They divide strength, and multiply loads and effects.

    Attributes:
        phi: Divides tan φ.
        c: Divides c′.
        su: Divides the undrained strength.
        permanent: Multiplies permanent loads.
        variable: Multiplies variable loads.
        permanent_effect: Multiplies the effects.
        variable_effect: Multiplies what the variable loads add to the effects.
        strut_effect: Multiplies the effects in struts.
        load_shift: The share of their distance that the hand methods move loads toward the wall.
    """

    phi: Annotated[Factor, About("divides tan φ")] = 1.0
    c: Annotated[Factor, About("divides c′")] = 1.0
    su: Annotated[Factor, About("divides the undrained strength")] = 1.0
    permanent: Annotated[Factor, About("multiplies permanent loads")] = 1.0
    variable: Annotated[Factor, About("multiplies variable loads")] = 1.0
    permanent_effect: Annotated[Factor, About("multiplies the effects")] = 1.0
    variable_effect: Annotated[
        Factor | None,
        About(
            "multiplies what the variable loads add to the effects", default="`permanent_effect`"
        ),
    ] = None
    strut_effect: Annotated[
        Factor | None, About("multiplies the effects in struts", default="as in other members")
    ] = None
    load_shift: Annotated[
        Number,
        Field(ge=0, lt=1),
        About("the share of their distance that the hand methods move loads toward the wall"),
    ] = 0.0


class Factors(Table):
    """A design code's partial factors and required factors of safety.

    Attributes:
        routes: The ways to design effects, by name.
        safety_classes: γd of the three classes; it multiplies each factor above 1 on loads and
            effects.
        stability: The model factor in Fnum, which is 1.1 in Sponthandboken.
        least_stability: The least Fnum in friction soil, and in clay.
        steel: Divides the resistance of steel.
        pull_out: Divides the resistance of a grout body.
        heave: The factor of safety required against base heave.
        uplift: The factor of safety required against uplift.
        piping: The factor of safety required against piping.
        overdig: Whether each floor is lowered by Eurocode 7's unplanned excavation.
    """

    routes: Annotated[
        dict[Name, Route], Field(min_length=1), About("combinations of partial factors, by name")
    ]
    safety_classes: Annotated[
        tuple[Share, Share, Share],
        About("γd of the three classes; it multiplies each factor above 1 on loads and effects"),
    ] = (1.0, 1.0, 1.0)
    stability: Annotated[Factor, About("the 1.1 in Fnum")] = 1.0
    least_stability: Annotated[
        tuple[Factor, Factor], About("the least Fnum in friction soil, and in clay")
    ] = (1.0, 1.0)
    steel: Annotated[Factor, About("divides the resistance of steel")] = 1.0
    pull_out: Annotated[Factor, About("divides the resistance of a grout body")] = 1.0
    heave: Annotated[Factor, About("the factor of safety required against base heave")] = 1.0
    uplift: Annotated[Factor, About("the factor of safety required against uplift")] = 1.0
    piping: Annotated[Factor, About("the factor of safety required against piping")] = 1.0
    overdig: Annotated[
        Flag,
        About("add Eurocode 7's [unplanned excavation](design.md#unplanned-excavation)"),
    ] = False

    def _faults(self) -> Iterator[Fault]:
        if SUPPORT_LOSS in self.routes:
            cause = "is the name of the accidental route, which is built in"
            yield Fault(key_of("routes", SUPPORT_LOSS), cause)


class BendingSteel(Table):
    """What the steel of a wall and of a waling share."""

    W: Annotated[
        SectionValue | None,
        About(
            "section modulus, elastic or plastic as the section's class allows",
            "m³",
            default="required; with a profile its elastic one",
        ),
    ] = None
    fy: Annotated[
        YieldStress | None, About("yield stress; S355 has 355e3", "kPa", default=_S355)
    ] = None
    shear_area: Annotated[SectionValue | None, About("Av, for the check of shear", "m²")] = None
    thickness: Thickness = None


class BeamSteel(BendingSteel, Profiled):
    """The steel section of a waling.

    Attributes:
        W: Section modulus, elastic or plastic as the section's class allows (m³).
        fy: Yield stress; S355 has 355e3 (kPa).
        shear_area: Av, for the check of shear (m²).
        thickness: That of the thinnest part, for corrosion (m).
        profile: A steel profile such as "2 UPE 300", in place of the section's values.
    """

    profile: ProfileName = None

    _stiffness: ClassVar[tuple[str, ...]] = ()


class PlateSteel(BendingSteel):
    """The steel section of a plate, for one metre of wall.

    Attributes:
        W: Section modulus, elastic or plastic as the section's class allows (m³).
        fy: Yield stress; S355 has 355e3 (kPa).
        shear_area: Av, for the check of shear (m²).
        thickness: That of the thinnest part, for corrosion (m).
        area: The area of the cross-section (m²).
        bearing: The design resistance of the toe, as on rock (kN/m).
    """

    area: Annotated[SectionValue | None, About("of the section", "m²", default=_TYPED)] = None
    bearing: Annotated[
        NonNegative | None,
        About("the design resistance of the toe, as on rock", "kN/m", default="from the soil"),
    ] = None


class Slab(Table):
    """The plain concrete of a blinding slab that props the wall.

    Attributes:
        thickness: Its thickness (m).
        fck: The characteristic strength when it takes load; C25/30 has 25e3 (kPa).
    """

    thickness: Annotated[Number, Field(ge=0.05, le=3), About("of the slab", "m")]
    fck: Annotated[
        Number,
        Field(ge=1e3, le=1e5),
        About("the characteristic strength when it takes load; C25/30 has 25e3", "kPa"),
    ]


class AnchorSteel(Table):
    """The tendon and the bond of one anchor.

    Attributes:
        area: The area of the cross-section (m²).
        fy: Yield stress (kPa).
        installation: μ, which multiplies the tendon's resistance.
        bond: The bond strength between the grout body and the soil (kPa).
    """

    area: Annotated[SectionValue, About("of the tendon", "m²")]
    fy: Annotated[YieldStress, About("yield stress", "kPa")]
    installation: Annotated[
        Positive, Field(le=1), About("μ, which multiplies the tendon's resistance")
    ] = 0.8
    bond: Annotated[
        Positive | None,
        About("between the grout body and the soil", "kPa", default="the grout's `skin`"),
    ] = None


class StrutSteel(Table):
    """The steel section of one strut.

    Attributes:
        area: The area of the cross-section (m²).
        inertia: Second moment of area, about the axis that it buckles on (m⁴).
        fy: Yield stress (kPa).
        buckling_length: The length for flexural buckling (m).
        curve: The buckling curve of EN 1993-1-1.
        span: The length over which it carries its own weight (m).
        W: The section modulus for that weight (m³).
        thickness: That of the thinnest part, for corrosion (m).
    """

    area: Annotated[SectionValue | None, About("of the section", "m²", default=_TYPED)] = None
    inertia: Annotated[
        SectionValue | None,
        About("second moment of area, about the axis that it buckles on", "m⁴", default=_TYPED),
    ] = None
    fy: Annotated[YieldStress | None, About("yield stress", "kPa", default=_S355)] = None
    buckling_length: Annotated[
        Positive | None,
        About(
            "for flexural buckling",
            "m",
            default="required; with a profile [its whole length](design.md#struts)",
        ),
    ] = None
    curve: Annotated[
        Literal["a0", "a", "b", "c", "d"], ANY_CASE, About("the buckling curve of EN 1993-1-1")
    ] = "c"
    span: Annotated[
        Positive | None,
        About(
            "over which it carries its own weight",
            "m",
            default="its whole length, or a longer `buckling_length`",
        ),
    ] = None
    W: Annotated[
        SectionValue | None,
        About(
            "the section modulus for that weight", "m³", default="the profile's, or a low estimate"
        ),
    ] = None
    thickness: Thickness = None


class Design(Table):
    """Settings for design to a code: the partial factors, and the steel of the members.

    Attributes:
        factors: A shipped set, or a table of your own.
        safety_class: 1, 2 or 3, which gives γd.
        eta: η, the product of η1 to η8.
        monitoring: γR,d in Fnum; down to 0.85 where movement is measured.
        plates: The steel of each plate, per metre.
        anchors: The steel of each anchor.
        struts: The steel of each strut.
        walings: The steel of each waling, by the name of its support, or `waling` for the model's
            own.
        slabs: The concrete of each plate that is a blinding slab.
        overdig: The unplanned excavation under each floor (m).
        support_loss: Whether the loss of one anchor or strut is checked.
        heat: How much warmer the struts can get than when they were fitted (°C).
        restraint: The share of their expansion that the wall and the ground prevent.
        life: The design life, for corrosion (years).
        exposure: What the two faces of the wall corrode in.
        max_deflection: The most that a wall may move sideways (m).
        max_settlement: The most that the ground may settle (m).
    """

    factors: Annotated[
        Annotated[Factors, FIRST]
        | Annotated[Literal["sponthandboken-2018", "ec7-da1", "ec7-da3"], ANY_CASE, SECOND],
        by_form(lambda value: isinstance(value, dict | Factors)),
        About("a shipped set, or a table of [your own](design.md#your-own-factors)"),
    ] = "sponthandboken-2018"
    safety_class: Annotated[
        int, Field(strict=True, ge=1, le=3), About("1, 2 or 3, which gives γd")
    ] = 3
    eta: Annotated[Number, Field(ge=0.5, le=1.25), About("η, the product of η1 to η8")] = 1.0
    monitoring: Annotated[
        Number, Field(ge=0.85, le=1), About("γR,d in Fnum; down to 0.85 where movement is measured")
    ] = 1.0
    plates: Annotated[
        dict[Name, PlateSteel],
        About("the steel of each plate, per metre", default="their `Mp` and `Np`"),
    ] = Field(default_factory=dict)
    anchors: Annotated[
        dict[Name, AnchorSteel],
        About("the steel of each anchor", default="their `capacity` and `skin`"),
    ] = Field(default_factory=dict)
    struts: Annotated[dict[Name, StrutSteel], About("the steel of each strut")] = Field(
        default_factory=dict
    )
    walings: Annotated[
        dict[Name, BeamSteel],
        About(
            "the steel of each waling, by the name of its support, or `waling` for the model's own"
        ),
    ] = Field(default_factory=dict)
    slabs: Annotated[
        dict[Name, Slab],
        About("the concrete of each plate that is a blinding slab", default="their `Np`"),
    ] = Field(default_factory=dict)
    overdig: Annotated[
        Annotated[NonNegative, Field(le=3)] | None,
        About(
            "the [unplanned excavation](design.md#unplanned-excavation) under each floor",
            "m",
            default="by the factors",
        ),
    ] = None
    support_loss: Annotated[
        Flag, About("check the [loss of one anchor or strut](design.md#the-loss-of-a-support)")
    ] = True
    heat: Annotated[
        NonNegative,
        Field(le=100),
        About("how much warmer the struts can get than when they were fitted", "°C"),
    ] = 20.0
    restraint: Annotated[
        Positive,
        Field(le=1),
        About("the share of their expansion that the wall and the ground prevent"),
    ] = 0.5
    life: Annotated[
        Annotated[Positive, Field(le=120)] | None,
        About(
            "the design life, for [corrosion](design.md#corrosion)", "years", default="no corrosion"
        ),
    ] = None
    exposure: Annotated[
        tuple[Exposure, Exposure],
        OneOrMore(2),
        About(
            "[what the wall corrodes in](design.md#corrosion); a pair gives each face its own",
            default='`"natural-soil"`',
        ),
    ] = ("natural-soil", "natural-soil")
    max_deflection: Annotated[
        Annotated[Positive, Field(le=2)] | None,
        About("the most that a wall may move sideways", "m"),
    ] = None
    max_settlement: Annotated[
        Annotated[Positive, Field(le=2)] | None, About("the most that the ground may settle", "m")
    ] = None

    def _faults(self) -> Iterator[Fault]:
        if self.life is None and self.exposure != Design.model_fields["exposure"].default:
            yield Fault("exposure", "needs `life`, the years for which the steel corrodes")
        for name in self.slabs.keys() & self.plates:
            yield Fault(key_of("slabs", name), "is in `design.plates` too; it cannot be both")
        for key in "safety_class", "eta", "monitoring":
            default = Design.model_fields[key].default
            if self.factors in ("ec7-da1", "ec7-da3") and getattr(self, key) != default:
                yield Fault(key, f"belongs to Swedish practice, and not to '{self.factors}'")
