"""Make spont's own processes start faster. This is never applied to a user's Python session."""

import atexit
import gc
import os


def start_quickly() -> None:
    """Turn off BLAS threads and collect garbage less often. Call it before NumPy is imported."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads spin
    # Imports make a great many objects and no garbage, and the exit need not look through them.
    gc.set_threshold(300_000, 50)
    atexit.register(gc.freeze)
