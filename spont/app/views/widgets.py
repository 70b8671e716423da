"""Small parts that the views share. A user's words go in as text, and never as markup."""

from base64 import b64encode
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from html import escape
from typing import Any

from nicegui import ui

from spont.app.editing.toml_text import NotEditable
from spont.post.blocks import Block, Picture, Table


def box(classes: str) -> ui.element:
    """Add a plain container. page.css has the classes."""
    return ui.element("div").classes(classes)


def icon_button(icon: str, words: str, on_click: Callable[[], Any], size: str = "sm") -> ui.button:
    """Add a button with only an icon, and words for its tooltip and for screen readers."""
    button = ui.button(icon=icon, on_click=on_click, color=None).props(f"flat dense size={size}")
    button.props["aria-label"] = button.props["title"] = words
    return button


def text_button(words: str, classes: str, on_click: Callable[[], Any]) -> ui.button:
    """Add a plain button for a list or a strip, whose words are cut if they are too long."""
    button = ui.button(on_click=on_click, color=None).props("flat dense").classes(classes)
    button.props["aria-label"] = words
    with button:
        ui.label(words).classes("cut")
    return button


def phase_strip(
    phases: Mapping[str, tuple[str, str]], chosen: str, choose: Callable[[str], Any]
) -> None:
    """Add a button for each phase, with a badge and its tone, between two that step."""
    names = [*phases]
    at = names.index(chosen) if chosen in names else 0
    for icon, words, to in ("chevron_left", "Earlier", at - 1), ("chevron_right", "Later", at + 1):
        step = icon_button(icon, f"{words} phase", lambda to=to: choose(names[to]), "md")  # type: ignore[misc]
        step.set_enabled(0 <= to < len(names))
    for name, (badge, tone) in phases.items():
        with text_button(name, "phase" + " chosen" * (name == chosen), lambda n=name: choose(n)):  # type: ignore[misc]
            if badge:
                ui.label(badge).classes(tone)
            if tone != "plain":
                ui.icon("error" if tone == "bad" else "warning", size="14px").classes(tone)
    every = "document.querySelectorAll('.strip .chosen')"
    ui.run_javascript(f"{every}.forEach(button => button.scrollIntoView({{block: 'nearest'}}))")


def show_blocks(blocks: Iterable[Block]) -> None:
    """Add tables, remarks and pictures in the order given."""
    for block in blocks:
        if isinstance(block, Picture):
            ui.element("img").props["src"] = as_image(block.svg)
        elif not isinstance(block, Table):
            ui.label(block.text).classes(block.tone + " apart" * block.apart)
        elif block.rows:
            ui.label(block.title).classes("title")
            ui.html(_table(block), sanitize=False)


def as_image(svg: str) -> str:
    """Give the address of a picture. As an image, it can run no script."""
    return f"data:image/svg+xml;base64,{b64encode(svg.encode()).decode()}"


def _table(table: Table) -> str:
    def row(cells: Any, tag: str) -> str:
        kinds = ((i, "text" if i < table.texts else "") for i in table.filled_columns)
        own = (f'<{tag} class="{kind}">{escape(cells[i])}</{tag}>' for i, kind in kinds)
        return f"<tr>{''.join(own)}</tr>"

    return f"<table>{row(table.headings, 'th')}{''.join(row(r, 'td') for r in table.rows)}</table>"


@contextmanager
def refusal_shown() -> Iterator[None]:
    """Tell the user why a change was not made."""
    try:
        yield
    except (NotEditable, OSError) as error:
        ui.notify(str(error), type="negative", multi_line=True, timeout=10_000, close_button=True)
