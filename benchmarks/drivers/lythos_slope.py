"""Griffiths & Lane's first slope in Lythos, with its default solver and about 5,000 unknowns."""

from lythos.core.materials import MohrCoulomb
from lythos.core.model import Model, SoilLayer, Stage
from lythos.core.solver import Solver

SIZE = 0.8
OUTLINE = [(0, 0), (32, 0), (12, 10), (0, 10)]

soil = MohrCoulomb(
    name="soil", gamma=20.0, E=1e5, nu=0.3, c=10.0, phi=20.0, psi=0.0, tension_cutoff=None
)
model = Model(
    layers=[SoilLayer("soil", OUTLINE, soil, mesh_size=SIZE)],
    mesh_size=SIZE,
    initial_stress="gravity",
    stages=[Stage("gravity", kind="initial"), Stage("safety", kind="ssr")],
)
problem = model.build()
solver = Solver(problem)
_, safety = map(solver.run_stage, model.resolved_stages())
print(f"F = {safety.srf:.2f}, {problem.dofs.n_dof:,} unknowns")
