"""The methods side by side."""

from collections.abc import Callable, Iterator

import numpy as np

from spont.hand.records import Bay, HandPhase
from spont.methods import Phases
from spont.model.model import Model
from spont.post.blocks import Remark, Table, factor, number
from spont.post.result_set import METHOD_TITLES
from spont.post.tables.factors import further_factors, further_headings
from spont.results.results import PhaseResult

_HEAVE = {
    "heave_terzaghi": "Terzaghi",
    "heave_bjerrum_eide": "Bjerrum & Eide",
    "heave_embedded": "Rigid wall",
    "heave_wall_capacity": "Wall's Mp",
    "heave_given_Ncb": "Given Ncb",
}

MethodPhase = HandPhase | PhaseResult
_Reader = Callable[[MethodPhase], float | None]


def comparison_tables(model: Model, results: dict[str, Phases]) -> Iterator[Table | Remark]:
    """Make the tables and the remarks that compare the phases, which are given by method."""
    titles = [METHOD_TITLES[method] for method in results]
    phases = list(zip(*results.values(), strict=True))
    if any(one.status != "converged" for phase in phases for one in phase):
        rows = [[phase[0].name, *(one.status for one in phase)] for phase in phases]
        yield Table("Phases", ["Phase", *titles], rows, texts=4)
    for name in model.plates:
        for key, title, scale in (
            ("M_abs_max", "moment, kNm/m", 1),
            ("Q_abs_max", "shear, kN/m", 1),
            ("ux_abs_max", "movement, mm", 1000),
        ):
            rows = [[phase[0].name, *_cells(phase, _peak(name, key, scale))] for phase in phases]
            yield Table(f"Plate '{name}', largest {title}", ["Phase", *titles], _filled(rows))
    headings = ["Phase", "Support", *titles, "Measured"]
    rows = [row for phase in phases for row in _support_rows(model, phase)]
    yield Table("Supports, kN each, tension positive", headings, rows, texts=2)
    rows = [row for phase in phases for row in _slab_rows(phase)]
    yield Table("Slabs as struts, kN/m", ["Phase", "Slab", *titles], rows, texts=2)
    rows = [row for phase in phases for row in _movement_rows(model, phase)]
    headings = ["Phase", "Plate", "Level", *titles, "Measured"]
    yield Table("Movement in +x, mm", headings, rows, texts=2)
    yield from _stability(model, results)
    for method, outcomes in results.items():
        yield from _remarks(METHOD_TITLES[method], outcomes)


def _cells(phase: tuple[MethodPhase, ...], read: _Reader) -> list[str]:
    """Make a cell for each method. It is empty unless the phase converged by that method."""
    return [number(read(one)) if one.status == "converged" else "" for one in phase]


def _filled(rows: list[list[str]]) -> list[list[str]]:
    return [row for row in rows if any(row[1:])]


def _peak(plate: str, key: str, scale: float) -> _Reader:
    def read(one: MethodPhase) -> float | None:
        value = getattr(one.plates.get(plate), key, None)
        return None if value is None else scale * value

    return read


def _force(name: str) -> _Reader:
    return lambda one: one.supports[name].force if name in one.supports else None


def _movement(name: str, level: float) -> _Reader:
    def read(one: MethodPhase) -> float | None:
        plate = one.plates.get(name)
        if plate is None or plate.ux is None or not plate.y[0] <= level <= plate.y[-1]:
            return None
        return 1000 * float(np.interp(level, plate.y, plate.ux))

    return read


def _support_rows(model: Model, phase: tuple[MethodPhase, ...]) -> Iterator[list[str]]:
    measured = model.measured[phase[0].name].supports if phase[0].name in model.measured else {}
    for name in dict.fromkeys([*(name for one in phase for name in one.supports), *measured]):
        yield [phase[0].name, name, *_cells(phase, _force(name)), number(measured.get(name))]


def _slab_rows(phase: tuple[MethodPhase, ...]) -> Iterator[list[str]]:
    slabs = [one.slabs if isinstance(one, HandPhase) else {} for one in phase]
    for name in dict.fromkeys(name for found in slabs for name in found):
        yield [phase[0].name, name, *(number(s[name].force) if name in s else "" for s in slabs)]


def _movement_rows(model: Model, phase: tuple[MethodPhase, ...]) -> Iterator[list[str]]:
    if measured := model.measured.get(phase[0].name):
        for name, points in measured.ux.items():
            for level, ux in points:
                cells = _cells(phase, _movement(name, level))
                yield [phase[0].name, name, number(level, 2), *cells, number(1000 * ux)]


