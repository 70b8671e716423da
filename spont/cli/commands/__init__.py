"""One module for each command: its `PURPOSE`, `add_arguments(parser)` and `main(options)`.

`main` gives the exit status. It imports the work itself, so that `spont --help` stays quick.
"""
