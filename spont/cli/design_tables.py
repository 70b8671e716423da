"""A design on the terminal."""

from spont.cli.display.tables import show_blocks
from spont.cli.display.terminal import say
from spont.design.records import MethodDesign
from spont.model.model import Model
from spont.post.tables.design import design_tables, factors_name


def show_design(model: Model, results: dict[str, MethodDesign]) -> None:
    say(f"\n{model.title or 'Design'}: {factors_name(model)}", "bold")
    show_blocks(design_tables(model, results))
