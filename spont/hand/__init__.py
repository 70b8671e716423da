"""Hand methods for retaining walls: limit equilibrium, and a beam on springs.

They never use the finite element engine, so they stay an independent check. Start reading at
`analytic_method.run_analytic` or `spring_method.run_springs`. Both take the model as a
`HandProblem`, solve each wall in each phase, and merge the results in `outcomes`.

Units are kN, m and kPa, per metre of wall. A level is a y coordinate. "Behind" is the retained side
of a wall, and "front" is the side of the pit.
"""
