"""What a worker process does with each model that it is sent."""

import pickle

from spont.child_process import notify_parent
from spont.compile_listener import on_compiling
from spont.model.base.errors import ModelError
from spont.study.outcome import Outcome


def calculate(model: bytes) -> Outcome:
    """Run a pickled model, and turn any error into an outcome. It is for a child process only."""
    try:
        with on_compiling(notify_parent):
            from spont.analysis.run.model_run import run
            from spont.study.outputs.extraction import outcome_of

            return outcome_of(run(pickle.loads(model)))
    except ModelError as error:
        return Outcome("invalid", "; ".join(map(str, error.faults)))
    except Exception as error:
        return Outcome("crashed", f"{type(error).__name__}: {error}")
