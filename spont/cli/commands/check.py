"""`spont check` validates and meshes a model without solving it."""

import argparse

import spont
from spont.cli.arguments import DONE, add_model_and_folder, folder_of

PURPOSE = "validate and mesh a model, without solving it"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `spont check`."""
    add_model_and_folder(parser)
    parser.add_argument(
        "--plot", action="store_true", help="draw the mesh and every phase, as check.png in DIR"
    )


def main(options: argparse.Namespace) -> int:
    """Print the model's warnings and size, and draw it if `--plot` is given."""
    from spont.cli.display.tables import show_warnings
    from spont.cli.display.terminal import say
    from spont.model.sequence import phase_names
    from spont.post.tables.run import mesh_line

    model = spont.load(options.model)
    result = spont.check(model)
    show_warnings(result.warnings)
    size = f"{len(phase_names(model))} phases, {mesh_line(result.mesh)}"
    say(f"{options.model} is ready to run: {size}.")
    if options.plot:
        from spont.post.figures.diagrams import mesh
        from spont.post.files import store_figure

        say(f"The picture is {store_figure(mesh(model), folder_of(options) / 'check.png')}.")
    elif options.out is not None:
        show_warnings(["--out has no effect without --plot, as nothing else is written"])
    return DONE
