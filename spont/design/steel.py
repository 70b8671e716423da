"""The steel that a member is checked with: typed or from its profile, less any corrosion."""

import math
from dataclasses import dataclass, field, replace

from spont.design import corrosion
from spont.design.records import NotCovered, Unchecked
from spont.model.base.errors import key_of
from spont.model.design import BeamSteel, PlateSteel, StrutSteel
from spont.model.model import Model
from spont.model.profiles.catalogue import find_profile
from spont.model.profiles.section import STEEL_MODULUS, SteelSection
from spont.model.structures import Plate, Strut
from spont.model.waling import WALING, WalingStrut

S355 = 355e3
_WIDEST = 2.3  # radii of gyration from the axis to the edge, as in a narrow flange


@dataclass(frozen=True)
class Steel:
    """Values in kN and m, for one member or a metre of wall. Those that do not apply are 0.

    `inertia` is for the axis that it buckles on. `words` says where the values come from.
    """

    fy: float
    W: float
    area: float
    inertia: float
    shear_area: float | None
    words: str
    section: SteelSection | None = None
    gaps: list[Unchecked | NotCovered] = field(default_factory=list)

    def times(self, share: float) -> "Steel":
        """Scale all its section's values."""
        keys = "W", "area", "inertia", "shear_area"
        scaled = {key: value * share for key in keys if (value := getattr(self, key))}
        return replace(self, **scaled)


def struts_of(model: Model) -> dict[str, Strut | WalingStrut]:
    """Collect the struts by name, with those on the waling."""
    return {**model.struts, **(model.waling.struts if model.waling else {})}


def plate_resistances(plate: Plate, steel: Steel) -> tuple[float, float]:
    """Give M and N at yield, per metre: the steel's, or the plate's own Mp and Np if lower."""
    return (
        min(steel.W * steel.fy, plate.Mp or math.inf),
        min(steel.area * steel.fy, plate.Np or math.inf),
    )


def plate_steel(model: Model, name: str) -> Steel | None:
    """Give the steel of a plate, or None if the model has none."""
    plate, given = model.plates[name], model.design.plates.get(name)
    if plate.profile:
        return _of_profile(model, name, plate.profile, given or PlateSteel())
    return None if given is None else _typed(model, name, "plates", given, plate.EI / STEEL_MODULUS)


def strut_steel(model: Model, name: str) -> Steel | None:
    """Give the steel of a strut, or None if the model has none."""
    profile, given = struts_of(model)[name].profile, model.design.struts.get(name)
    if profile:
        return _of_profile(model, name, profile, given or StrutSteel())
    return None if given is None else _typed(model, name, "struts", given, given.inertia or 0.0)


def waling_steel(model: Model, name: str) -> Steel | None:
    """Give the steel of the waling at a support, or of the model's own; or None."""
    given = model.design.walings.get(name)
    own = model.waling.profile if model.waling and name == WALING else None
    if profile := own or (given and given.profile):
        return _of_profile(model, name, profile, given or BeamSteel())
    return None if given is None else _typed(model, name, "walings", given, 0.0)


def _typed(
    model: Model, name: str, table: str, given: PlateSteel | StrutSteel | BeamSteel, inertia: float
) -> Steel:
    area, shear_area = getattr(given, "area", 0.0), getattr(given, "shear_area", None)
    W = given.W or math.sqrt(inertia * area) / _WIDEST
    gaps: list[Unchecked | NotCovered] = [NotCovered("the class of sections that are typed")]
    steel = Steel(given.fy or 0.0, W, area, inertia, shear_area, "typed values", gaps=gaps)
    if not (lost := sum(corrosion.losses(model.design, table == "plates"))):
        return steel
    if given.thickness is None:
        advice = f"give a profile, or {key_of('design', table, name, 'thickness')}"
        gaps.append(Unchecked(f"the corrosion of {_named(name, given)}", advice))
        return steel
    words = f"typed values, less {1e3 * lost:.2f} of {1e3 * given.thickness:g} mm for corrosion"
    return replace(steel.times(max(1 - lost / given.thickness, 1e-9)), words=words)


def _of_profile(
    model: Model,
    name: str,
    profile: str,
    given: PlateSteel | StrutSteel | BeamSteel,
) -> Steel:
    new = find_profile(profile, model.profiles).section
    full_W = new.W  # before βB and corrosion, which a typed W must take too
    if isinstance(given, PlateSteel):
        plate = model.plates[name]
        new, full_W = plate.per_metre(new), new.W / (plate.spacing or 1)
    is_strut, fy = isinstance(given, StrutSteel), given.fy or S355
    losses = corrosion.losses(model.design, isinstance(given, PlateSteel))
    section = new.corroded(losses) or new.times(1e-9)
    words = profile + " with βB and βD" * (new.shape == "U") + ", taken as S355" * (not given.fy)
    if section != new:
        words += f", less {1e3 * (new.tw - section.tw or sum(losses)):.2f} mm for corrosion"
    gaps: list[Unchecked | NotCovered] = []
    if (highest := class_3_stress(section, is_strut)) is None:
        gaps.append(NotCovered(f"the section class of {profile}, which is taken as 3"))
    elif highest < fy:
        subject = f"the local buckling of {_named(name, given)}, as {profile} is in section class 4"
        gaps.append(Unchecked(subject, "choose a thicker profile"))
        fy, words = highest, f"{words}, with fy lowered to what section class 3 allows"
    else:
        words += ", in section class 3 or better"
    W = given.W * section.W / full_W if given.W else section.W
    inertia = section.weak_inertia if is_strut else section.inertia
    return Steel(fy, W, section.area, inertia, section.shear_area, words, section, gaps)


def _named(name: str, given: PlateSteel | StrutSteel | BeamSteel) -> str:
    if isinstance(given, BeamSteel):
        return "the waling" + f" at '{name}'" * (name != WALING)
    return f"'{name}'"


def class_3_stress(section: SteelSection, compressed: bool) -> float | None:
    """Give the highest fy in kPa at which no part buckles before it yields, or None if unknown.

    The limits are those of EN 1993-1-1, table 5.2, and of EN 1993-5, table 5.1.
    """
    h, b, tw, tf, r = section.h, section.b, section.tw, section.tf, section.r
    if section.shape == "tube":
        return 235e3 * 90 / (h / tw)
    if section.is_sheet_pile:
        limit = 66 if section.shape == "Z" else 49
        return section.flange and 235e3 * (limit * tf / section.flange) ** 2
    outstand = (b - tw) / 2 - r if section.shape == "I" else b - tw - r
    room = min(14 * tf / outstand, (42 if compressed else 124) * tw / (h - 2 * tf - 2 * r))
    return 235e3 * room**2
