"""Values that look as if they were given in another unit."""

import math
from collections.abc import Iterator

from spont.model.base.errors import key_of
from spont.model.model import Model, key_of_member, supports_of
from spont.model.soil import Material
from spont.model.structures import Plate

_SOFTEST_SOIL = 250  # kPa; peat is about as soft, and no soil is as stiff in MPa
_LEAST_STIFFNESS_RATIO = 10  # E / c
_DEPTH = 5  # m, at which a stiffness that grows from nothing is judged


def unit_doubts(model: Model) -> Iterator[str]:
    for name, soil in model.materials.items():
        yield from (f"{key_of('materials', name)}.{doubt}" for doubt in _material(soil))
    if not 9 <= (water := model.ground.gamma_water) <= 13:
        yield f"ground.gamma_water: is {water:g} kN/m³, but water weighs about 10"
    for name, plate in model.plates.items():
        yield from (f"{key_of('plates', name)}.{doubt}" for doubt in _plate(plate))
    for name, support in supports_of(model).items():
        if support.EA < 2000:
            yield f"{key_of_member(model, name)}.EA: is only {support.EA:g} kN; was it given in MN?"
    for name, anchor in model.anchors.items():
        key = key_of("anchors", name, "grout")
        if anchor.grout is not None and anchor.grout.E < 3e5:
            yield f"{key}.E: is only {anchor.grout.E:g} kPa; was it given in MPa or GPa?"
        if anchor.grout is not None and anchor.grout.diameter > 3:
            yield f"{key}.diameter: is {anchor.grout.diameter:g} m; was it given in mm?"
    for phase, measured in model.measured.items():
        for name, points in measured.ux.items():
            if (most := max((abs(ux) for _, ux in points), default=0)) > 2:
                key = key_of("measured", phase, "ux", name)
                yield f"{key}: reaches {most:g} m; was it given in mm?"


def _material(soil: Material) -> Iterator[str]:
    E, c = soil.E + _DEPTH * soil.E_inc, soil.c or 0.0
    if E < _SOFTEST_SOIL or E < _LEAST_STIFFNESS_RATIO * c < 1e4:
        yield f"E: is only {soil.E:g} kPa; if it was given in MPa, write {soil.E:g}e3"
    elif E >= 5e6 and c < 200 and soil.model == "mohr-coulomb":
        yield f"E: is {soil.E / 1e6:g} GPa, which is as stiff as rock; was it given in Pa?"
    for key, weight in ("gamma", soil.gamma), ("gamma_sat", soil.gamma_sat or 0.0):
        if 1.1 <= weight <= 2.4 or weight > 100:
            yield f"{key}: is {weight:g} kN/m³; was it given as a density?"
    if 0 < soil.phi < math.pi / 2:
        yield f"phi: is only {soil.phi:g}°; was it given in radians, or as tan φ?"
    for key in "k", "kx", "ky":
        if (k := getattr(soil, key)) is not None and k < 1e-7:
            yield f"{key}: is only {k:g} m/day; if it was given in m/s, write {86400 * k:.3g}"


def _plate(plate: Plate) -> Iterator[str]:
    thickness = math.sqrt(12 * plate.EI / plate.EA)
    if plate.EA < 2e4 and plate.EI < 2e3 and thickness > 0.1:
        yield f"EA: is only {plate.EA:g} kN/m; were EA and EI given in MN?"
    elif not 0.03 < thickness < 6:
        yield f"EI: with this EA, the plate acts as {thickness:.2g} m thick; are both in kN and m?"
    if plate.w > 100:
        yield f"w: is {plate.w:g} kN/m²; it is the weight, so was it given in kg/m²?"
