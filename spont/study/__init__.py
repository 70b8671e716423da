"""Parameter studies: many runs of one model, on any number of cores."""
