"""Parameter studies: many runs of one model, on any number of cores.

`sweeping` and `searching` lead them. `inputs` makes the models, `execution` runs them, and
`outputs` turns their results into a table and a plot.
"""
