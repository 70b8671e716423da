"""Warnings about ground that is allowed, but is more often a mistake than a choice."""

from collections.abc import Iterator

import numpy as np
import shapely

from fem.problem import Problem, Stage
from meshing.triangulation import Triangulation
from spont.analysis.geometry.outline import Outline
from spont.diagnostics import Diagnostic
from spont.model.base.errors import key_of
from spont.model.base.values import point_text
from spont.model.model import Model


def layer_warnings(model: Model, outline: Outline) -> Iterator[Diagnostic]:
    """Warn of a layer that is empty, or that runs on past the point where it pinches out."""
    areas = outline.layers()
    for index, (layer, area) in enumerate(zip(model.ground.layers, areas, strict=True)):
        key = key_of("ground", "layers", index)
        if area.area < outline.tolerance**2:
            cause = f"no part of the '{layer.material}' layer lies within the ground"
            yield Diagnostic.at("empty-layer", key, cause)
        elif isinstance(layer.top, list):
            lower = shapely.union_all([outline.natural.boundary, *areas[index + 1 :]])
            for (x, y), side in (layer.top[0], outline.left), (layer.top[-1], outline.right):
                beyond = area & shapely.box(x, outline.bottom, side, outline.top)
                pinches = lower.dwithin(shapely.Point(x, y), outline.tolerance)
                if pinches and beyond.area > outline.tolerance * abs(side - x) > 0:
                    yield Diagnostic.at(
                        "layer-runs-on",
                        f"{key}.top",
                        f"ends on another line at {point_text(x, y)}, but runs on level "
                        f"from there, so there is '{layer.material}' beyond that point too",
                    )


def layers_across_elements(
    model: Model, outline: Outline, mesh: Triangulation
) -> Iterator[Diagnostic]:
    """Warn where the user's own mesh has no edges along the top of a layer."""
    if model.mesh.file is None:
        return
    by_layer = np.ones(len(mesh.triangles), bool)
    for name in mesh.surfaces.keys() & model.materials.keys():
        by_layer[mesh.surfaces[name]] = False
    centres, areas = mesh.centroids[by_layer], outline.layers()
    inner = shapely.polygons(0.9 * mesh.vertices[mesh.triangles[by_layer]] + 0.1 * centres[:, None])
    for index, area in enumerate(areas[1:], 1):
        above = shapely.union_all(areas[:index])
        if (cut := shapely.intersects(area, inner) & shapely.intersects(above, inner)).any():
            yield Diagnostic.at(
                "layer-cuts-elements",
                key_of("ground", "layers", index, "top"),
                f"cuts through {cut.sum()} of the mesh's elements, as at "
                f"{point_text(*centres[cut.argmax()])}. Each takes the layer at its centre, so a "
                "thin layer may be lost; give the mesh edges along this line",
            )


def hanging_soil(model: Model, problem: Problem, stage: Stage, key: str) -> Iterator[Diagnostic]:
    """Warn of soil with a void under it and no plate between, in the phase at `key`."""
    edges = problem.mesh.every_edge
    ends = problem.mesh.nodes[edges.nodes[:, [0, -1]]]
    run, near = np.diff(ends[..., 0])[:, 0], 2 * problem.mesh.triangulation.tolerance
    yields = np.array([soil.soil_model.yields for soil in model.materials.values()])
    soil = stage.active & yields[stage.material]
    # The left-hand element of an edge that runs to the right is the one above it.
    roof = (run > near) & edges.left.within(soil) & ~edges.right.within(stage.active)
    roof |= (run < -near) & edges.right.within(soil) & ~edges.left.within(stage.active)
    roof &= ~problem.base
    for plate in stage.acting(problem.plates).values():
        roof[plate.path.edges] = False
    if roof.any():
        place = point_text(*ends[roof.argmax()].mean(axis=0))
        cause = f"the soil at {place} is left hanging, with neither soil nor a plate under it"
        yield Diagnostic.at("hanging-soil", key, cause)
