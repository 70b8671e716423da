"""Checks between tables: every name refers to something.

They also run on a model with bad values in it, so each leaves out only what it cannot read.
"""

from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import suppress

from spont.model.base.errors import Fault, UnknownName, Unreadable, key_of, suggestion
from spont.model.definition import ModelTables, key_of_member, named_tables, on_plates, supports_of
from spont.model.phases import INITIAL, Phase, Properties, bay_of
from spont.model.sequence import phase_names, steps
from spont.model.structures import PlateLevel, Support
from spont.model.waling import Waling

_MEMBER = "region, member, load or displacement"
_STRUCTURE = "plate, anchor, strut, geogrid or embedded row"
_NAMES: dict[str, Callable[[ModelTables], Iterable[str]]] = {
    _MEMBER: lambda model: [name for names in named_tables(model).values() for name in names],
    _STRUCTURE: lambda model: [
        *model.plates,
        *supports_of(model),
        *model.geogrids,
        *model.embedded,
    ],
    "anchor or strut": lambda model: [*model.anchors, *_NAMES["strut"](model)],
    "material": lambda model: model.materials,
    "region or material": lambda model: [*model.regions, *model.materials],
    "plate": lambda model: model.plates,
    "anchor": lambda model: model.anchors,
    "strut": lambda model: [*model.struts, *(model.waling.struts if model.waling else [])],
    "support": supports_of,
    "support or waling": on_plates,
    "load": lambda model: model.loads,
    "phase": phase_names,
    "section": lambda model: [s.name for s in model.waling.sections] if model.waling else [],
}
_IN_A_PHASE = {
    "activate": _MEMBER,
    "deactivate": _MEMBER,
    "limit_load": "load",
    "prestress": "support",
    "properties": _STRUCTURE,
    "temperature": "anchor or strut",
    "materials": "region or material",
    "pore_pressure": "region or material",
}
_IN_DESIGN = {
    "plates": "plate",
    "slabs": "plate",
    "anchors": "anchor",
    "struts": "strut",
    "walings": "support or waling",
}


def reference_faults(model: ModelTables) -> Iterator[Fault]:
    """Find names that are unknown or used twice, and keys that another table rules out."""
    checks = (
        _shared_names,
        _places,
        _soils,
        _supports,
        _initial,
        _phases,
        _order,
        _beds,
        _measurements,
        _steel,
    )
    for check in checks:
        with suppress(Unreadable):
            yield from check(model)


def _unknown(model: ModelTables, key: str, names: Collection[str], kind: str) -> Iterator[Fault]:
    if names:
        yield from _not_among(list(_NAMES[kind](model)), key, names, kind)


def _not_among(known: list[str], key: str, names: Iterable[str], kind: str) -> Iterator[Fault]:
    for name in dict.fromkeys(names):
        if name not in known:
            cause = f"there is no {kind} named '{name}'" + suggestion(name, known)
            yield UnknownName.at(key, cause, name)


def _named(model: ModelTables, key: str, table: object, field: str, kind: str) -> Iterator[Fault]:
    """The field holds a name, or a list or table of them."""
    with suppress(Unreadable):
        value = getattr(table, field)
        names = [value] if isinstance(value, str) else value or []
        yield from _unknown(model, f"{key}.{field}", names, kind)


def _shared_names(model: ModelTables) -> Iterator[Fault]:
    first_tables: dict[str, str] = {}
    for table, names in named_tables(model).items():
        for name in names:
            if (first := first_tables.setdefault(name, table)) != table:
                yield Fault(f"{table}.{key_of(name)}", f"the name is already used in {first}")


def _places(model: ModelTables) -> Iterator[Fault]:
    """Only the user's own mesh can say where things are by their names."""
    if model.mesh.file is not None:
        return
    for key in "surface", "bottom", "layers":
        if getattr(model.ground, key) in (None, []):
            yield Fault(f"ground.{key}", "is missing")
    for name, region in model.regions.items():
        if region.polygon is None:
            yield Fault(key_of("regions", name, "polygon"), "is missing")
    for name, plate in model.plates.items():
        if plate.line is None:
            yield Fault(key_of("plates", name), "give x, top and toe, or points")
    for name, load in model.loads.items():
        if not (load.x or load.line or load.point) and (load.qx, load.qy) != (None, None):
            yield Fault(key_of("loads", name, "line"), "is missing")
    for name, displacement in model.displacements.items():
        if displacement.place is None:
            yield Fault(key_of("displacements", name, "line"), "is missing")


def _soils(model: ModelTables) -> Iterator[Fault]:
    for name, region in model.regions.items():
        yield from _named(model, key_of("regions", name), region, "material", "material")
    for index, layer in enumerate(model.ground.layers):
        yield from _named(model, key_of("ground", "layers", index), layer, "material", "material")


def _supports(model: ModelTables) -> Iterator[Fault]:
    for name, support in on_plates(model).items():
        key = key_of_member(model, name)
        yield from _named(model, key, support, "plate", "plate")
        with suppress(Unreadable):
            placed = isinstance(support, Support) and support.at is not None and model.plates
            by_point = placed and all(plate.line for plate in model.plates.values())
            if support.plate is None and len(model.plates) != 1 and not by_point:
                cause = f"is missing, and the model has {len(model.plates) or 'no'} plates"
                yield Fault(f"{key}.plate", cause)
            if isinstance(support, Support) and isinstance(support.to, PlateLevel):
                yield from _named(model, f"{key}.to", support.to, "plate", "plate")


