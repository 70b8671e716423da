"""The CROW sheet pile wall in Kratos GeoMechanics: the yardstick that spont is timed against.

It needs KratosGeoMechanicsApplication, and not spont. Units are N and m. The mesh has 6-node
triangles and about 9,600 unknowns; the stages and solver settings follow Kratos's validation case.
"""

from itertools import pairwise

import KratosMultiphysics as kratos
import KratosMultiphysics.GeoMechanicsApplication as geo
import KratosMultiphysics.StructuralMechanicsApplication as structural
from kratos_input import (
    DOMAIN,
    DRAINED,
    EVERYTHING,
    MOHR_COULOMB,
    Mesh,
    Point,
    Settings,
    boundaries,
    coulomb,
    finish,
    part,
    process,
    solid,
    stage_settings,
    vector,
    write_materials,
)
from KratosMultiphysics.GeoMechanicsApplication.geomechanics_analysis import GeoMechanicsAnalysis

WALL_X, TOE, WATER, WIDTH, BOTTOM = 5, -13, -1.5, 80, -60
DIG_LEVELS = (-2, -5, -8)
SOILS = ["Sand", "Clay", "Dig3", "Dig2", "Dig1"]  # the last is dug first
# The number of digs made, and the tolerance: K0, a null step, the wall, a dig, the prop, two digs.
STAGES = [(0, 1e-4), (0, 1e-4), (0, 1e-3), (1, 1e-2), (1, 1e-2), (2, 1e-2), (3, 1e-2)]


def graded(start: float, end: float, count: int, ratio: float) -> list[float]:
    return [
        start + (end - start) * (ratio**i - 1) / (ratio**count - 1) for i in range(1, count + 1)
    ]


def soil_at(x: float, y: float) -> str:
    if y < -12:
        return "Sand"
    dig = 1 + sum(y < level for level in DIG_LEVELS)
    return "Clay" if x > WALL_X or dig > len(DIG_LEVELS) else f"Dig{dig}"


class SplitMesh(Mesh):
    """Along the wall there are three nodes at each place: "left", "right" and "wall"."""

    def node(self, point: Point, side: str) -> int:
        beside_wall = round(point[0], 9) == WALL_X and round(point[1], 9) > TOE
        return super().node(point, "" if side in ("left", "right") and not beside_wall else side)


def add_ground(mesh: Mesh) -> None:
    xs = [0, 1.26, 2.3, 3.13, 3.86, 4.48, WALL_X, *graded(WALL_X, WIDTH, 23, 1.14)]
    ys = sorted([-i / 2 for i in range(27)] + graded(TOE, BOTTOM, 13, 1.28))
    for x0, x1 in pairwise(xs):
        side = "left" if x0 < WALL_X else "right"
        for y0, y1 in pairwise(ys):
            soil = soil_at((x0 + x1) / 2, (y0 + y1) / 2)
            mesh.add_soil(soil, [(x0, y0), (x1, y0), (x1, y1), (x0, y1)], side)
        if side == "right":
            top = mesh.line((x1, 0), (x0, 0), side)
            mesh.add("Conditions", "LineLoadDiffOrderCondition2D3N", "Load", top)
        for dig, level in enumerate(DIG_LEVELS if side == "left" else (), 1):
            add_water(mesh, dig, mesh.line((x1, level), (x0, level), side))


def add_water(mesh: Mesh, dig: int, nodes: list[int]) -> None:
    mesh.add("Conditions", "LineNormalLoadDiffOrderCondition2D3N", f"Water{dig}", nodes)


def add_wall(mesh: Mesh) -> None:
    contact = "Geo_UPwLineInterfacePlaneStrainDiffOrderElement3Plus3N"
    for upper, lower in pairwise((WALL_X, -i / 2) for i in range(27)):
        beam = mesh.line(upper, lower, "wall")
        mesh.add("Elements", "LinearTimoshenkoCurvedBeamElement2D3N", "Wall", beam)
        for side, x, ends in (
            ("left", WALL_X - 1, (lower, upper)),
            ("right", WALL_X + 1, (upper, lower)),
        ):
            nodes = mesh.line(*ends, "wall") + mesh.line(*ends, side)
            mesh.add("Elements", contact, "I" + soil_at(x, lower[1] + 0.25), nodes)
        for dig, level in enumerate(DIG_LEVELS, 1):
            if level <= lower[1] < WATER:
                add_water(mesh, dig, beam)
    prop = [mesh.node((WALL_X - 1, -1.5), "fixed"), mesh.node((WALL_X, -1.5), "wall")]
    mesh.add("Elements", "LinearTrussElement2D2N", "Prop", prop)


def build_mesh() -> Mesh:
    mesh = SplitMesh()
    add_ground(mesh)
    add_wall(mesh)
    for (x, y, side), number in mesh.nodes.items():
        groups = {"Base": y == BOTTOM or side == "fixed", "Sides": x in (0, WIDTH)}
        for group, member in (groups | {"Left": side == "left", "Right": side == "right"}).items():
            if member:
                mesh.groups[group]["Nodes"].add(number)
    return mesh


