"""`spont soiltest` runs laboratory tests on one material, and draws them with measured curves."""

import argparse
from pathlib import Path

from spont.cli.arguments import BAD_INPUT, DONE

PURPOSE = "run triaxial, oedometer and simple shear tests on a material, and plot them"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `spont soiltest`."""
    add = parser.add_argument
    add("model", type=Path, metavar="MODEL")
    add("material", metavar="MATERIAL", help="its name in the model")
    add("--out", type=Path, metavar="FILE", help=".png, .svg or .pdf (in NAME-results)")
    for name, kind, unit, words in (
        ("sigma3", float, "KPA", "effective cell pressure; several give several tests (100)"),
        ("sigma1", float, "KPA", "effective vertical stress at the start of each (as --sigma3)"),
        (
            "strain",
            _strain,
            "STRAIN",
            "axial strains in turn, as 0.15 or 15%%; extension as -0.15 (0.15)",
        ),
        ("shear-strain", _strain, "STRAIN", "the same in simple shear (0.2)"),
        ("stress", float, "KPA", "the oedometer's vertical stress at the start, then by stage"),
    ):
        add(f"--{name}", type=kind, nargs="+", metavar=unit, help=words)
    drainage = parser.add_mutually_exclusive_group()
    for name, drained in ("drained", True), ("undrained", False):
        words = f"shear it {name} (as its drainage says)"
        drainage.add_argument(
            f"--{name}", action="store_const", const=drained, dest="drained", help=words
        )
    add("--days", type=float, help="with creep: of each shear test and oedometer stage (1)")
    add("--depth", type=float, default=0.0, metavar="M", help="for c_inc and E_inc (0)")
    add = parser.add_argument_group("measured curves, from CSV files or workbooks").add_argument
    for name, columns in (
        ("triaxial", "strain and q"),
        ("oedometer", "stress and strain"),
        ("simple-shear", "strain and tau"),
    ):
        words = f"with the columns {columns}"
        add(f"--{name}", nargs="+", action="extend", default=[], metavar="FILE", help=words)
    add(
        "--columns",
        type=_column,
        nargs="+",
        action="extend",
        default=[],
        metavar="KEY=HEADING",
        help="for columns that have other headings",
    )
    add("--decimal", choices=[".", ","], metavar="MARK", help="for a number such as 1,234")
    add("--sheet", metavar="NAME", help="of the workbooks")


def _strain(text: str) -> float:
    try:
        return float(text[:-1]) / 100 if text.endswith("%") else float(text)
    except ValueError:
        cause = f"{text!r} is no strain; give 0.15 or 15%, with spaces between several"
        raise argparse.ArgumentTypeError(cause) from None


def _column(text: str) -> tuple[str, str]:
    key, _, heading = text.partition("=")
    if not (key.strip() and heading.strip()):
        raise argparse.ArgumentTypeError(f'{text!r} must be KEY=HEADING, such as q="Load (kPa)"')
    return key.strip(), heading.strip()


def main(options: argparse.Namespace) -> int:
    """Print what the tests give, and write their picture."""
    from dataclasses import fields

    import spont
    from spont.analysis.build.soils import soil_materials
    from spont.cli.display.tables import show_blocks, show_warnings
    from spont.cli.display.terminal import say, show_error
    from spont.model.base.errors import suggestion
    from spont.model.source.document import located
    from spont.post import soil_test_plan
    from spont.post.figures.soil_tests import soil_tests_figure
    from spont.post.files import claim, store_figure
    from spont.post.tables.soil_tests import key_figures
    from spont.results.store.folder import file_name_words

    model, name = spont.load(options.model), options.material
    if name not in model.materials:
        show_error(f"{options.model} has no material '{name}'{suggestion(name, model.materials)}")
        return BAD_INPUT
    material = model.materials[name]
    with located(model):
        soil_materials({name: material})
    folder = options.model.with_name(f"{options.model.stem}-results")
    out = options.out or folder / f"{'-'.join(['soiltest', *file_name_words(name, 60)])}.png"
    claim(out, ".png", ".svg", ".pdf")
    keys = [own.name for own in fields(soil_test_plan.SoilTestPlan)]
    plan = soil_test_plan.SoilTestPlan(**{key: getattr(options, key) for key in keys})
    try:
        starts = soil_test_plan.starts(plan)
        curves, warnings = soil_test_plan.curves(material, starts, plan)
        blocks = key_figures(material, starts, options.days)
    except spont.ModelError as error:
        show_error(f"'{name}' cannot be tested:", *soil_test_plan.in_options(error))
        return BAD_INPUT
    title = f"{name}: {material.soil_model.title}"
    say(title, "bold")
    show_blocks(blocks)
    show_warnings(warnings)
    say(f"\nThe picture is {store_figure(soil_tests_figure(curves).finish(title), out)}.")
    return DONE
