"""Run a study's models in worker processes, on this machine or on a cluster."""
