"""Tables and remarks on the terminal."""

from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Table as Grid

from spont.cli.display.terminal import plain, say
from spont.post.blocks import Remark, Table
from spont.post.tables.remarks import failures, findings, warnings_of
from spont.post.tables.run import mesh_line, run_tables
from spont.results.results import Results

_STYLES = {
    "plain": "",
    "heading": "bold",
    "good": "bold green",
    "warning": "yellow",
    "bad": "bold red",
}


def show_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        say(f"Warning: {warning}", "yellow")


def show_results(results: Results) -> None:
    say(f"\n{results.title or 'Results'}: {mesh_line(results.mesh)}", "bold")
    show_blocks(run_tables(results))
    for phase in results.phases:
        for finding in findings(phase):
            say(f"\n{phase.name}: {finding}")
    if warnings := warnings_of(results):
        say("")
    show_warnings(warnings)
    show_blocks(failures(results))


def show_blocks(blocks: Iterable[Table | Remark]) -> None:
    for block in blocks:
        if isinstance(block, Table):
            show_table(block.title, block.headings, block.rows, block.texts)
        else:
            say("\n" * block.apart + block.text, _STYLES[block.tone])


def show_table(title: str, headings: Sequence[str], rows: list[list[str]], texts: int = 1) -> None:
    """The first `texts` columns are words, and the rest numbers. Empty columns are left out."""
    if not rows:
        return
    shown = Table(title, headings, rows).filled_columns
    grid = Grid(box=box.SIMPLE_HEAD, show_edge=False)
    for column in shown:
        heading = plain(headings[column])
        grid.add_column(heading, justify="left" if column < texts else "right", overflow="fold")
    for row in rows:
        grid.add_row(*(plain(row[column]) for column in shown))
    say(f"\n{title}", "bold")
    Console().print(grid)
