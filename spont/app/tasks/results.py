"""Read stored results for the page: their verdict, their pictures, and their values at a point."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from spont.app.tasks.drawing import Drawing
from spont.app.tasks.same_scale import fields_alike, share_axes
from spont.post.blocks import Block, Remark, Tone, factor
from spont.post.drawing.number_text import rounded, significant
from spont.post.drawing.quantities import CONTOURS, PATTERNS, quantities_in
from spont.post.drawing.soil_shape import is_wall
from spont.post.drawing.view import View, Views
from spont.post.figures import diagrams
from spont.post.figures.layout.plate_panels import DIAGRAMS
from spont.post.phases import mechanisms_of, status_of
from spont.post.result_set import result_set_of
from spont.post.tables.remarks import phase_summary, warnings_of
from spont.post.tables.run import mesh_line, run_tables
from spont.post.tables.verdict import verdict_of
from spont.results.results import PhaseResult
from spont.results.store.folder import SUMMARY, open_results

FIELDS, WALL = "Fields", "Wall diagrams"
_ALWAYS_SHOWN = "ux", "uy", "effective_stress_yy", "pore_pressure"  # under the pointer


@dataclass(frozen=True)
class Choice:
    """What to draw."""

    picture: str
    phase: str
    quantity: str = "displacement"
    member: str | None = None
    section: str | None = None
    whole: bool = False


def _mechanism(results: Any, choice: Choice) -> Figure:
    if results[choice.phase].collapse is None:
        return diagrams.safety(results, choice.phase)
    return diagrams.field(results, choice.phase, quantity="collapse_mechanism")


_PICTURES: dict[str, Callable[[Any, Choice], Figure]] = {
    FIELDS: lambda r, c: diagrams.field(
        r, c.phase, quantity=c.quantity, section=c.section, whole=c.whole
    ),
    WALL: lambda r, c: diagrams.wall(r, c.phase, plate=c.member, section=c.section),
    "Earth pressure": lambda r, c: diagrams.earth_pressure(
        r, c.phase, plate=c.member, section=c.section
    ),
    "Mechanism": _mechanism,
    "Bounds": lambda r, c: diagrams.bounds(r, c.phase),
    "Waling": lambda r, c: diagrams.waling(r, c.phase),
    "Open bay": lambda r, c: diagrams.bay(r, c.phase),
    "Envelopes": lambda r, c: diagrams.envelope(r, plate=c.member),
    "Support forces": lambda r, _: diagrams.supports(r),
    "Settlement": lambda r, c: diagrams.settlement(r, section=c.section),
    "Time": lambda r, _: diagrams.consolidation(r),
}


@dataclass(frozen=True)
class PhaseVerdict:
    """How one phase ended: in a few words for its button, and in sentences."""

    tone: Tone
    badge: str
    remarks: list[Remark]
    pictures: list[str]
    members: list[str]
    plates: list[str]


@dataclass(frozen=True)
class Overview:
    """All that the page shows of a run before a picture is chosen."""

    model_hash: str
    summary: list[Block]
    phases: dict[str, PhaseVerdict]
    sections: list[str]

    @property
    def pictures(self) -> list[str]:
        """Those that any phase has, always in the same order."""
        return [n for n in _PICTURES if any(n in own.pictures for own in self.phases.values())]

    def phase_with(self, picture: str, wanted: str) -> str:
        """Give the wanted phase if it has the picture, or else the last that has it."""
        having = [name for name, own in self.phases.items() if picture in own.pictures]
        return wanted if wanted in having or not having else having[-1]

    @property
    def telling_phase(self) -> str:
        """The phase to show first: the first that fails, or else the last."""
        calculated = [name for name, own in self.phases.items() if FIELDS in own.pictures]
        return next((n for n in calculated if self.phases[n].tone == "bad"), calculated[-1])


def overview(folder: Path) -> Overview | None:
    """Read a results folder, or give None if it has no phase yet."""
    if not (folder / SUMMARY).exists() or not (found := result_set_of(folder)).results.phases:
        return None
    results, verdict = found.results, verdict_of(found)
    summary: list[Block] = [Remark(f"{verdict.headline}.", verdict.tone, apart=True)]
    warnings = [Remark(f"Warning: {words}", "warning") for words in warnings_of(results)]
    summary += [*verdict.reasons, *warnings, *run_tables(results)]
    summary.append(Remark(f"The mesh has {mesh_line(results.mesh)}."))
    overall = {
        "Envelopes": results.model.plates,
        "Support forces": any(phase.supports for phase in results.phases),
        "Settlement": len(results.phases) > 1,
        "Time": any(phase.consolidation for phase in results.phases),
    }
    phases = {phase.name: _verdict(phase, overall) for phase in results.phases}
    return Overview(results.model_hash, summary, phases, [*results.phases[0].sections])


def _verdict(phase: PhaseResult, overall: dict[str, Any]) -> PhaseVerdict:
    failed, safety = phase.status != "converged", phase.safety
    unsafe = failed or (safety is not None and safety.factor < 1)
    badge = f"F {factor(safety.factor, safety.levelled_off)}" if safety and not failed else ""
    first = f"{phase.name}: {status_of(phase)}. {phase.message or ''}"
    remarks = [Remark(first, "bad" if unsafe else "plain")]
    remarks += [Remark(f"Warning: {words}", "warning") for words in phase.warnings]
    remarks += [Remark(words[0].upper() + words[1:]) for words in phase_summary(phase)]
    has = overall | {
        FIELDS: phase.status != "skipped",
        WALL: (members := [*phase.plates, *phase.embedded, *phase.geogrids]),
        "Earth pressure": phase.plates,
        "Mechanism": mechanisms_of(phase) or safety,
        "Bounds": any(own and own.bounds for own in (safety, phase.limit_load)),
        "Waling": phase.waling,
        "Open bay": phase.ultimate,
    }
    tone: Tone = "bad" if unsafe else "warning" if phase.warnings else "plain"
    pictures = [name for name in _PICTURES if has[name]]
    return PhaseVerdict(
        tone, status_of(phase) if failed else badge, remarks, pictures, members, [*phase.plates]
    )


def picture(folder: Path, choice: Choice) -> Drawing:
    """Draw it. `LookupError` says why that cannot be done."""
    return Drawing.of(_PICTURES[choice.picture](_views(folder).results, choice))


def pictures_alike(folders: Sequence[Path], choice: Choice) -> list[Drawing]:
    """Draw it for each run, with the same colours and axes. `LookupError` says it cannot be."""
    if choice.picture == FIELDS:
        views = [_view(folder, choice) for folder in folders]
        figures = fields_alike(views, choice.quantity, choice.whole)
    else:
        figures = [_PICTURES[choice.picture](_views(folder).results, choice) for folder in folders]
        share_axes(figures)
    return [Drawing.of(figure) for figure in figures]


def quantities(folder: Path, choice: Choice) -> dict[str, str]:
    """Give the title of each field that a phase has."""
    own = quantities_in(_view(folder, choice))
    return {name: PATTERNS.get(name) or CONTOURS[name].title for name in own}


def values_at(folder: Path, choice: Choice, x: float, y: float) -> str:
    """Write the chosen quantity and the usual ones at a point, or a plate's values at a height."""
    if choice.picture == WALL:
        return "   ·   ".join(_plate_values(_view(folder, choice), choice.member, y))
    return "   ·   ".join([f"x = {x:.2f} m, y = {y:.2f} m", *_values(folder, choice, x, y)])


