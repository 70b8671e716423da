"""The models of a study: each with its own values, validated, and named by its hash."""

import hashlib
from collections.abc import Iterable, Mapping
from itertools import combinations
from pathlib import Path
from typing import Any, NamedTuple

from spont.model.base.errors import ModelError
from spont.model.model import Model, validated
from spont.results.store.fingerprint import digest, model_hash, program_hash
from spont.study.inputs.keys import locate, with_values


class Variant(NamedTuple):
    """One model of a study, with all that another machine needs to run it."""

    model: Model
    mesh: bytes | None  # the content of its own mesh file


class Variants:
    """Makes the variants of a model in which some keys have other values."""

    def __init__(self, model: Model, keys: Iterable[str]) -> None:
        self.model = validated(model)
        self.locations = {key: locate(self.model, key) for key in keys}
        self._meshes: dict[str, tuple[bytes, str]] = {}
        for (key, one), (other_key, other) in combinations(self.locations.items(), 2):
            if one[: len(other)] == other[: len(one)]:
                raise ModelError.at(other_key, f"is already set by {key}")

    def make(self, values: Mapping[str, Any]) -> tuple[str, Variant]:
        """Make the variant with these values, or raise `ModelError`.

        It comes with a name that no other model has, nor this one in another version of spont.
        """
        model = with_values(self.model, {self.locations[key]: values[key] for key in values})
        if model.mesh.file is None:
            return digest(program_hash(), model_hash(model)), Variant(model, None)
        mesh, mesh_hash = self._mesh(model.mesh.file)
        rest = model.model_copy(update={"mesh": model.mesh.model_copy(update={"file": None})})
        return digest(program_hash(), model_hash(rest), mesh_hash), Variant(model, mesh)

    def _mesh(self, file: str) -> tuple[bytes, str]:
        """Read and hash a mesh file only once, so that a change to it cannot mix two meshes."""
        if file not in self._meshes:
            try:
                content = Path(file).read_bytes()
            except OSError as error:
                raise ModelError.at("mesh.file", f"cannot read {file}: {error.strerror}") from None
            self._meshes[file] = content, hashlib.sha256(content).hexdigest()
        return self._meshes[file]
