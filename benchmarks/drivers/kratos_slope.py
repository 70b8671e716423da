"""Griffiths & Lane's first slope in Kratos GeoMechanics, by its own c/φ reduction.

With the default solver no step of the reduction converges, so this uses L-BFGS, and accepts a
residual of a thousandth of the weight.
"""

import math
from itertools import product

import KratosMultiphysics as kratos
from kratos_input import (
    DOMAIN,
    DRAINED,
    MOHR_COULOMB,
    Mesh,
    Point,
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

COLUMNS, ROWS = 36, 17
COHESION, PHI = 1e4, 20.0
HALVINGS = 5  # of the step, which bracket F within 0.01
SOLVER = {
    "solution_type": "Quasi-Static",
    "scheme_type": "Backward_Euler",
    "time_stepping": {"time_step": 1.0, "max_delta_time_factor": 1.0},
    "number_cycles": 8,
    "quasi_newton_type": "lbfgs",
    "max_iterations": 150,
    "residual_relative_tolerance": 1e-9,
    "residual_absolute_tolerance": 0.021,
}


class Bracketed(Exception):
    pass


class Reduction(GeoMechanicsAnalysis):
    """Kratos only logs its factor, so it is read from the reduced cohesion."""

    factor, halvings = 1.0, 0

    def InitializeSolutionStep(self) -> None:
        self.halvings += self.model[DOMAIN].ProcessInfo[kratos.NUMBER_OF_CYCLES] > 1
        if self.halvings > HALVINGS:
            raise Bracketed
        super().InitializeSolutionStep()

    def FinalizeSolutionStep(self) -> None:
        super().FinalizeSolutionStep()
        soil = self.model[part("Soil")].GetElement(1).Properties
        self.factor = COHESION / soil[kratos.KratosGlobals.GetVariable("GEO_COHESION")]


def corner(column: int, row: int) -> Point:
    y = 10 * row / ROWS
    return (32 - 2 * y) * column / COLUMNS, y


def build_mesh() -> Mesh:
    mesh = Mesh()
    for j, i in product(range(ROWS), range(COLUMNS)):
        corners = [corner(i, j), corner(i + 1, j), corner(i + 1, j + 1), corner(i, j + 1)]
        mesh.add_soil("Soil", corners)
    for (x, y, _), number in mesh.nodes.items():
        if x == 0 or y == 0:
            mesh.groups["Base" if y == 0 else "Sides"]["Nodes"].add(number)
    return mesh


def stage(reduces: bool) -> kratos.Parameters:
    constraints = boundaries(fluid_pressure_type="Uniform", value=0.0)
    constraints += [process("apply_c_phi_reduction_process", "Soil")] * reduces
    loads = [vector("Soil", "VOLUME_ACCELERATION", "y", -10.0)]
    processes = {"constraints": constraints, "loads": loads}
    times = (1.0, 100.0) if reduces else (0.0, 1.0)
    return stage_settings(not reduces, times, "soil.json", ["Soil"], processes, **SOLVER)


def solve() -> str:
    mesh, model = build_mesh(), kratos.Model()
    mesh.write()
    apex = COHESION / math.tan(math.radians(PHI))  # a cut-off there is none
    soil = DRAINED | solid(2000.0, 1e8, 0.3) | coulomb(COHESION, PHI, 0.999 * apex)
    soil |= {"RETENTION_LAW": "SaturatedLaw", "SATURATED_SATURATION": 1.0}
    write_materials("soil.json", {"Soil": (MOHR_COULOMB, soil)})
    GeoMechanicsAnalysis(model, stage(reduces=False)).Run()
    reduction, ending = Reduction(model, stage(reduces=True)), ""
    try:
        reduction.Run()
    except Bracketed:
        pass
    except RuntimeError as error:
        ending = f"; it ended with: {str(error).splitlines()[0]}"
    return f"F = {reduction.factor:.2f}, {2 * len(mesh.nodes):,} unknowns{ending}"


if __name__ == "__main__":
    finish(solve())
