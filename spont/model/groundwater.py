"""Pore pressure that does not follow the water line."""

from itertools import pairwise
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Discriminator, Tag

from spont.model.base.marks import ANY_CASE, About, FromFile, is_list
from spont.model.base.table import Table
from spont.model.base.values import Level, Pairs


class Head(Table):
    """Hydrostatic pore pressure below a given head.

    Attributes:
        head: The level that water would rise to in a standpipe, or a polyline of such levels (m).
    """

    head: Annotated[Level, About("a level or a polyline", "m")]


def _rising(points: list[tuple[float, float]]) -> list[tuple[float, float]]:
    points = sorted(points)
    for (level, pressure), (above, _) in pairwise([*points, (float("inf"), 0.0)]):
        if level == above:
            raise ValueError(f"gives level {level:g} twice; each pair is [level, kPa]")
        if pressure < 0:
            raise ValueError(f"has a pressure of {pressure:g}; each pair is [level, kPa]")
    return points


def _form(value: Any) -> str:
    return "<word>" if isinstance(value, str) else "<points>" if is_list(value) else "<head>"


PorePressure = Annotated[
    Annotated[Literal["water-line", "interpolate", "dry"], ANY_CASE, Tag("<word>")]
    | Annotated[Pairs, AfterValidator(_rising), FromFile("pressures"), Tag("<points>")]
    | Annotated[Head, Tag("<head>")],
    Discriminator(_form),
]
