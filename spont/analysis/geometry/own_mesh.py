"""The user's own mesh, however its file was saved."""

import re
from pathlib import Path

from meshing.msh_format import MshFile, parse_msh
from meshing.read import triangulation_of
from meshing.triangulation import MeshError, Triangulation
from spont.analysis.geometry.mesh_fit import check_names
from spont.analysis.geometry.mesh_limits import refuse_too_many
from spont.diagnostics import Diagnostic
from spont.model.base.errors import ModelError
from spont.model.base.keys import listed
from spont.model.base.limits import MOST_MESH_BYTES
from spont.model.io.text import plain, read_bytes, read_text
from spont.model.model import Model


def read_own_mesh(model: Model) -> tuple[Triangulation | None, list[Diagnostic]]:
    """Read the mesh in `mesh.file`, with any warning. It is None if the model has none."""
    if model.mesh.file is None:
        return None, []
    try:
        file = _parsed(Path(model.mesh.file))
        mesh = triangulation_of(file)
    except (MeshError, ModelError, OSError) as error:
        cause = str(error) if isinstance(error, ModelError) else f"{model.mesh.file}: {error}"
        raise ModelError.at("mesh.file", cause) from None
    refuse_too_many(model, len(mesh.triangles), "mesh.file")
    check_names(model, mesh)
    surfaces = listed([str(tag) for tag in file.unsaved])
    cause = (
        f"these surfaces of the Gmsh geometry have no elements, so they are not in the model: "
        f"{surfaces}; put each in a physical group, or delete it"
    )
    return mesh, [Diagnostic.at("mesh-part-missing", "mesh.file", cause)] * bool(file.unsaved)


def _parsed(path: Path) -> MshFile:
    if not path.is_file():
        raise MeshError("it cannot be read, as there is no such file")
    content = read_bytes(path, MOST_MESH_BYTES)
    if not re.match(rb"\$MeshFormat\s+\S+ 1 ", content):  # not binary
        content = read_text(path, MOST_MESH_BYTES)[0].encode()
    file = parse_msh(content)
    return file._replace(names={key: plain(name).strip() for key, name in file.names.items()})
