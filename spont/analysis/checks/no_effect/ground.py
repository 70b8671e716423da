"""Layers, regions and keys of the ground that cannot act."""

import numpy as np
import shapely

from spont.analysis.checks.no_effect.usage import Findings, Usage
from spont.model.base.errors import key_of
from spont.model.soil import Region


def ground_findings(usage: Usage) -> Findings:
    """Go through `ground` and `regions`."""
    yield from _beside_own_mesh(usage)
    layers = zip(usage.model.ground.layers, usage.outline.layers(), strict=True)
    for index, (layer, area) in enumerate(layers):
        elements = usage.inside(area)
        if elements.any() and not (elements & usage.places[layer.material]).any():
            cause = "regions, or the named surfaces of the mesh, take the place of all of it"
            yield key_of("ground", "layers", index), cause
    yield from _regions(usage)


def _beside_own_mesh(usage: Usage) -> Findings:
    """The mesh gives the ground's shape, which matters only if the keys say something else."""
    ground, outline = usage.model.ground, usage.outline
    if usage.model.mesh.file is None:
        return
    if ground.bottom is not None and abs(ground.bottom - outline.bottom) > outline.tolerance:
        yield "ground.bottom", f"the mesh file gives the base, at level {outline.bottom:.10g}"
    if ground.surface is not None:
        edge = (outline.domain.boundary | outline.initial_ground().boundary).buffer(
            outline.tolerance
        )
        if not edge.contains(shapely.LineString(ground.surface)):
            yield "ground.surface", "the mesh file gives the surface, and it lies elsewhere"


def _regions(usage: Usage) -> Findings:
    regions, phases = usage.model.regions, [use.phase for use in usage.phases.values()]
    activated = {name for phase in phases for name in phase.activate}
    named = activated.union(*([*p.deactivate, *p.materials, *p.pore_pressure] for p in phases))
    # A plain region may be only a line in the mesh, unless a material is left over for it.
    spare = next((name for name in usage.model.materials if name not in usage.soils), None)
    emptied = np.zeros_like(usage.initial.active)  # by the regions before this one
    for name, region in regions.items():
        key, own = key_of("regions", name), usage.regions[name]
        placed = region.active or name in activated  # any other has a warning of its own
        is_plain = region == Region(polygon=region.polygon)
        if not region.active and usage.initial.active[own].all():
            cause = "later regions cover all of it and are active, so its soil is there at first"
            yield f"{key}.active", cause
        elif region.material and placed and not (own & usage.places[region.material]).any():
            cause = "a later region or a phase replaces all of it before it is there"
            yield f"{key}.material", cause
        elif is_plain and spare and name not in named and not emptied[own].any():
            yield key, f"it has no `material`, and no phase names it; is it meant to be '{spare}'?"
        emptied = emptied & ~own if region.active else emptied | own
