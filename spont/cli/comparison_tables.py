"""The methods side by side on the terminal."""

from spont.cli.display.tables import show_blocks
from spont.cli.display.terminal import say
from spont.methods import Phases
from spont.model.model import Model
from spont.post.tables.comparison import comparison_tables


def show_comparison(model: Model, results: dict[str, Phases]) -> None:
    say(f"\n{model.title or 'Comparison'}", "bold")
    show_blocks(comparison_tables(model, results))
