"""The VTU file of a phase's fields, which ParaView and PyVista open.

It is written here, since meshio compresses four times as slowly as is needed.
"""

import zlib
from base64 import b64encode
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from spont.results.fields import Fields

_LAGRANGE_TRIANGLE = 69
_TYPES = {"f": "Float", "i": "Int", "u": "UInt"}


def write_vtu(fields: Fields, path: Path) -> None:
    """Write fields to a file. Only those of a waling are large enough to be worth compressing."""
    count, nodes = fields.cells.shape
    cells: dict[str, NDArray[Any]] = {
        "connectivity": fields.cells.ravel().astype(np.int32),
        "offsets": np.arange(1, count + 1, dtype=np.int32) * nodes,
        "types": np.full(count, _LAGRANGE_TRIANGLE, np.uint8),
    }
    groups = {
        "Points": {"Points": fields.points},
        "Cells": cells,
        "PointData": fields.point_data,
        "CellData": fields.cell_data,
    }
    level = int("section" in fields.cell_data)
    with path.open("wb") as stream:
        stream.write(
            b'<?xml version="1.0"?>\n<VTKFile type="UnstructuredGrid" version="0.1" '
            b'byte_order="LittleEndian" compressor="vtkZLibDataCompressor">\n<UnstructuredGrid>\n'
            b'<Piece NumberOfPoints="%d" NumberOfCells="%d">\n' % (len(fields.points), count)
        )
        for group, arrays in groups.items():
            stream.write(f"<{group}>\n".encode())
            stream.writelines(_data_array(name, own, level) for name, own in arrays.items())
            stream.write(f"</{group}>\n".encode())
        stream.write(b"</Piece>\n</UnstructuredGrid>\n</VTKFile>\n")


def _data_array(name: str, values: NDArray[Any], level: int) -> bytes:
    kind = f"{_TYPES[values.dtype.kind]}{8 * values.itemsize}"
    columns = f' NumberOfComponents="{values.shape[1]}"' if values.ndim == 2 else ""
    packed = zlib.compress(values.tobytes(), level)
    sizes = np.array([1, values.nbytes, values.nbytes, len(packed)], np.uint32)  # of its one block
    tag = f'<DataArray type="{kind}" Name="{name}"{columns} format="binary">'
    return b"%b%b%b</DataArray>\n" % (tag.encode(), b64encode(sizes.tobytes()), b64encode(packed))


def read_vtu(path: Path) -> Fields:
    """Read the fields that this or an earlier release has written."""
    import meshio

    mesh = meshio.vtu.read(path)
    cell_data = {name: values[0] for name, values in mesh.cell_data.items()}
    return Fields(mesh.points, mesh.cells[0].data.astype(np.int64), mesh.point_data, cell_data)
