"""The top-level keys of a model, and look-ups across its tables."""

from collections.abc import Iterator
from typing import Annotated, Literal

import shapely
from pydantic import Field

from spont.model.actions import Displacement, Load
from spont.model.base.errors import Fault, key_of
from spont.model.base.lines import LineMember
from spont.model.base.marks import About, FileName, FromFile
from spont.model.base.table import Table
from spont.model.base.values import Name, Number, Point, Positive
from spont.model.design import Design
from spont.model.groundwater import Drain, Well
from spont.model.hand import Hand, Measured
from spont.model.material import Material
from spont.model.phases import Initial, Phase
from spont.model.profiles.table import SteelProfile
from spont.model.reinforcement import EmbeddedRow, Geogrid
from spont.model.soil import Ground, Region
from spont.model.source.document import Document
from spont.model.structures import Anchor, Plate, Strut, Support
from spont.model.waling import WALING, Waling

LINE_TABLES = "geogrids", "embedded", "drains", "wells"


class MeshSettings(Table):
    """The order and size of the elements, or the user's own mesh.

    Attributes:
        order: 2 for 6-node triangles, or 4 for 15-node ones.
        size: The size of the elements at structures, from which all other sizes follow (m).
        refine: The number of adaptive passes, up to 5.
        file: Your own Gmsh mesh, relative to the model file.
    """

    order: Annotated[Literal[2, 4], About("6-node or 15-node triangles")] = 4
    size: Annotated[
        Positive | None,
        About(
            "of the elements at structures; all other sizes follow",
            "m",
            default="1/15 to 1/30 of the longest plate, or 1/6 of the slope's height; "
            "half that at order 2",
        ),
    ] = None
    refine: Annotated[
        int,
        Field(strict=True, ge=0, le=5),
        About("the number of [adaptive passes](safety.md#is-the-mesh-fine-enough), up to 5"),
    ] = 0
    file: Annotated[
        Name | None, FileName(), About("your own Gmsh mesh, relative to the model file")
    ] = None

    def _faults(self) -> Iterator[Fault]:
        for key in "size", "refine":
            if self.file is not None and getattr(self, key):
                yield Fault(key, "must be left out, as the mesh comes from a file")


class Solver(Table):
    """The accuracy of the calculation. The defaults are enough for ordinary work.

    Attributes:
        steps: The least number of load steps in a phase in which anything yields.
        tolerance: The residual that is allowed, as a share of a phase's change of load.
    """

    steps: Annotated[
        int | None,
        Field(strict=True, ge=1, le=1000),
        About(
            "the least number of [load steps](theory.md#load-steps) in a phase, up to 1000",
            default="as the error needs",
        ),
    ] = None
    tolerance: Annotated[
        Number,
        Field(ge=1e-4, le=0.05),
        About("the [residual](theory.md#equilibrium) that is allowed, from 0.0001 to 0.05"),
    ] = 0.01