def _stability(model: Model, results: dict[str, Phases]) -> Iterator[Table | Remark]:
    analytic = [phase for phase in results.get("analytic", []) if isinstance(phase, HandPhase)]
    for name, plate in model.plates.items():
        toe = min((y for _, y in plate.line or []), default=0)
        rows = [
            [phase.name, number(forces.required_toe, 2) or "none", number(toe, 2)]
            for phase in analytic
            if (forces := phase.plates.get(name))
        ]
        yield Table(f"Plate '{name}', level of the toe", ["Phase", "Required", "Given"], rows)
    rows = [[p.name, *(factor(getattr(p.stability, k, None)) for k in _HEAVE)] for p in analytic]
    yield Table("Base heave, factors of safety", ["Phase", *_HEAVE.values()], _filled(rows))
    safeties = {
        phase.name: phase.safety
        for phase in results.get("fe", [])
        if isinstance(phase, PhaseResult) and phase.safety
    }
    further = further_headings([*safeties.values()])
    by_fe = {
        name: [
            factor(safety.factor, safety.levelled_off),
            *(further_factors(safety).get(heading, "") for heading in further),
        ]
        for name, safety in safeties.items()
    }
    by_hand = {
        phase.name: [
            factor(getattr(phase.stability, "uplift", None)),
            factor(getattr(phase.stability, "piping", None)),
            factor(getattr(phase.slip_circle, "factor", None)),
            factor(getattr(phase.slip_circle_under_wall, "factor", None)),
        ]
        for phase in analytic
    }
    no_fe = [""] * (1 + len(further))
    rows = [[n, *by_hand.get(n, [""] * 4), *by_fe.get(n, no_fe)] for n in by_hand or by_fe]
    headings = ["Phase", "Uplift", "Piping", "Slip circle", "Circle under wall", "FE"]
    headings += [f"FE: {heading}" for heading in further]
    yield Table("Factors of safety", headings, _filled(rows))
    for phase in analytic:
        for bay in phase.bays:
            yield from _bay(phase.name, bay)


def _bay(phase: str, bay: Bay) -> Iterator[Table | Remark]:
    title = f"{phase}: bay '{'+'.join(bay.sections)}' by hand, {bay.width:g} m wide"
    if bay.strength_factor != 1:
        title += f", strength divided by {bay.strength_factor:g}"
    if free := bay.cantilever:
        methods = {"Waling alone": free.waling_alone, "Arching": free.arching, "Shape": free.shape}
        rows = [
            [name, number(h.help), number(h.spare), number(h.length, 2), number(h.M) or "fails"]
            for name, h in methods.items()
            if h is not None
        ]
        headings = ["Method", "Help, kN/m", "Spare, kN/m", "Longer side, m", "Waling M, kNm"]
        yield Table(f"{title}, turning about {free.pivot:.2f}", headings, rows)
    if propped := bay.propped:
        rows = [
            ["Moment to spare in the bay, kNm/m", number(propped.moment)],
            ["Moment to spare beside it, kNm/m", number(propped.neighbour_moment)],
            ["Nc that the bay needs", number(propped.Nc_needed, 2)],
            ["Widest bay that gives it, m", number(propped.widest)],
            ["Support then, kN/m", number(propped.support)],
            ["Wall moment then, kNm/m", number(propped.M)],
            ["Mean depth that stands, m", number(propped.mean_depth, 2)],
        ]
        yield Table(title, ["", "Value"], _filled(rows))


def _remarks(title: str, phases: Phases) -> Iterator[Table | Remark]:
    warnings: dict[str, list[str]] = {}
    notes: dict[str, list[str]] = {}
    for phase in phases:
        message = [phase.message] if isinstance(phase, PhaseResult) and phase.message else []
        for text in *message, *phase.warnings:
            warnings.setdefault(text, []).append(phase.name)
        for text in phase.notes if isinstance(phase, HandPhase) else []:
            notes.setdefault(text, []).append(phase.name)

    def where(names: list[str]) -> str:
        return "all phases" if len(names) == len(phases) > 1 else ", ".join(names)

    if warnings or notes:
        yield Remark(title, "heading", apart=True)
    for text, names in warnings.items():
        yield Remark(f"Warning ({where(names)}): {text}", "warning")
    for text, names in notes.items():
        # A note that holds at the end is read rightly without its phases.
        yield Remark(
            f"Note: {text}" if phases[-1].name in names else f"Note ({where(names)}): {text}"
        )
