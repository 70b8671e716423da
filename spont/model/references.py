"""Checks between tables: every name refers to something, and phases come in a possible order."""

from collections.abc import Iterable, Iterator

from spont.model.errors import Fault, key_of, suggestion
from spont.model.model import Model, key_of_member, named_tables, plate_of, supports_of, table_of
from spont.model.phases import INITIAL, Phase, bay_of
from spont.model.sequence import Step, members_by_phase, phase_names, section_names, steps
from spont.model.structures import PlateLevel, Support
from spont.model.waling import WALING, Waling


def reference_faults(model: Model) -> Iterator[Fault]:
    faults = [*_shared_names(model), *_places(model), *_table_references(model), *_phases(model)]
    faults += [*_beds(model), *_measurements(model), *_steel(model)]
    return iter(dict.fromkeys(faults or _sequence(model)))


def _unknown(key: str, names: Iterable[str | None], known: Iterable[str], kind: str) -> list[Fault]:
    known = list(known)
    return [
        Fault(key, f"there is no {kind} named '{name}'" + suggestion(name, known))
        for name in names
        if name is not None and name not in known
    ]


def _shared_names(model: Model) -> Iterator[Fault]:
    for table, names in named_tables(model).items():
        for name in names:
            if (first := table_of(model, name)) != table:
                yield Fault(f"{table}.{key_of(name)}", f"the name is already used in {first}")


def _places(model: Model) -> Iterator[Fault]:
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
        if (load.x, load.line, load.point) == (None, None, None):
            yield Fault(key_of("loads", name, "line"), "is missing")
    for name, displacement in model.displacements.items():
        if displacement.place is None:
            yield Fault(key_of("displacements", name, "line"), "is missing")


def _table_references(model: Model) -> Iterator[Fault]:
    for index, layer in enumerate(model.ground.layers):
        key = key_of("ground", "layers", index, "material")
        yield from _unknown(key, [layer.material], model.materials, "material")
    for name, region in model.regions.items():
        key = key_of("regions", name, "material")
        yield from _unknown(key, [region.material], model.materials, "material")
    for name, support in _on_plates(model).items():
        key = key_of_member(model, name)
        if support.plate is None and len(model.plates) != 1:
            cause = f"is missing, and the model has {len(model.plates) or 'no'} plates"
            yield Fault(f"{key}.plate", cause)
        yield from _unknown(f"{key}.plate", [support.plate], model.plates, "plate")
        if isinstance(support, Support) and isinstance(support.to, PlateLevel):
            yield from _unknown(f"{key}.to.plate", [support.to.plate], model.plates, "plate")


def _beds(model: Model) -> Iterator[Fault]:
    yield from _unknown("hand.bed", model.hand.bed, model.materials, "material")
    for name, bed in model.hand.bed.items():
        if bed.su_factor and name in model.materials and model.materials[name].phi:
            cause = "needs an undrained strength, but the material has a friction angle"
            yield Fault(key_of("hand", "bed", name, "su_factor"), cause)


def _measurements(model: Model) -> Iterator[Fault]:
    yield from _unknown("measured", model.measured, phase_names(model), "phase")
    for phase, measured in model.measured.items():
        key = key_of("measured", phase)
        yield from _unknown(f"{key}.supports", measured.supports, supports_of(model), "support")
        yield from _unknown(f"{key}.ux", measured.ux, model.plates, "plate")


def _steel(model: Model) -> Iterator[Fault]:
    design = model.design
    struts = [*model.struts, *(model.waling.struts if model.waling else [])]
    yield from _unknown("design.plates", design.plates, model.plates, "plate")
    yield from _unknown("design.anchors", design.anchors, model.anchors, "anchor")
    yield from _unknown("design.struts", design.struts, struts, "strut")
    yield from _unknown("design.walings", design.walings, _on_plates(model), "support or waling")
    for name, steel in design.anchors.items():
        if steel.bond and name in model.anchors and model.anchors[name].grout is None:
            yield Fault(key_of("design", "anchors", name, "bond"), "needs the anchor's grout")


