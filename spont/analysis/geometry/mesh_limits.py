"""Refuse a mesh that would not fit in memory, before it is made."""

import numpy as np

from meshing.sizing import Sizing
from meshing.triangulation import cross
from spont.model.base import limits
from spont.model.base.errors import ModelError
from spont.model.model import Model
from spont.model.sequence import phase_names


def estimated_elements(area: float, sizing: Sizing) -> float:
    """Estimate the number of elements, in the background and in the band beside each line."""
    if min([sizing.largest, sizing.growth]) < 1e-100:
        return np.inf
    count = area / sizing.largest**2
    for focus in sizing.foci:
        length = np.linalg.norm(np.diff(focus.points, axis=0), axis=1).sum()
        count += length / (sizing.growth * focus.size)
    if sizing.ceiling is not None:
        a, b, c = sizing.ceiling.corners.transpose(1, 0, 2)
        count = max(count, (cross(b - a, c - a) / 2 / sizing.ceiling.sizes.mean(axis=1) ** 2).sum())
    return count / 0.43


def refuse_too_many(model: Model, elements: float, key: str) -> None:
    """Raise `ModelError` at `key` if the mesh is too large for this many strips and phases."""
    strips, phases = 1, len(phase_names(model))
    if (waling := model.waling) is not None:
        width = waling.strip if isinstance(waling.EI, float) else np.inf
        strips = sum(int(np.ceil(s.length / width - 1e-9)) | 1 for s in waling.sections)
    most, beside = min(
        (limits.MOST_ELEMENTS, ""),
        (limits.MOST_ELEMENTS_IN_ALL_STRIPS // strips, f" for {strips} strips"),
        (limits.MOST_ELEMENTS_IN_ALL_PHASES // phases, f" for {phases} phases"),
    )
    if elements > most:
        way = {"mesh.size": "give a larger size", "mesh.refine": "give fewer passes"}
        cause = f"the mesh would have over {most:,} elements, which is the limit{beside}"
        raise ModelError.at(key, f"{cause}; {way.get(key, 'make it coarser')}")
