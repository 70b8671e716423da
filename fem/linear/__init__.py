"""The sparse linear solver, which works straight from the element matrices.

The rest of the engine uses only `solver`. One factorisation serves hundreds of solves, so its
layout is made for them: panels of six columns, in single precision where that is enough.
"""
