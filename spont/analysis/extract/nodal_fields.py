"""Fields at the nodes of the active soil: displacement, stress, pore pressure and mechanisms."""

import numpy as np

from fem.elements.soil import SOIL
from fem.geometry.quadrature import extrapolation
from fem.ground.properties import Ground
from fem.groundwater.seepage import flow_of
from fem.groundwater.stream import stream_function
from fem.problem import Problem, Stage
from fem.procedures.consolidation import TimeStep
from fem.state import State
from fem.system.section import Section
from materials.soils import base as soil
from meshing.lagrange import triangle_nodes
from meshing.triangulation import Floats, Ints
from spont.analysis.phase_system import PhaseSystem
from spont.results.fields import Fields, side_by_side


def shear_strain(section: Section, displacement: Floats) -> Floats:
    """Give the greatest in-plane shear strain, (elements, points); zero without soil."""
    problem = section.problem
    strain = problem.triangles.strain(
        displacement, section.layout.translation(problem.mesh.elements)
    )
    return np.hypot(strain[..., 0] - strain[..., 1], strain[..., 3]) * section.stage.active[:, None]


def typical_speed(section: Section, movement: Floats) -> float:
    """Give nearly the greatest movement. A few loose nodes could hide all the others in a plot."""
    speed = np.sort(
        np.hypot(*section.layout.nodal(movement)[section.dof_map.connectivity.soil_nodes].T)
    )
    return float(max(speed[-1 - len(speed) // 500], section.layout.largest(movement) / 100, 1e-300))


def nodal_fields(
    section: Section,
    state: State,
    start: Floats,
    mechanisms: dict[str, Floats],
    excess: Floats | None,
    along_wall: list[Stage],
) -> Fields:
    """Extrapolate a state to the nodes, and average it within each material.

    `start` is the displacement as the phase began, and `mechanisms` are scaled to about 1. After
    consolidation, `excess` is that pore pressure at the nodes. All the sections `along_wall` get
    the same fields.
    """
    problem, stage, mesh = section.problem, section.stage, section.problem.mesh
    elements = section.soil.rows
    nodes = mesh.elements[elements]
    keys = section.dof_map.connectivity.soil_group[nodes] * len(problem.materials)
    keys += stage.material[elements, None]
    if stage.zones or stage.seepage:
        keys = np.unique(keys, return_inverse=True)[1].reshape(keys.shape)
        keys = keys * len(mesh.nodes) * 2 + _water_bodies(problem, stage)[elements]
    _, first, cells = np.unique(keys.ravel(), return_index=True, return_inverse=True)
    source = nodes.ravel()[first]
    sharing = np.bincount(cells)
    outward = extrapolation(mesh.order, mesh.order // 2, triangle_nodes(mesh.order))

    def averaged(values: Floats) -> Floats:
        return np.bincount(cells, values.ravel()) / sharing

    def smoothed(values: Floats) -> Floats:
        return np.column_stack([averaged(own @ outward.T) for own in np.moveaxis(values, 2, 0)])

    def strain_of(displacement: Floats) -> Floats:
        return np.maximum(smoothed(shear_strain(section, displacement)[elements, :, None])[:, 0], 0)

    def in_space(nodal: Floats) -> Floats:
        return np.column_stack([nodal[source], np.zeros(len(source))])

    variables = state.variables[SOIL][elements]
    values = smoothed(variables[..., : soil.COLUMNS])
    # VTK's order for a symmetric tensor is xx, yy, zz, xy, yz, xz.
    effective = np.column_stack([values[:, soil.STRESS], np.zeros((len(values), 2))])
    points = mesh.nodes[nodes]
    inward = 1e-6 * np.sign(mesh.triangulation.centroids[elements, :1] - points[..., 0])
    ground = Ground(problem, stage)
    steady = ground.steady_pressure(elements, points, inward)
    excess = values[:, soil.EXCESS_PRESSURE] if excess is None else averaged(excess)
    pressure = averaged(steady) + excess
    point_data = {
        "displacement": in_space(section.layout.nodal(state.displacement)),
        "phase_displacement": in_space(section.layout.nodal(state.displacement - start)),
        "effective_stress": effective,
        "total_stress": effective - np.outer(pressure, [1, 1, 1, 0, 0, 0]),
        "pore_pressure": pressure,
        "excess_pore_pressure": excess,
        "phase_shear_strain": strain_of(state.displacement - start),
    }
    if any(stage.seepage for stage in along_wall):
        head = ground.head(elements, points, inward)
        point_data["head"] = averaged(np.where(np.isinf(head), points[..., 1], head))
        point_data["stream_function"] = averaged(_stream(problem, stage)[elements])
    if problem.hardens:
        shown = section.soil.fields(variables)
        shown["mobilised_strength"] = np.minimum(section.soil.mobilised(variables), 1)
        for name, own in shown.items():
            # These have kinks where the soil yields, so a node keeps within its element's values.
            limits = own.min(axis=1, keepdims=True), own.max(axis=1, keepdims=True)
            point_data[name] = averaged(np.clip(own @ outward.T, *limits))
    for name, movement in mechanisms.items():
        nodal = section.layout.nodal(movement)
        point_data[name] = in_space(nodal / np.maximum(np.hypot(*nodal.T), 1)[:, None])
        point_data[f"{name}_shear_strain"] = strain_of(movement)
    yielding = section.soil.at_strength(variables)
    cell_data = {
        "material": stage.material[elements],
        "plastic": (yielding == 1).mean(axis=1),
        "tension_cut_off": (yielding == 2).mean(axis=1),
    }
    return Fields(in_space(mesh.nodes), cells.reshape(nodes.shape), point_data, cell_data)


def _stream(problem: Problem, stage: Stage) -> Floats:
    stream = np.full(problem.mesh.elements.shape, np.nan)
    if stage.rain or stage.members & {*problem.drains, *problem.wells}:
        return stream  # water enters or leaves within the flow, which then has no such function
    if stage.seepage and (flow := flow_of(stage)).grid.count:
        stream[flow.grid.elements] = stream_function(flow, problem.settings.matrix)[flow.grid.nodes]
    return stream


def _water_bodies(problem: Problem, stage: Stage) -> Ints:
    """(elements, nodes): labels that differ where the pore pressure may jump."""
    labels = np.zeros_like(problem.mesh.elements)
    for index, zone in enumerate(stage.zones):
        labels[zone.elements] = index + 1
    if stage.seepage:
        grid = flow_of(stage).grid
        labels[grid.elements] = grid.nodes + len(stage.zones) + 1
    return labels


def phase_fields(
    system: PhaseSystem, states: list[State], mechanisms: dict[str, Floats], end: TimeStep | None
) -> Fields:
    """Give the fields of a phase, with the middle strips of all its sections side by side."""
    scaled = {
        name: system.strips.numbering.split(movement / typical_speed(*system.fastest(movement)))
        for name, movement in mechanisms.items()
    }
    fields = {
        index: nodal_fields(
            system.strips.sections[index],
            states[index],
            system.starts[index].displacement,
            {name: rows[index] for name, rows in scaled.items()},
            None if end is None else end.pressures[index],
            [state.stage for state in states],
        )
        for index in set(system.middles)
    }
    if not system.layout.names:
        return fields[0]
    positions = (system.layout.borders[:-1] + system.layout.borders[1:]) / 2
    return side_by_side([fields[index] for index in system.middles], positions.tolist())