def materials(at_rest: bool) -> dict[str, tuple[str, Settings]]:
    wall = {
        "YOUNG_MODULUS": 8.4449e9,
        "POISSON_RATIO": 0.0,
        "THICKNESS": 0.4924,
        "THICKNESS_EFFECTIVE_Y": 1e4,
        "DENSITY": 298.36,
    }
    prop = {
        "YOUNG_MODULUS": 2.1e11,
        "DENSITY": 0.0,
        "CROSS_AREA": 4.7619e-5,
        "TRUSS_PRESTRESS_PK2": 0.0,
    }
    laws = {
        "Wall": ("TimoshenkoBeamPlaneStrainElasticConstitutiveLaw", wall),
        "Prop": ("TrussConstitutiveLaw", prop),
    }
    wet = DRAINED | {
        "RETENTION_LAW": "SaturatedBelowPhreaticLevelLaw",
        "SATURATED_SATURATION": 1.0,
        "RESIDUAL_SATURATION": 1e-10,
        "MINIMUM_RELATIVE_PERMEABILITY": 1e-4,
    }
    for name in SOILS:
        if name == "Sand":
            soil, K0, ks = wet | solid(2038.74, 7.4286e6, 0.3), 0.46, 2.8571e6
            strength, contact = coulomb(0.0, 32.5, 0.0), coulomb(0.0, 20.0, 0.0)
        else:
            soil, K0, ks = wet | solid(1834.86, 9e5, 0.2), 0.62, 3.75e5
            strength, contact = coulomb(3e3, 22.5, 7242.63), coulomb(1440.65, 11.25, 7242.63)
        elastic = "GeoLinearElasticPlaneStrain2DLaw", soil | {"K0_NC": K0, "K0_MAIN_DIRECTION": 1}
        laws[name] = elastic if at_rest else (MOHR_COULOMB, soil | strength)
        springs = {"INTERFACE_NORMAL_STIFFNESS": 10 * ks, "INTERFACE_SHEAR_STIFFNESS": ks}
        laws[f"I{name}"] = "GeoInterfaceCoulombWithTensionCutOff", wet | springs | contact
    return laws


def processes(stage: int, digs: int, contacts: list[str], carried: list[str]) -> Settings:
    water = {
        "fluid_pressure_type": "Hydrostatic",
        "gravity_direction": 1,
        "reference_coordinate": WATER,
        "specific_weight": 1e4,
    }
    constraints = boundaries(**water)
    loads, others = [vector(EVERYTHING, "VOLUME_ACCELERATION", "y", -9.81)], []
    if stage < 2:
        constraints.append(
            process(
                "assign_master_slave_constraints_to_neighbours_process",
                EVERYTHING,
                core=True,
                variable_names=["DISPLACEMENT", "WATER_PRESSURE"],
                minimum_number_of_neighbouring_nodes=2,
                reform_constraints_at_each_step=True,
                master_model_part_name=part("Left"),
                slave_model_part_name=part("Right"),
                search_radius=1e-2,
            )
        )
    else:
        loads.append(vector("Load", "LINE_LOAD", "y", -2e4))
    if digs:
        normal = {
            "variable_name": "NORMAL_CONTACT_STRESS",
            "active": [True, False],
            "value": [0.0, 0.0],
            "table": [0, 0],
        }
        loads.append(process("apply_normal_load_table_process", f"Water{digs}", **normal, **water))
    if stage == 0:
        others.append(process("apply_k0_procedure_process", SOILS, use_standard_procedure=True))
    elif stage == 2:
        others.append(
            process(
                "find_neighbours_of_interfaces_process",
                contacts,
                model_part_name_for_neighbouring_elements=part(EVERYTHING),
            )
        )
    elif stage > 2:
        others.append(process("apply_final_stresses_of_previous_stage_to_initial_state", carried))
    return {"constraints": constraints, "loads": loads, "auxiliary": others}


def solver(stage: int, tolerance: float) -> Settings:
    return {
        "solution_type": "static",
        "scheme_type": "newmark",
        "rotation_dofs": True,
        "time_stepping": {"time_step": 1.0},
        "reset_totals": stage == 2,
        "quasi_newton_type": "broyden",
        "quasi_newton_max_rank": 20 if stage == 6 else 10,
        "number_cycles": 1,
        "max_iterations": 300,
        "residual_relative_tolerance": tolerance,
        "residual_absolute_tolerance": 1e-3,
    }


def solve() -> str:
    build_mesh().write()
    write_materials("rest.json", materials(at_rest=True))
    write_materials("plastic.json", materials(at_rest=False))
    model, before = kratos.Model(), []
    for stage, (digs, tolerance) in enumerate(STAGES):
        soils = SOILS[: len(SOILS) - digs]
        contacts = [f"I{soil}" for soil in soils if stage > 1]
        active = soils + contacts + ["Wall"] * (stage > 1) + ["Prop"] * (stage > 3)
        carried = [group for group in active if group in before and group not in SOILS]
        settings = stage_settings(
            stage == 0,
            (stage - 2.0, stage - 1.0),
            "plastic.json" if stage else "rest.json",
            active,
            processes(stage, digs, contacts, carried),
            **solver(stage, tolerance),
        )
        analysis = GeoMechanicsAnalysis(model, settings)
        for group in [*SOILS, *(f"I{soil}" for soil in SOILS), "Wall", "Prop"] if stage else []:
            kratos.VariableUtils().SetFlag(
                kratos.ACTIVE, group in active, model[part(group)].Elements
            )
        analysis.Run()
        before = active
    wall, info = model[part("Wall")], model[DOMAIN].ProcessInfo
    moments = [
        e.CalculateOnIntegrationPoints(structural.BENDING_MOMENT, info) for e in wall.Elements
    ]
    moment = max(abs(value) for values in moments for value in values) / 1e3
    moved = max(abs(node.GetSolutionStepValue(geo.TOTAL_DISPLACEMENT_X)) for node in wall.Nodes)
    return f"M = {moment:.0f} kNm/m, ux = {1e3 * moved:.0f} mm"


if __name__ == "__main__":
    finish(solve())