def _beds(model: ModelTables) -> Iterator[Fault]:
    yield from _named(model, "hand", model.hand, "bed", "material")
    for name, bed in model.hand.bed.items():
        if bed.su_factor and name in model.materials and model.materials[name].phi:
            cause = "needs an undrained strength, but the material has a friction angle"
            yield Fault(key_of("hand", "bed", name, "su_factor"), cause)


def _measurements(model: ModelTables) -> Iterator[Fault]:
    for phase, measured in model.measured.items():
        key = key_of("measured", phase)
        yield from _named(model, key, measured, "supports", "support")
        yield from _named(model, key, measured, "ux", "plate")
        with suppress(Unreadable):
            yield from _unknown(model, "measured", [phase], "phase")


def _steel(model: ModelTables) -> Iterator[Fault]:
    for field, kind in _IN_DESIGN.items():
        yield from _named(model, "design", model.design, field, kind)
    for name in model.design.slabs:
        line = model.plates[name].line if name in model.plates else None
        if line and abs(line[-1][1] - line[0][1]) > abs(line[-1][0] - line[0][0]):
            cause = "is a wall, whose bending must be checked; give it under `design.plates`"
            yield Fault(key_of("design", "slabs", name), cause)
    for name, steel in model.design.anchors.items():
        if steel.bond and name in model.anchors and model.anchors[name].grout is None:
            yield Fault(key_of("design", "anchors", name, "bond"), "needs the anchor's grout")


def _initial(model: ModelTables) -> Iterator[Fault]:
    yield from _named(model, INITIAL, model.initial, "activate", _MEMBER)
    for name in model.regions.keys() & model.initial.activate:
        yield Fault(f"{INITIAL}.activate", f"'{name}' is a region; its own key `active` decides")


def _properties(model: ModelTables, phase: Phase, key: str) -> Iterator[Fault]:
    members = {**model.plates, **supports_of(model), **model.geogrids, **model.embedded}
    for name in phase.properties.keys() & members:
        own = [k for k in Properties.model_fields if k in type(members[name]).model_fields]
        own = [k for k in own if (k, name in model.plates) != ("base", True)]
        for field in phase.properties[name].given.keys() - own:
            cause = f"cannot change in '{name}'; its keys that can are {', '.join(own)}"
            yield Fault(f"{key}.{key_of(name, field)}", cause)


def _phases(model: ModelTables) -> Iterator[Fault]:
    for index, phase in enumerate(model.phases):
        yield from _phase(model, key_of("phases", index), phase)
        with suppress(Unreadable):
            for turn, following in enumerate(phase.then):
                yield from _phase(model, key_of("phases", index, "then", turn), following)


def _phase(model: ModelTables, key: str, phase: Phase) -> Iterator[Fault]:
    for field, kind in _IN_A_PHASE.items():
        yield from _named(model, key, phase, field, kind)
    with suppress(Unreadable):
        yield from _unknown(model, f"{key}.materials", phase.materials.values(), "material")
    with suppress(Unreadable):
        yield from _prestress(model, phase, f"{key}.prestress")
    with suppress(Unreadable):
        yield from _properties(model, phase, f"{key}.properties")
    with suppress(Unreadable):
        yield from _sections(model, key, phase)


def _order(model: ModelTables) -> Iterator[Fault]:
    earlier = [INITIAL]
    for key, phase, _ in steps(model):
        if phase.name in earlier:
            yield Fault(f"{key}.name", f"an earlier phase is already named '{phase.name}'")
        if phase.after is not None:
            yield from _not_among(earlier, f"{key}.after", [phase.after], "earlier phase")
        earlier.append(phase.name)
        if phase.ultimate is not None and model.waling is not None:
            yield from _bay(model.waling, f"{key}.ultimate.section", bay_of(phase))


def _sections(model: ModelTables, key: str, phase: Phase) -> Iterator[Fault]:
    listing = f"{key}.each" if phase.each else f"{key}.sections"
    names = [name for turn in [*phase.each, phase.sections or []] for name in turn]
    if model.waling is None:
        for used, where in (names, listing), (phase.ultimate, f"{key}.ultimate"):
            if used:
                yield Fault(where, "needs a [waling] table, which names the sections")
        return
    yield from _unknown(model, listing, names, "section")
    if phase.ultimate is not None:
        yield from _named(model, f"{key}.ultimate", phase.ultimate, "section", "section")


def _bay(waling: Waling, key: str, bay: str | None) -> Iterator[Fault]:
    names = [section.name for section in waling.sections]
    if bay is None:
        yield Fault(key, "is missing, and the phase does not change just one section")
    elif len(names) == 1 or any(
        bay == name and end != "symmetric"
        for name, end in zip([names[0], names[-1]], waling.ends, strict=True)
    ):
        yield Fault(key, f"'{bay}' needs a neighbour or a symmetric end on each side")


def _prestress(model: ModelTables, phase: Phase, key: str) -> Iterator[Fault]:
    for name, force in phase.prestress.items():
        if (support := supports_of(model).get(name)) is None:
            continue
        if name in model.anchors and force < 0:
            yield Fault(f"{key}.{key_of(name)}", "must not be negative: an anchor carries tension")
        elif support.capacity is not None and abs(force) > support.capacity:
            yield Fault(f"{key}.{key_of(name)}", f"exceeds its capacity of {support.capacity:g} kN")
