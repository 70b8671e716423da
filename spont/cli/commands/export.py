"""`spont export`"""

import argparse
from pathlib import Path

from spont.cli.arguments import DONE

PURPOSE = "write the tables of stored results as xlsx and CSV"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR", help="results folder")
    parser.add_argument(
        "--out",
        type=Path,
        metavar="PATH",
        help="an .xlsx file, or a folder for CSV files (both, in DIR)",
    )


def main(options: argparse.Namespace) -> int:
    from spont.cli.terminal import say
    from spont.post.export import CSV_FOLDER, WORKBOOK, write_tables

    both = [options.folder / WORKBOOK, options.folder / CSV_FOLDER]
    for path in both if options.out is None else [options.out]:
        say(f"Wrote {write_tables(options.folder, path)}.")
    return DONE
