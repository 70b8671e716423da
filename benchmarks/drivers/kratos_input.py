"""What the Kratos drivers share: a mesh, which Kratos cannot make, and the form of its input.

Units are N and m.
"""

import json
import os
from collections import defaultdict
from itertools import pairwise
from pathlib import Path
from typing import Any, NoReturn

import KratosMultiphysics as kratos
import KratosMultiphysics.LinearSolversApplication

Point = tuple[float, float]
Settings = dict[str, Any]

DOMAIN = "PorousDomain"
EVERYTHING = "porous_computational_model_part"
MOHR_COULOMB = "GeoMohrCoulombWithTensionCutOff2D"
DRAINED = {"GEO_DRAINAGE_TYPE": "CONSTANT_PW_FIELD", "BIOT_COEFFICIENT": 1.0}
NO_PORES = {
    "POROSITY": 0.0,
    "DENSITY_WATER": 1019.37,
    "BULK_MODULUS_SOLID": 1e10,
    "BULK_MODULUS_FLUID": 2.2e9,
}


class Mesh:
    """Nodes at one place are apart if their `side` differs."""

    def __init__(self) -> None:
        self.nodes: dict[tuple[float, float, str], int] = {}
        self.items: dict[str, list[tuple[str, list[int]]]] = {"Elements": [], "Conditions": []}
        self.groups: dict[str, dict[str, set[int]]] = defaultdict(lambda: defaultdict(set))

    def node(self, point: Point, side: str) -> int:
        place = round(point[0], 9), round(point[1], 9), side
        return self.nodes.setdefault(place, len(self.nodes) + 1)

    def line(self, a: Point, b: Point, side: str) -> list[int]:
        return [self.node(p, side) for p in (a, b, ((a[0] + b[0]) / 2, (a[1] + b[1]) / 2))]

    def add(self, kind: str, name: str, group: str, nodes: list[int]) -> None:
        self.items[kind].append((name, nodes))
        self.groups[group]["Nodes"].update(nodes)
        self.groups[group][kind].add(len(self.items[kind]))

    def add_soil(self, group: str, corners: list[Point], side: str = "") -> None:
        """A quadrilateral, given anticlockwise, as two 6-node triangles."""
        a, b, c, d = corners
        for triangle in [a, b, c], [a, c, d]:
            nodes = [self.node(corner, side) for corner in triangle]
            nodes += [self.line(*edge, side)[2] for edge in pairwise([*triangle, a])]
            self.add("Elements", "SmallStrainUPwDiffOrderElement2D6N", group, nodes)

    def write(self) -> None:
        lines = ["Begin Properties 0", "End Properties", "Begin Nodes"]
        lines += [f"{number} {x} {y} 0" for (x, y, _), number in self.nodes.items()] + ["End Nodes"]
        for kind, items in self.items.items():
            for name in dict.fromkeys(name for name, _ in items):
                lines.append(f"Begin {kind} {name}")
                for number, (own, nodes) in enumerate(items, 1):
                    lines += [f"{number} 0 {' '.join(map(str, nodes))}"] * (own == name)
                lines.append(f"End {kind}")
        for group, members in self.groups.items():
            lines.append(f"Begin SubModelPart {group}")
            for kind, numbers in members.items():
                block = f"SubModelPart{kind}"
                lines += [f"Begin {block}", *map(str, sorted(numbers)), f"End {block}"]
            lines.append("End SubModelPart")
        Path("mesh.mdpa").write_text("\n".join(lines) + "\n")


def part(name: str) -> str:
    return f"{DOMAIN}.{name}"


def solid(density: float, E: float, nu: float) -> Settings:
    return NO_PORES | {"DENSITY_SOLID": density, "YOUNG_MODULUS": E, "POISSON_RATIO": nu}


def coulomb(c: float, phi: float, tension: float) -> Settings:
    return {
        "GEO_COHESION": c,
        "GEO_FRICTION_ANGLE": phi,
        "GEO_TENSILE_STRENGTH": tension,
        "GEO_DILATANCY_ANGLE": 0.0,
    }


def write_materials(file: str, laws: dict[str, tuple[str, Settings]]) -> None:
    properties = [
        {
            "model_part_name": part(name),
            "properties_id": number,
            "Material": {"constitutive_law": {"name": law}, "Variables": values},
        }
        for number, (name, (law, values)) in enumerate(laws.items(), 1)
    ]
    Path(file).write_text(json.dumps({"properties": properties}))


def process(module: str, where: str | list[str], core: bool = False, **settings: Any) -> Settings:
    if isinstance(where, str):
        settings["model_part_name"] = part(where)
    else:
        settings["model_part_name_list"] = [part(name) for name in where]
    package = "KratosMultiphysics" + ("" if core else ".GeoMechanicsApplication")
    return {"python_module": module, "kratos_module": package, "Parameters": settings}


def vector(where: str, variable: str, axes: str, y: float = 0.0) -> Settings:
    active = [axis in axes for axis in "xyz"]
    settings = {"active": active, "value": [0.0, y, 0.0], "table": [0, 0, 0]}
    settings |= {"is_fixed": active} if variable == "DISPLACEMENT" else {}
    module = "apply_vector_constraint_table_process"
    return process(module, where, variable_name=variable, **settings)


def boundaries(**water: Any) -> list[Settings]:
    """A fixed base, sides on rollers, and a pore pressure that is given everywhere."""
    pressure = {"variable_name": "WATER_PRESSURE", "is_fixed": True, "table": 0, **water}
    return [
        vector("Base", "DISPLACEMENT", "xy"),
        vector("Sides", "DISPLACEMENT", "x"),
        process("apply_scalar_constraint_table_process", EVERYTHING, **pressure),
    ]


def stage_settings(
    first: bool,
    times: tuple[float, float],
    materials: str,
    active: list[str],
    processes: dict[str, list[Settings]],
    **solver: Any,
) -> kratos.Parameters:
    reading = {"input_type": "mdpa", "input_filename": "mesh"}
    solver |= {
        "solver_type": "U_Pw",
        "model_part_name": DOMAIN,
        "domain_size": 2,
        "echo_level": 1,
        "model_import_settings": reading if first else {"input_type": "use_input_model_part"},
        "material_import_settings": {"materials_filename": materials},
        "strategy_type": "quasi_newton",
        "convergence_criterion": "residual_criterion",
        "linear_solver_settings": {
            "solver_type": "LinearSolversApplication.sparse_lu",
            "scaling": True,
        },
        "problem_domain_sub_model_part_list": active,
        "body_domain_sub_model_part_list": active,
    }
    problem = {"problem_name": "stage", "echo_level": 1, "parallel_type": "OpenMP"}
    settings = {
        "problem_data": problem | {"start_time": times[0], "end_time": times[1]},
        "solver_settings": solver,
        "processes": {f"{kind}_process_list": listed for kind, listed in processes.items()},
    }
    return kratos.Parameters(json.dumps(settings))


def finish(answer: str) -> NoReturn:
    kratos.Logger.Flush()
    print(answer, flush=True)
    os._exit(0)  # Kratos's teardown is no part of the analysis
