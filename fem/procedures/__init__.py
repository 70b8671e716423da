"""The analyses that a phase can ask for, built from the methods in `nonlinear`."""
