"""Constitutive laws: the stress update at a point, with no mesh and no files.

Every law is a pure function from old state variables and a strain increment to new state variables.
These are arrays of shape (elements, points, variables). Tension is positive, and units are kN and
m.
"""