def _plate_values(view: View, member: str | None, height: float) -> Iterator[str]:
    name = member or next(iter(view.plates), "")
    if (plate := view.plates.get(name)) is None:
        return
    upright = is_wall(view.site.geometry.plates[name])
    heights = plate.y if upright else plate.s
    if heights[0] <= height <= heights[-1]:
        yield f"{'Level' if upright else 'Along the plate'} {height:.2f} m"
        for key, (title, to_unit, _) in DIAGRAMS.items():
            value = to_unit * float(np.interp(height, heights, getattr(plate, key)))
            yield title.replace(",", f" {rounded(value)}")


def _values(folder: Path, choice: Choice, x: float, y: float) -> Iterator[str]:
    found = _view(folder, choice).fields.at([(x, y)])
    for name in dict.fromkeys([choice.quantity, *_ALWAYS_SHOWN]):
        if (own := CONTOURS.get(name)) and not own.is_relative and own.source in found:
            value = float(own.read(found[own.source].astype(float))[0])
            if not np.isnan(value):
                title = name if name in ("ux", "uy") else own.title
                yield f"{title} {significant(value)} {own.unit}".strip()


def _view(folder: Path, choice: Choice) -> View:
    return _stored_view(_views(folder), choice.phase, choice.section)


def _views(folder: Path) -> Views:
    stamp = (folder / SUMMARY).stat()
    return _stored_views(folder, (stamp.st_mtime_ns, stamp.st_size))


@lru_cache(2)  # this run and the one before
def _stored_views(folder: Path, _stamp: object) -> Views:
    return Views(open_results(folder))


@lru_cache(2)
def _stored_view(views: Views, phase: str, section: str | None) -> View:
    return views.of(phase, section)
