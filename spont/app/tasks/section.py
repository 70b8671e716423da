"""Draw and check the model as it is typed."""

import tomllib
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal, NamedTuple

import spont
from spont.analysis.geometry.outline import Outline
from spont.analysis.setup import set_up
from spont.app.editing.toml_text import NotEditable, with_quotes, with_value
from spont.app.tasks.drawing import Drawing
from spont.app.tasks.handles import handles, targets
from spont.examples import STARTER, example
from spont.model.base.errors import Fault, ModelError
from spont.model.base.keys import Location, location_of
from spont.model.definition import MeshSettings
from spont.model.io.file import parse_toml
from spont.model.model import Model
from spont.model.sequence import initial_step, steps
from spont.post.drawing.view import SiteGeometry
from spont.post.drawing.window import Window, around
from spont.post.figures.cross_section import cross_section_figure
from spont.post.figures.preview import phase_views
from spont.post.tables.run import mesh_line
from spont.results.store.fingerprint import model_hash

_HEIGHT = 112.0  # mm, which fills the page's frame
_STAND_IN = {"gamma": 18, "E": 1e4, "nu": 0.3, "c": 10, "phi": 30}  # only to draw with


class Message(NamedTuple):
    """An error or a warning, and the key that it concerns."""

    tone: Literal["bad", "warning"]
    location: Location
    cause: str
    text: str  # with the key and the line


@dataclass(frozen=True)
class Sketch:
    """The section in one phase. Without a `drawing`, the model has errors that prevent one."""

    errors: list[Message]
    model_hash: str | None = None  # None if there are errors
    drawing: Drawing | None = None
    phase: str = ""
    phases: dict[str, Location] = field(default_factory=dict)
    materials: list[str] = field(default_factory=list)
    title: str = ""  # the phase, and the section along any waling


def sketch(path: Path, text: str, wanted: str | Location, whole: bool) -> Sketch:
    """Draw the phase with a name or at a location, or else the last one."""
    model, errors = _drawable(path, text)
    if model is None:
        return Sketch(errors)
    try:
        views = {view.phase: view for view in phase_views(set_up(_coarse(model)))}
    except ModelError as error:
        return Sketch(errors or _errors(error), materials=[*model.materials])
    phases = {s.phase.name: location_of(s.key) for s in (initial_step(model), *steps(model))}
    name = next((name for name, at in phases.items() if wanted in (name, at)), [*phases][-1])
    view = views[name]
    ground = view.soil.outline.bounds
    window = around(view.site.whole, ground) if whole else _near(view.site)
    drawing = Drawing.of(cross_section_figure(view, window, _HEIGHT).finish())
    tables = {}
    with suppress(ValueError):
        tables = tomllib.loads(with_quotes(text))
    drawing = replace(
        drawing,
        targets=list(targets(view, drawing.window)),
        handles=handles(view, drawing.window.grown(1e-6, 1e-6), tables),
    )
    own_hash = None if errors else model_hash(model)
    return Sketch(errors, own_hash, drawing, name, phases, [*model.materials], view.title)


def check(path: Path, text: str) -> tuple[list[Message], str]:
    """Do as `spont check`: give the errors or the warnings, and the size of the mesh."""
    try:
        found = spont.check(parse_toml(path, text, [], Model))
    except ModelError as error:
        return _errors(error), ""
    warnings = [
        Message("warning", location_of(own.key), own.text.removeprefix(f"{own.key}: "), own.text)
        for own in found.diagnostics
    ]
    return warnings, mesh_line(found.mesh)


def warm_up() -> None:
    """Load all that a sketch needs."""
    sketch(Path("starter.toml"), example(STARTER).decode(), "", False)


def _drawable(path: Path, text: str) -> tuple[Model | None, list[Message]]:
    """The ground is drawn even while its materials are still being filled in."""
    try:
        return parse_toml(path, text, [], Model), []
    except ModelError as error:
        errors = _errors(error)
    with suppress(ModelError, NotEditable):
        for at in {own.location[:2] for own in errors}:
            if len(at) == 2 and at[0] == "materials":
                text = with_value(text, at, _STAND_IN)
        return parse_toml(path, text, [], Model), errors
    return None, errors


def _near(site: SiteGeometry) -> Window:
    """It is a little wider than in the report, so that the ends of loads and digs are in reach."""
    return site.near.grown(0.15 * site.near.width, 0).within(site.whole)


def _coarse(model: Model) -> Model:
    """The stages come from a mesh, and the coarsest one has the same outlines."""
    if model.mesh.file is not None:
        return model
    outline = Outline(model)
    size = max(outline.right - outline.left, outline.top - outline.bottom) / 3
    return model.model_copy(update={"mesh": MeshSettings(size=size, order=2)})


def _errors(error: ModelError) -> list[Message]:
    def text(fault: Fault) -> str:
        name = fault.file and Path(fault.file).name
        return str(fault._replace(file=None if not name or name.endswith(".toml") else name))

    return [Message("bad", location_of(own.key), own.cause, text(own)) for own in error.faults]