class ModelTables(Document):
    """The keys of `Model`, without the checks between its tables.

    Those checks read a model, so they take this class, and `Model` adds them to it.
    """

    format: Annotated[Literal[1], About("the version of the file format")] = 1
    title: Annotated[str, About("a title for the results")] = ""
    materials: Annotated[
        dict[Name, Material],
        Field(min_length=1),
        FromFile("materials"),
        About("soils and other solids, by name"),
    ]
    ground: Annotated[Ground, About("the surface, the layers and the water")] = Field(
        default_factory=Ground
    )
    regions: Annotated[
        dict[Name, Region], About("polygons that override the layers or add fill, by name")
    ] = Field(default_factory=dict)
    plates: Annotated[dict[Name, Plate], About("walls and slabs, by name")] = Field(
        default_factory=dict
    )
    anchors: Annotated[dict[Name, Anchor], About("supports that carry tension only, by name")] = (
        Field(default_factory=dict)
    )
    struts: Annotated[dict[Name, Strut], About("supports that carry compression only, by name")] = (
        Field(default_factory=dict)
    )
    geogrids: Annotated[dict[Name, Geogrid], About("sheets that carry tension only, by name")] = (
        Field(default_factory=dict)
    )
    embedded: Annotated[
        dict[Name, EmbeddedRow], About("rows of piles, nails or columns, by name")
    ] = Field(default_factory=dict)
    drains: Annotated[dict[Name, Drain], About("lines that take water away, by name")] = Field(
        default_factory=dict
    )
    wells: Annotated[dict[Name, Well], About("lines that pump at a given rate, by name")] = Field(
        default_factory=dict
    )
    loads: Annotated[dict[Name, Load], About("surface, line and point loads, by name")] = Field(
        default_factory=dict
    )
    displacements: Annotated[dict[Name, Displacement], About("prescribed movements, by name")] = (
        Field(default_factory=dict)
    )
    points: Annotated[
        dict[Name, Point],
        About(
            "`NAME = [x, y]`, followed through every phase and step; on an active plate, "
            "geogrid or row, it moves with that",
            "m",
        ),
    ] = Field(default_factory=dict)
    waling: Annotated[
        Waling | None, About("divides the wall into sections, for [excavation in bays](waling.md)")
    ] = None
    mesh: Annotated[MeshSettings, About("the order and size of the elements")] = Field(
        default_factory=MeshSettings
    )
    solver: Annotated[Solver, About("load steps and tolerance")] = Field(default_factory=Solver)
    initial: Annotated[Initial, About("how the initial stresses are found")] = Field(
        default_factory=Initial
    )
    phases: Annotated[list[Phase], About("the construction stages, in order")] = Field(
        default_factory=list
    )
    hand: Annotated[Hand, About("settings of the [hand methods](hand-methods.md)")] = Field(
        default_factory=Hand
    )
    measured: Annotated[
        dict[Name, Measured],
        FromFile("measured"),
        About("measurements to set beside the results, by phase"),
    ] = Field(default_factory=dict)
    design: Annotated[Design, About("partial factors and steel, for [design](design.md)")] = Field(
        default_factory=Design
    )
    profiles: Annotated[
        dict[Name, SteelProfile],
        FromFile("steel"),
        About("[steel profiles](design.md#profiles) of your own, by name"),
    ] = Field(default_factory=dict)


def named_tables(model: ModelTables) -> dict[str, list[str]]:
    """List, by table, the members that phases switch on and off. No two may share a name."""
    tables = "regions", "plates", "anchors", "struts", "loads", "displacements"
    names = {table: list(getattr(model, table)) for table in (*tables, *LINE_TABLES)}
    if model.waling is None:
        return names
    return {WALING: [WALING], **names, "waling.struts": list(model.waling.struts)}


def key_of_member(model: ModelTables, name: str) -> str:
    """Give a member's key for a message, such as `plates.wall`."""
    table = next(table for table, names in named_tables(model).items() if name in names)
    return WALING if name == WALING == table else f"{table}.{key_of(name)}"


def line_members(model: ModelTables) -> dict[str, LineMember]:
    """Collect the geogrids, the embedded rows, the drains and the wells by name."""
    return {name: own for table in LINE_TABLES for name, own in getattr(model, table).items()}


def supports_of(model: ModelTables) -> dict[str, Support]:
    """Collect the anchors and the struts by name. Struts on the waling are not among them."""
    return {**model.anchors, **model.struts}


def plate_of(model: ModelTables, support: Support | Waling) -> str:
    """Name the plate that a support or the waling is fitted to.

    It is its own, or else the one nearest to `at`, or else the only one.
    """
    if support.plate is None and isinstance(support, Support) and support.at is not None:
        start = shapely.Point(support.at)
        lines = {name: shapely.LineString(p.line) for name, p in model.plates.items() if p.line}
        return min(
            lines, key=lambda name: lines[name].distance(start), default=next(iter(model.plates))
        )
    return support.plate or next(iter(model.plates))


def on_plates(model: ModelTables) -> dict[str, Support | Waling]:
    """Collect all that is fitted to a plate, by name: anchors, struts and the waling."""
    return {**supports_of(model), **({} if model.waling is None else {WALING: model.waling})}
