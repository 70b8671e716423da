"""What the results of a sweep and of a search have in common."""

import io
from importlib import import_module
from typing import TYPE_CHECKING

from spont.diagnostics import Diagnostic
from spont.study.outputs.table import StudyTable

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class StudyResult:
    """The base of `SweepResult` and `SearchResult`, which gives them their plot and diagnostics."""

    _table: StudyTable

    @property
    def diagnostics(self) -> list[list[Diagnostic]]:
        """For each of the `rows`, the warnings of that run as records."""
        return [run.outcome.diagnostics for run in self._table.runs]

    def plot(self) -> "Figure":
        """Draw the main results against each key that was varied, as a matplotlib figure."""
        from spont.study.outputs.plotting import draw

        return draw(self._table)


def png_of(result: StudyResult) -> bytes:
    """Draw a study's plot as the content of a PNG file."""
    picture = io.BytesIO()
    result.plot().savefig(picture, format="png", pil_kwargs={"compress_level": 1})
    return picture.getvalue()


def load_plotting() -> None:
    """Import matplotlib ahead of its use, which is best done while the workers are busy."""
    for module in "spont.study.outputs.plotting", "matplotlib.backends.backend_agg":
        import_module(module)
