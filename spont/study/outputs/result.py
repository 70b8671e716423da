"""All that a study found, from which its plot and its printed tables are made."""

import io
from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING

from spont.study.outcome import Run
from spont.study.outputs.criteria import Criterion

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Findings:
    title: str
    runs: list[Run]
    columns: list[str]
    criteria: list[Criterion]
    drawn: set[str]  # the keys with random values

    def figure(self) -> "Figure":
        from spont.study.outputs.plotting import draw

        return draw(self)

    def png(self) -> bytes:
        picture = io.BytesIO()
        self.figure().savefig(picture, format="png", pil_kwargs={"compress_level": 1})
        return picture.getvalue()


def load_plotting() -> None:
    """Best done while the workers are busy, and not when every other core is idle."""
    for module in "spont.study.outputs.plotting", "matplotlib.backends.backend_agg":
        import_module(module)