def _phases(model: Model) -> Iterator[Fault]:
    members = [name for names in named_tables(model).values() for name in names]
    kind, earlier = "region, plate, anchor, strut, load or displacement", [INITIAL]
    for step in steps(model):
        key, phase, _ = step
        yield from _sections(model, step)
        if phase.name in earlier:
            yield Fault(f"{key}.name", f"an earlier phase is already named '{phase.name}'")
        yield from _unknown(f"{key}.after", [phase.after], earlier, "earlier phase")
        earlier.append(phase.name)
        yield from _unknown(f"{key}.activate", phase.activate, members, kind)
        yield from _unknown(f"{key}.deactivate", phase.deactivate, members, kind)
        yield from _unknown(f"{key}.limit_load", phase.limit_load, model.loads, "load")
        yield from _unknown(f"{key}.prestress", phase.prestress, supports_of(model), "support")
        yield from _prestress(model, phase, f"{key}.prestress")
        targets = [*model.regions, *model.materials]
        yield from _unknown(f"{key}.materials", phase.materials, targets, "region or material")
        yield from _unknown(
            f"{key}.pore_pressure", phase.pore_pressure, targets, "region or material"
        )
        yield from _unknown(
            f"{key}.materials", phase.materials.values(), model.materials, "material"
        )


def _on_plates(model: Model) -> dict[str, Support | Waling]:
    return {**supports_of(model), **({} if model.waling is None else {WALING: model.waling})}


def _sections(model: Model, step: Step) -> Iterator[Fault]:
    key, phase, _ = step
    listing = f"{key}.each" if phase.each else f"{key}.sections"
    if model.waling is None:
        for used, where in (phase.sections, listing), (phase.ultimate, f"{key}.ultimate"):
            if used:
                yield Fault(where, "needs a [waling] table, which names the sections")
        return
    names = [section.name for section in model.waling.sections]
    yield from _unknown(listing, phase.sections or [], names, "section")
    if phase.ultimate is None:
        return
    key, bay = f"{key}.ultimate.section", bay_of(phase)
    yield from _unknown(key, [phase.ultimate.section], names, "section")
    if bay is None:
        yield Fault(key, "is missing, and the phase does not change just one section")
    elif len(names) == 1 or any(
        bay == name and end != "symmetric"
        for name, end in zip([names[0], names[-1]], model.waling.ends, strict=True)
    ):
        yield Fault(key, f"'{bay}' needs a neighbour or a symmetric end on each side")


def _prestress(model: Model, phase: Phase, key: str) -> Iterator[Fault]:
    for name, support in supports_of(model).items():
        force = phase.prestress.get(name, 0.0)
        if name in model.anchors and force < 0:
            yield Fault(f"{key}.{key_of(name)}", "must not be negative: an anchor carries tension")
        elif support.capacity is not None and abs(force) > support.capacity:
            yield Fault(f"{key}.{key_of(name)}", f"exceeds its capacity of {support.capacity:g} kN")


def _sequence(model: Model) -> Iterator[Fault]:
    sections = {section: members_by_phase(model, section) for section in section_names(model)}
    for step in steps(model):
        key, phase, parent = step
        before = [members[parent] for section, members in sections.items() if step.changes(section)]
        for name in phase.deactivate:
            if name not in model.regions and not any(name in members for members in before):
                yield Fault(f"{key}.deactivate", f"'{name}' is not active")
        for name in phase.limit_load:
            if not any(name in members[phase.name] for members in sections.values()):
                yield Fault(f"{key}.limit_load", f"'{name}' is not active")
        for section, members in sections.items():
            now, earlier = members[phase.name], members[parent]
            where = "" if section is None else f" in section '{section}'"
            for name, holder in _holders(model):
                if name in now and holder not in now and (name not in earlier or holder in earlier):
                    held_by = "the waling" if holder == WALING else f"its plate '{holder}'"
                    yield Fault(key, f"'{name}' is active{where}, but {held_by} is not")
        if phase.ultimate is not None and model.waling is not None:
            wall = plate_of(model, model.waling)
            if not all(wall in members[phase.name] for members in sections.values()):
                yield Fault(f"{key}.ultimate", f"needs '{wall}' to be active in every section")


def _holders(model: Model) -> Iterator[tuple[str, str]]:
    """Each member, with what must be there for it to bear on."""
    for name, member in _on_plates(model).items():
        yield name, plate_of(model, member)
        if isinstance(member, Waling):
            yield from ((strut, WALING) for strut in member.struts)
        elif isinstance(member.to, PlateLevel):
            yield name, member.to.plate
