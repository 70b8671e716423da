"""Thrust restraints for buried pressure pipes, after VAV (1979)."""
