"""The user's own mesh, however its file was saved."""

import re
from pathlib import Path
from tempfile import TemporaryDirectory

from meshing.read import read_msh
from meshing.triangulation import MeshError, Triangulation
from spont.analysis.geometry.mesh_limits import refuse_too_many
from spont.model.base.errors import ModelError
from spont.model.base.limits import MOST_MESH_BYTES
from spont.model.io.text import read_bytes, read_text
from spont.model.model import Model


def read_own_mesh(model: Model) -> Triangulation | None:
    """Read the mesh in `mesh.file`, or give None if the model has none."""
    if model.mesh.file is None:
        return None
    try:
        mesh = _read(Path(model.mesh.file))
    except (MeshError, ModelError, OSError) as error:
        cause = str(error) if isinstance(error, ModelError) else f"{model.mesh.file}: {error}"
        raise ModelError.at("mesh.file", cause) from None
    refuse_too_many(model, len(mesh.triangles), "mesh.file")
    return mesh


def _read(path: Path) -> Triangulation:
    if not path.is_file():
        raise MeshError("it cannot be read, as there is no such file")
    if re.match(rb"\$MeshFormat\s+\S+ 1 ", read_bytes(path, MOST_MESH_BYTES)):  # binary
        return read_msh(path)
    with TemporaryDirectory() as folder:  # meshio reads only from a file, and only UTF-8
        copy = Path(folder) / "mesh.msh"
        copy.write_bytes(read_text(path, MOST_MESH_BYTES)[0].encode())
        return read_msh(copy)
