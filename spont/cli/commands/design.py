"""`spont design`"""

import argparse
from contextlib import AbstractContextManager

import spont
from spont.analysis.progress import Listener
from spont.cli.arguments import DONE, PHASE_FAILED, add_methods, add_model_and_folder, folder_of

PURPOSE = "apply partial factors, and check the ground and the members"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_model_and_folder(parser)
    add_methods(parser)


def main(options: argparse.Namespace) -> int:
    """It is done if the model stands with characteristic values, whatever the checks say."""
    from spont.cli.design_tables import show_design
    from spont.cli.documents import claim, store
    from spont.cli.terminal import say, showing_progress
    from spont.design.factors import required_safety, routes_of
    from spont.design.procedure import design_by

    def watch(purpose: str) -> AbstractContextManager[Listener]:
        say(f"FE: {purpose}", "dim", stderr=True)
        return showing_progress(model)

    model, file = spont.load(options.model), folder_of(options) / "design.json"
    claim(file)
    results = {method: design_by(model, method, watch) for method in options.methods}
    content = {
        "routes": {name: route.model_dump() for name, route in routes_of(model.design).items()},
        "required_safety_factor": required_safety(model),
        **{method: result.model_dump(mode="json") for method, result in results.items()},
    }
    store(file, model, content)
    show_design(model, results)
    say(f"\nResults are in {file}.")
    return DONE if all(result.stands for result in results.values()) else PHASE_FAILED
