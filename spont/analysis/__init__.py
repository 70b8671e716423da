"""From a model to the engine, and from the engine's states to results.

geometry        the model's lines and areas, element sizes and the triangulation
build           the engine's problem, stages and strips
checks          errors and warnings about the input
setup           all of that, ready to solve
phase_system    the equations and the initial state of one phase
extract         results and warnings from solved states
run             the phases in turn, with their safety analyses, storage and restart
"""
