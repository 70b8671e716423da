"""What design to a code needs: partial factors, and the members' steel."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from spont.model.base.errors import Fault
from spont.model.base.marks import ANY_CASE, About
from spont.model.base.table import Table
from spont.model.base.values import FIRST, SECOND, Name, Number, Positive, by_form

Factor = Annotated[Number, Field(ge=1, le=3)]
Share = Annotated[Number, Field(ge=0.5, le=1.5)]
# The lower bound catches a strength that is given in MPa.
YieldStress = Annotated[Number, Field(ge=1e4, le=3e6)]
# The upper bound catches one that is given in cm or mm.
SectionValue = Annotated[Positive, Field(le=2)]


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
    """

    routes: Annotated[
        dict[Name, Route], Field(min_length=1), About("the ways to design effects, by name")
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


class BeamSteel(Table):
    """The steel section of a waling.

    Attributes:
        W: Section modulus, elastic or plastic as the section's class allows (m³).
        fy: Yield stress; S355 has 355e3 (kPa).
        shear_area: Av, for the check of shear (m²).
    """

    W: Annotated[
        SectionValue,
        About("section modulus, elastic or plastic as the section's class allows", "m³"),
    ]
    fy: Annotated[YieldStress, About("yield stress; S355 has 355e3", "kPa")]
    shear_area: Annotated[SectionValue | None, About("Av, for the check of shear", "m²")] = None


class PlateSteel(BeamSteel):
    """The steel section of a plate, for one metre of wall.

    Attributes:
        W: Section modulus, elastic or plastic as the section's class allows (m³).
        fy: Yield stress; S355 has 355e3 (kPa).
        shear_area: Av, for the check of shear (m²).
        area: The area of the cross-section (m²).
    """

    area: Annotated[SectionValue, About("of the section", "m²")]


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
    """

    area: Annotated[SectionValue, About("of the section", "m²")]
    inertia: Annotated[
        SectionValue, About("second moment of area, about the axis that it buckles on", "m⁴")
    ]
    fy: Annotated[YieldStress, About("yield stress", "kPa")]
    buckling_length: Annotated[Positive, About("for flexural buckling", "m")]
    curve: Annotated[
        Literal["a0", "a", "b", "c", "d"], ANY_CASE, About("the buckling curve of EN 1993-1-1")
    ] = "c"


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

    def _faults(self) -> Iterator[Fault]:
        for key in "safety_class", "eta", "monitoring":
            default = Design.model_fields[key].default
            if self.factors in ("ec7-da1", "ec7-da3") and getattr(self, key) != default:
                yield Fault(key, f"belongs to Swedish practice, and not to '{self.factors}'")
