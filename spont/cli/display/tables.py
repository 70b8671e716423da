"""Tables and remarks on the terminal."""

from collections.abc import Iterable

from rich import box
from rich.console import Console
from rich.table import Table as Grid

from spont.cli.display.terminal import plain, say
from spont.post.blocks import Remark, Table
from spont.post.tables.remarks import failures, phase_summary, warnings_of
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
    """Print each warning on a line of its own."""
    for warning in warnings:
        say(f"Warning: {warning}", "yellow")


def show_results(results: Results) -> None:
    """Print a run's tables, its limits in words, its warnings and its failures."""
    say(f"\n{results.title or 'Results'}: {mesh_line(results.mesh)}", "bold")
    show_blocks(run_tables(results))
    for phase in results.phases:
        for sentence in phase_summary(phase):
            say(f"\n{phase.name}: {sentence}")
    if warnings := warnings_of(results):
        say("")
    show_warnings(warnings)
    show_blocks(failures(results))


def show_blocks(blocks: Iterable[Table | Remark]) -> None:
    """Print tables and remarks in the order given."""
    for block in blocks:
        if isinstance(block, Table):
            show_table(block)
        else:
            say("\n" * block.apart + block.text, _STYLES[block.tone])


def show_table(table: Table) -> None:
    """Print a table without its empty columns, or nothing if it has no rows."""
    if not table.rows:
        return
    shown = table.filled_columns
    grid = Grid(box=box.SIMPLE_HEAD, show_edge=False)
    for column in shown:
        heading, is_text = plain(table.headings[column]), column < table.texts
        grid.add_column(heading, justify="left" if is_text else "right", overflow="fold")
    for row in table.rows:
        grid.add_row(*(plain(row[column]) for column in shown))
    say(f"\n{table.title}", "bold")
    Console().print(grid)
