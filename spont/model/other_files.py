"""How a model file names another file to take values from."""

from typing import Annotated, Literal

from pydantic import Field

from spont.model.base.marks import ANY_CASE, About
from spont.model.base.table import Table
from spont.model.base.values import Coordinate, Name


class FileReference(Table):
    """A reference to values in a CSV file, a workbook or a DXF drawing.

    Attributes:
        file: The file's name, relative to the model file.
        sheet: The sheet of a workbook.
        columns: `{KEY = "heading"}`, for columns that have other headings.
        decimal: The decimal mark, for a number such as 1,234.
        depth_from: The level that a `depth` column counts down from (m).
        layer: The layer of a drawing.
        unit: The unit of a drawing, or of a table's `x` and `y`, or `ux`.
    """

    file: Annotated[Name, About("relative to the model file")]
    sheet: Annotated[
        Name | None, About("of a workbook", default="the only one that has the columns")
    ] = None
    columns: Annotated[
        dict[Name, Name], About('`{KEY = "heading"}`, for columns that have other headings')
    ] = Field(default_factory=dict)
    decimal: Annotated[
        Literal[".", ","] | None,
        About("the decimal mark, for a number such as 1,234", default="as the other numbers show"),
    ] = None
    depth_from: Annotated[
        Coordinate | None, About("the level that a `depth` column counts down from", "m")
    ] = None
    layer: Annotated[Name | None, About("of a drawing", default="the only one with lines")] = None
    unit: Annotated[
        Annotated[Literal["m", "dm", "cm", "mm", "ft", "in"], ANY_CASE] | None,
        About("of a drawing, or of a table's `x` and `y`, or `ux`", default="as the file says"),
    ] = None
