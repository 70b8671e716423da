"""One phase's fields on its active soil."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from spont.model.base.errors import suggestion
from spont.results.interpolation import local_coordinates, locate, shape_functions

if TYPE_CHECKING:
    import pyvista

_ROUNDED = "displacement", "stress", "pressure", "strain"  # the others can span many powers of ten
_BITS = 17  # below the largest value of a field, which is five digits


@dataclass(frozen=True)
class Fields:
    """The displacements, stresses and pore pressures of one phase, throughout its active soil.

    Nodes are doubled between materials and across interfaces, where values jump.

    Attributes:
        points: The nodes (points, 3), in m. z is the distance along a waling, or 0.
        cells: The node numbers of each triangle (cells, 6 or 15), in VTK's order.
        point_data: Arrays by name with a row for each node, such as `displacement` in m, and
            `effective_stress`, `total_stress` and `pore_pressure` in kPa. Stresses are xx, yy, zz,
            xy, yz and xz, with tension positive. Pore pressure is positive in compression.
        cell_data: Arrays by name with a value for each triangle, such as `material` and `plastic`.
        section_names: The sections along the waling, if there is one.
    """

    points: NDArray[np.float64]
    cells: NDArray[np.int64]
    point_data: dict[str, NDArray[Any]]
    cell_data: dict[str, NDArray[Any]]
    section_names: tuple[str, ...] = ()

    def at(self, points: ArrayLike, *, section: int | str | None = None) -> dict[str, Any]:
        """Interpolate every field at a point, or at several, by the elements' shape functions.

        Args:
            points: A point (x, y) or an array (points, 2), in m.
            section: With a waling, the section's name or its number from 0.

        Returns:
            The values by the name of each field, with a row for each point if there are several.
            They are NaN where there is no soil. At a jump, they are those to the left or below.

        Example:
            At rest and 2 m down, σyy = −γ z = −36 kPa, and σxx = (1 − sin φ) σyy.

            >>> import spont
            >>> layers = [spont.Layer(material="sand")]
            >>> ground = spont.Ground(surface=[(0, 0), (8, 0)], bottom=-4, layers=layers)
            >>> sand = spont.Material(gamma=18, E=30e3, nu=0.3, phi=30)
            >>> results = spont.run(spont.Model(materials={"sand": sand}, ground=ground))
            >>> results["initial"].fields.at((4, -2))["effective_stress"][:2].round(1).tolist()
            [-18.0, -36.0]
        """
        own, given = self.of_section(section), _coordinates(points)
        wanted, corners = given.reshape(-1, 2), own.points[own.cells[:, :3], :2]
        found, cells = locate(corners, wanted)
        local = local_coordinates(corners[cells], wanted[found])
        weights = shape_functions(own.cells.shape[1], local)
        inside = {
            name: np.einsum("pn,pn...->p...", weights, values[own.cells[cells]])
            for name, values in own.point_data.items()
        }
        inside |= {name: values[cells] for name, values in own.cell_data.items()}
        everywhere = {}
        for name, values in inside.items():
            filled = np.full((len(wanted), *values.shape[1:]), np.nan)
            filled[found] = values
            everywhere[name] = filled[0] if given.ndim == 1 else filled
        return everywhere

    def along(
        self, line: ArrayLike, *, count: int = 101, section: int | str | None = None
    ) -> dict[str, Any]:
        """Interpolate every field at points spread evenly along a polyline.

        Args:
            line: The polyline's points (x, y), in m.
            count: How many points to take, with both ends among them.
            section: With a waling, the section's name or its number from 0.

        Returns:
            The values as from `at`, with `x`, `y` and the distance `s` along the line, in m.
        """
        corners = _coordinates(line).reshape(-1, 2)
        reached = np.cumsum([0, *np.hypot(*np.diff(corners, axis=0).T)])
        if reached[-1] == 0 or count < 2:
            raise ValueError("a line needs two different points, and a count of at least 2")
        s = np.linspace(0, reached[-1], count)
        x, y = (np.interp(s, reached, values) for values in corners.T)
        return {"s": s, "x": x, "y": y} | self.at(np.column_stack([x, y]), section=section)

    def of_section(self, section: int | str | None) -> "Fields":
        """Take out the fields of one section along a waling, by its name or its number from 0."""
        if "section" not in self.cell_data:
            if section is not None:
                raise ValueError("these fields have no sections; leave `section` out")
            return self
        kept = self.cell_data["section"] == self._section_number(section)
        nodes, cells = np.unique(self.cells[kept], return_inverse=True)
        return Fields(
            self.points[nodes],
            cells.reshape(-1, self.cells.shape[1]),
            {name: values[nodes] for name, values in self.point_data.items()},
            {name: values[kept] for name, values in self.cell_data.items() if name != "section"},
        )

    def _section_number(self, section: int | str | None) -> int:
        last = int(self.cell_data["section"].max())
        if section in self.section_names:
            return self.section_names.index(section)
        if isinstance(section, str) or section is None or not 0 <= section <= last:
            hint = suggestion(section, self.section_names) if isinstance(section, str) else ""
            raise ValueError(f"`section` must name a section, or count one from 0 to {last}{hint}")
        return section

    def grid(self) -> "pyvista.UnstructuredGrid":
        """Copy the fields into a PyVista grid, for plotting and filtering."""
        import pyvista

        kind = pyvista.CellType.LAGRANGE_TRIANGLE
        count, nodes = self.cells.shape
        cells = np.column_stack([np.full(count, nodes), self.cells]).ravel()
        grid = pyvista.UnstructuredGrid(
            cells, np.full(count, kind, np.uint8), self.points, deep=True
        )
        grid.point_data.update(self.point_data)
        grid.cell_data.update(self.cell_data)
        return grid


def _coordinates(points: ArrayLike) -> NDArray[np.float64]:
    given = np.asarray(points, dtype=float)
    if given.ndim not in (1, 2) or given.shape[-1] != 2 or not np.isfinite(given).all():
        raise ValueError("give a point as (x, y), or several as a list of such pairs")
    return given


def side_by_side(sections: list[Fields], positions: list[float]) -> Fields:
    """Join the fields of sections, each at z = its position along the wall, in m.

    To keep the files small, values at nodes are rounded, and the sections take turns in the list of
    nodes. Values that are alike then lie together, and compress well.
    """
    counts = [len(section.points) for section in sections]
    order = np.argsort(np.concatenate([np.arange(count) for count in counts]), kind="stable")
    starts = np.cumsum([0, *counts])
    cells = np.vstack([s.cells + start for s, start in zip(sections, starts, strict=False)])
    points = [s.points + np.array([0, 0, z]) for s, z in zip(sections, positions, strict=True)]
    point_data = {}
    for name in dict.fromkeys(name for s in sections for name in s.point_data):
        own = [s.point_data.get(name, np.full(len(s.points), np.nan)) for s in sections]
        values = np.concatenate(own)[order]
        point_data[name] = (_rounded(values) if name.endswith(_ROUNDED) else values).astype("f4")
    cell_data = {
        name: np.concatenate([s.cell_data[name] for s in sections])
        for name in sections[0].cell_data
    }
    cell_data["section"] = np.repeat(np.arange(len(sections)), [len(s.cells) for s in sections])
    return Fields(np.vstack(points)[order], np.argsort(order)[cells], point_data, cell_data)


def _rounded(values: NDArray[np.float64]) -> NDArray[np.float64]:
    """Round to a power of two, so that the last bits are all zero."""
    step = 2.0 ** (np.frexp(np.abs(values).max(initial=0.0))[1] - _BITS)
    return np.round(values / step) * step + 0.0  # which turns −0 into 0
