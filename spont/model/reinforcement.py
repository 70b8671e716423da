"""Members within the soil: geogrids, and rows of piles, nails or columns."""

from collections.abc import Iterator
from typing import Annotated, Literal

from spont.model.base.errors import Fault
from spont.model.base.lines import LineMember
from spont.model.base.marks import ANY_CASE, About
from spont.model.base.values import NonNegative, Polyline, Positive, VaryingLimit


class Geogrid(LineMember):
    """A geogrid or a geotextile. It carries tension only, and can pull out of the soil.

    Attributes:
        points: Its polyline (m).
        EA: Axial stiffness (kN/m).
        capacity: The tension at which it yields (kN/m).
    """

    EA: Annotated[Positive, About("axial stiffness", "kN/m")]
    capacity: Annotated[
        Positive | None, About("the tension at which it yields", "kN/m", default="none")
    ] = None


class EmbeddedRow(LineMember):
    """A row of piles, nails or columns, with soil between them. Values are for one member.

    Attributes:
        points: Its polyline, from the head to the tip (m).
        spacing: The distance between members along the wall (m).
        diameter: The diameter of a member (m).
        EA: Axial stiffness (kN).
        EI: Bending stiffness (kNm²).
        Mp: Plastic moment (kNm).
        Np: Plastic axial force (kN).
        skin: Skin friction, or a pair of values at the head and the tip (kN/m).
        base: End bearing (kN).
        lateral: The most that the soil can push sideways on it, or a pair as for `skin` (kN/m).
        head: "fixed" or "hinged", for a head that lies on a plate.
    """

    points: Annotated[Polyline, About("from the head to the tip", "m")]
    spacing: Annotated[Positive, About("between members along the wall", "m")]
    diameter: Annotated[Positive, About("of one member", "m")]
    EA: Annotated[Positive, About("axial stiffness of one member", "kN")]
    EI: Annotated[Positive, About("its bending stiffness", "kNm²")]
    Mp: Annotated[Positive | None, About("its plastic moment", "kNm", default="elastic")] = None
    Np: Annotated[Positive | None, About("its plastic axial force", "kN", default="elastic")] = None
    skin: Annotated[VaryingLimit, About("its skin friction; `[head, tip]` varies linearly", "kN/m")]
    base: Annotated[NonNegative, About("its end bearing", "kN")] = 0.0
    lateral: Annotated[
        VaryingLimit | None,
        About("its limiting lateral soil force; or `[head, tip]`", "kN/m", default="none"),
    ] = None
    head: Annotated[
        Literal["fixed", "hinged"], ANY_CASE, About("how it joins a plate that it starts on")
    ] = "fixed"

    def _faults(self) -> Iterator[Fault]:
        yield from super()._faults()
        if self.diameter > self.spacing:
            cause = f"must not exceed the spacing, {self.spacing:g} m; was it given in mm?"
            yield Fault("diameter", cause)
