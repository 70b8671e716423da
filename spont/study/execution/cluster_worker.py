"""What a dask worker does for a study.

Each of its threads hands its runs to a process of our own. Gmsh cannot be shared by threads, and
this way a run that crashes does not take the dask worker with it.
"""

import pickle
from typing import Any

from spont.study.execution.pool import WorkerPool, refuse_other_code

_workers = WorkerPool()


def calculate(model: bytes, mesh: bytes | None, program: str) -> dict[str, Any]:
    """Run a pickled model. Raise `ImportError` unless the code here has the hash `program`."""
    refuse_other_code(program)
    return _workers.calculate(pickle.loads(model), mesh).as_dict()


def dismiss_idle() -> None:
    """End the processes that have no run in hand."""
    _workers.dismiss_idle()
