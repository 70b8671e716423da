"""`spont report` writes the calculation report of stored results."""

import argparse
from pathlib import Path

from spont.cli.arguments import DONE

PURPOSE = "write report.html from stored results"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `spont report`."""
    parser.add_argument("folder", type=Path, metavar="DIR", help="results folder")


def main(options: argparse.Namespace) -> int:
    """Write the report. The exit status is 0 whatever its verdict."""
    report(options.folder)
    return DONE


def report(folder: Path) -> None:
    """Write a results folder's report, and print its verdict."""
    from spont.cli.display.tables import show_blocks
    from spont.post.blocks import Remark
    from spont.post.report.document import write_report
    from spont.post.result_set import result_set_of
    from spont.post.tables.verdict import verdict_of

    file, result_set = write_report(folder), result_set_of(folder)
    verdict = verdict_of(result_set)
    show_blocks(Remark(words, "warning") for words in result_set.left_out.values())
    show_blocks([Remark(f"{verdict.headline}.", verdict.tone), Remark(f"The report is {file}.")])
