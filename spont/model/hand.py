"""Settings of the hand methods, and measurements to set beside the results."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import Field

from spont.model.base.errors import Fault
from spont.model.base.marks import About, FromFile, OneOrMore
from spont.model.base.table import Table
from spont.model.base.values import Coordinate, Name, Number, Point, Positive

Roughness = Annotated[Number, Field(ge=-0.6, le=1)]
Modulus = Annotated[Positive, Field(le=1e9)]
Movements = Annotated[list[Point], FromFile("movements")]


class Bed(Table):
    """The bed modulus of one material, for the spring method. Give one of the three keys.

    Attributes:
        k: The modulus itself (kN/m³).
        nh: The growth of the modulus with each metre of depth; a pair is above and below the water
            (kN/m³).
        su_factor: The modulus is this × su / 1 m.
    """

    k: Annotated[Modulus | None, About("the modulus itself", "kN/m³")] = None
    nh: Annotated[
        Annotated[tuple[Modulus, Modulus], OneOrMore(2)] | None,
        About("its growth with each metre of depth; a pair is above and below the water", "kN/m³"),
    ] = None
    su_factor: Annotated[Modulus | None, About("the modulus is this × su / 1 m")] = None

    def _faults(self) -> Iterator[Fault]:
        if [self.k, self.nh, self.su_factor].count(None) != 2:
            yield Fault("", "give one of k, nh and su_factor")


class Hand(Table):
    """Settings of the hand methods.

    Attributes:
        Nc: The bearing factor for the wall in clay, with Na = Np = Nc / 2.
        roughness: In place of `Nc`: adhesion over su, or `[active, passive]`.
        passive_strength: Multiplies Np su.
        wall_friction: δ / φ, for Coulomb's coefficients; at most 0.67.
        strip_factor: Boussinesq's m: 2 for a wall that does not yield, 1 for a flexible one.
        Ncb: Adds a check of base heave with this factor.
        pit_length: The length of the pit, for the shape factor in base heave (m).
        pivot: The level that an open bay's cantilever turns about (m).
        bed: Bed moduli for the spring method, by material.
    """

    Nc: Annotated[
        Annotated[Positive, Field(le=9)] | None,
        About(
            "for the wall in clay, with Na = Np = Nc / 2; it never enters base heave", default="4"
        ),
    ] = None
    roughness: Annotated[
        Annotated[tuple[Roughness, Roughness], OneOrMore(2)] | None,
        About("in place of `Nc`: adhesion over su, or `[active, passive]`", default="0"),
    ] = None
    passive_strength: Annotated[Positive, Field(le=1), About("multiplies Np su")] = 1.0
    wall_friction: Annotated[
        Number, Field(ge=0, le=0.67), About("δ / φ, for Coulomb's coefficients; at most 0.67")
    ] = 0.0
    strip_factor: Annotated[
        Number,
        Field(ge=1, le=2),
        About("Boussinesq's m: 2 for a wall that does not yield, 1 for a flexible one"),
    ] = 2.0
    Ncb: Annotated[
        Annotated[Positive, Field(le=9)] | None,
        About("adds a check of base heave with this factor"),
    ] = None
    pit_length: Annotated[
        Positive | None, About("for the shape factor in base heave", "m", default="endless")
    ] = None
    pivot: Annotated[
        Coordinate | None,
        About(
            "the level that an open bay's cantilever turns about",
            "m",
            default="the deepest that leaves 20%",
        ),
    ] = None
    bed: Annotated[
        dict[Name, Bed],
        About("bed moduli for [the spring method](hand-methods.md#the-spring-method), by material"),
    ] = Field(default_factory=dict)

    def _faults(self) -> Iterator[Fault]:
        if self.Nc is not None and self.roughness is not None:
            yield Fault("roughness", "give either Nc or roughness")


class Measured(Table):
    """What was measured at the end of one phase.

    Attributes:
        supports: The force in one member, by the name of the support (kN).
        ux: For each plate, pairs of a level and a movement in +x (m).
    """

    supports: Annotated[dict[Name, Number], About("`{NAME = force}`, per member", "kN")] = Field(
        default_factory=dict
    )
    ux: Annotated[
        dict[Name, Movements], About("for each plate, pairs of a level and a movement in +x", "m")
    ] = Field(default_factory=dict)
