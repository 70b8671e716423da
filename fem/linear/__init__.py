"""A multifrontal solver that works straight from the elements' matrices.

One factor serves hundreds of solves, so its layout is made for them: panels of six columns, in
single precision where that will do. It takes the negative pivots of pore pressure too.
"""
