"""The results of a run: `results` and `records` hold the numbers, and `fields` the fields.

`store` keeps them in a folder. None of this needs the finite element engine or Gmsh.
"""
