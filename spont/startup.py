"""Settings for a process that is spont's own, and so never for a user's Python session."""

import atexit
import gc
import os


def start_quickly() -> None:
    """Call it before NumPy is imported."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads spin
    # Imports make a great many objects and no garbage, and the exit need not look through them.
    gc.set_threshold(50_000, 50)
    atexit.register(gc.freeze)
