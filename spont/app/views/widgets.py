"""Small parts that the views share. A user's words go in as text, and never as markup."""

from base64 import b64encode
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from html import escape
from typing import Any

from nicegui import ui

from spont.app.editing.toml_text import NotEditable
from spont.post.blocks import Block, Picture, Table


def box(classes: str) -> ui.element:
    """Add a plain container. page.css has the classes."""
    return ui.element("div").classes(classes)


class Part:
    """A container that is filled again only if what it holds has changed.

    A click is lost, and a menu closes, if its button is replaced at that moment.
    """

    def __init__(self, classes: str) -> None:
        self._box, self._content = box(classes), object()
        self.client = self._box.client
        self._buttons: Mapping[Any, ui.element] = {}

    def show(self, content: object, fill: Callable[[], Mapping[Any, ui.element] | None]) -> None:
        """Call `fill` within it, unless it has this content already. That may give its buttons."""
        if content != self._content:
            with self._box.clear():
                self._content, self._buttons = content, fill() or {}

    def mark(self, chosen: object, tones: Mapping[Any, str]) -> None:
        """Show which button is chosen, and which are "bad", "warning" or "quiet"."""
        for key, button in self._buttons.items():
            marks = f"tone-{tones.get(key, 'plain')}" + " chosen" * (key == chosen)
            old = " ".join(own for own in button.classes if own.startswith(("tone-", "chosen")))
            if old != marks:
                button.classes(remove=old, add=marks)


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


class PhaseStrip:
    """A button for each phase, and two that step through them."""

    def __init__(self, choose: Callable[[str], Any]) -> None:
        self._part, self._choose = Part("across strip"), choose
        self._names: list[str] = []
        self._at = 0

    def show(self, badges: Mapping[str, str], chosen: str, tones: Mapping[str, str]) -> None:
        """Show these phases, each with a few words beside its name."""

        def fill() -> dict[str, ui.element]:
            with box("across arrows"):
                icon_button("chevron_left", "Earlier phase", lambda: self._go(self._at - 1), "md")
                icon_button("chevron_right", "Later phase", lambda: self._go(self._at + 1), "md")
            buttons: dict[str, ui.element] = {}
            for index, (name, badge) in enumerate(badges.items()):
                with text_button(name, "phase", partial(self._go, index)) as buttons[name]:
                    ui.label(badge).classes("badge" if badge else "hidden")
            return buttons

        self._names, self._at = [*badges], [*badges].index(chosen)
        self._part.show([*badges.items()], fill)
        self._part.mark(chosen, tones)
        every = "document.querySelectorAll('.strip .chosen')"
        script = f"{every}.forEach(own => own.scrollIntoView({{block: 'nearest'}}))"
        self._part.client.run_javascript(script)

    def _go(self, index: int) -> None:
        self._at = min(max(index, 0), len(self._names) - 1)
        self._choose(self._names[self._at])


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
        kinds = ((i, kind + " bad" * cells[i].startswith("! ")) for i, kind in kinds)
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
