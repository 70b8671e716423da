"""`spont export` writes the tables of stored results as a workbook and as CSV files."""

import argparse
from pathlib import Path

from spont.cli.arguments import DONE

PURPOSE = "write the tables of stored results as xlsx and CSV"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `spont export`."""
    parser.add_argument("folder", type=Path, metavar="DIR", help="results folder")
    parser.add_argument(
        "--out",
        type=Path,
        metavar="PATH",
        help="an .xlsx file, or a folder for CSV files (both, in DIR)",
    )


def main(options: argparse.Namespace) -> int:
    """Write the tables to `--out`, or else in both forms to the results folder."""
    from spont.cli.display.terminal import say
    from spont.post.tables.export import write_tables
    from spont.results.own_files import CSV_FOLDER, WORKBOOK

    # The CSV files first: one that was edited stops the export before the two can disagree.
    both = [options.folder / CSV_FOLDER, options.folder / WORKBOOK]
    for path in both if options.out is None else [options.out]:
        say(f"Wrote {write_tables(options.folder, path)}.")
    return DONE
