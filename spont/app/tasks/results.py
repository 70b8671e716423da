"""Read stored results for the page: their verdict, their pictures, and their values at a point."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from spont.app.tasks.drawing import Drawing
from spont.post.blocks import Block, Remark, Tone, factor
from spont.post.drawing.number_text import significant
from spont.post.drawing.quantities import CONTOURS, PATTERNS, quantities_in
from spont.post.drawing.view import View, Views
from spont.post.figures import diagrams
from spont.post.phases import mechanisms_of, status_of
from spont.post.result_set import result_set_of
from spont.post.tables.remarks import phase_summary, warnings_of
from spont.post.tables.run import mesh_line, run_tables
from spont.post.tables.verdict import verdict_of
from spont.results.results import PhaseResult
from spont.results.store.folder import SUMMARY, open_results

FIELDS = "Fields"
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
    "Wall diagrams": lambda r, c: diagrams.wall(r, c.phase, plate=c.member, section=c.section),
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


@dataclass(frozen=True)
class Overview:
    """All that the page shows of a run before a picture is chosen."""

    model_hash: str
    summary: list[Block]
    phases: dict[str, PhaseVerdict]
    sections: list[str]


def overview(folder: Path) -> Overview | None:
    """Read a results folder, or give None if it has no phase yet."""
    if not (folder / SUMMARY).exists() or not (found := result_set_of(folder)).results.phases:
        return None
    results, verdict = found.results, verdict_of(found)
    summary: list[Block] = [Remark(f"{verdict.headline}.", verdict.tone, apart=True)]
    summary += [*verdict.reasons, *run_tables(results)]
    summary += [Remark(words, "warning") for words in warnings_of(results)]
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
    remarks += [Remark(words[0].upper() + words[1:]) for words in phase_summary(phase)]
    remarks += [Remark(f"Warning: {words}", "warning") for words in phase.warnings]
    has = overall | {
        FIELDS: phase.status != "skipped",
        "Wall diagrams": (members := [*phase.plates, *phase.embedded, *phase.geogrids]),
        "Earth pressure": phase.plates,
        "Mechanism": mechanisms_of(phase) or safety,
        "Bounds": any(own and own.bounds for own in (safety, phase.limit_load)),
        "Waling": phase.waling,
        "Open bay": phase.ultimate,
    }
    tone: Tone = "bad" if unsafe else "warning" if phase.warnings else "plain"
    pictures = [name for name in _PICTURES if has[name]]
    return PhaseVerdict(tone, status_of(phase) if failed else badge, remarks, pictures, members)


def picture(folder: Path, choice: Choice) -> Drawing:
    """Draw it. `LookupError` says why that cannot be done."""
    return Drawing.of(_PICTURES[choice.picture](_views(folder).results, choice))


def quantities(folder: Path, choice: Choice) -> dict[str, str]:
    """Give the title of each field that a phase has."""
    own = quantities_in(_view(folder, choice))
    return {name: PATTERNS.get(name) or CONTOURS[name].title for name in own}


def values_at(folder: Path, choice: Choice, x: float, y: float) -> str:
    """Write the chosen quantity and the usual ones at a point."""
    return "   ·   ".join([f"x = {x:.2f} m, y = {y:.2f} m", *_values(folder, choice, x, y)])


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
