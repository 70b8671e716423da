"""Run the tests that `spont soiltest` or the page asks for."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from spont import lab
from spont.lab import paths
from spont.lab.measured import LAYOUTS, MeasuredCurve, read_curve
from spont.lab.properties import Start, preconsolidation, with_preconsolidation
from spont.model.base.errors import ModelError, suggestion
from spont.model.material import Material
from spont.model.other_files import FileReference
from spont.post.figures.soil_tests import SoilCurves
from spont.post.tables.soil_tests import has_oedometer, start_words

_STRESS, _STRAIN, _SHEAR_STRAIN = 100.0, 0.15, 0.2
_OPTIONS = "sigma1 sigma3 strain shear-strain stress days depth columns decimal sheet"


@dataclass(frozen=True)
class SoilTestPlan:
    """The options of `spont soiltest`. Those that are left out follow the material or the files."""

    sigma3: list[float] | None = None
    sigma1: list[float] | None = None
    strain: list[float] | None = None
    shear_strain: list[float] | None = None
    stress: list[float] | None = None
    drained: bool | None = None
    days: float | None = None
    depth: float = 0.0
    triaxial: list[str] = field(default_factory=list)  # files of measured curves, as the next two
    oedometer: list[str] = field(default_factory=list)
    simple_shear: list[str] = field(default_factory=list)
    columns: list[tuple[str, str]] = field(default_factory=list)
    decimal: str | None = None
    sheet: str | None = None


def starts(options: SoilTestPlan) -> list[Start]:
    """Give the stresses that each shear test starts from."""
    horizontal = options.sigma3 or [_STRESS]
    vertical = options.sigma1 or horizontal
    if len(vertical) != len(horizontal):
        raise ModelError.at(
            "sigma1", f"needs as many values as --sigma3, which has {len(horizontal)}"
        )
    return [Start(*pair, options.depth) for pair in zip(vertical, horizontal, strict=True)]


def curves(
    material: Material, starts: list[Start], options: SoilTestPlan
) -> tuple[SoilCurves, list[str]]:
    """Run the tests, and read the measured curves. Also give the warnings about them."""
    total = material.drainage in ("undrained-c", "non-porous")
    if total and options.drained is not None:
        cause = f"has no pore water in {material.drainage}; leave out --drained and --undrained"
        raise ModelError.at("the material", cause)
    drained = material.drainage in ("drained", "non-porous")
    drained = drained if options.drained is None else options.drained
    measured, warnings = _measured(options), []
    unused = "excess_pore_pressure" if drained else "volume_strain"
    for curve in (curve for own in measured.values() for curve in own):
        warnings += curve.warnings
        for key in ("excess_pore_pressure", "volume_strain") if total else (unused,):
            if key in curve.columns:
                way = "in total stress" if total else "drained" if drained else "undrained"
                warnings.append(f"{curve.name}: {key} is not drawn, as the test is {way}")
    shared: dict[str, Any] = {"days": options.days, "depth": options.depth, "every_step": True}
    strain = options.strain or _reach(measured["triaxial"], _STRAIN)
    triaxial = [lab.triaxial(material, h, strain, drained, v, **shared) for v, h, _ in starts]
    strain = options.shear_strain or _reach(measured["simple shear"], _SHEAR_STRAIN)
    try:
        sheared = [
            lab.simple_shear(material, h, strain, drained, v, **shared) for v, h, _ in starts
        ]
    except ModelError as error:
        if error.faults[0].key != "strain":
            raise
        raise ModelError.at("shear-strain", error.faults[0].cause) from None
    found = SoilCurves(
        [start_words(start) for start in starts],
        triaxial,
        sheared,
        _oedometer(material, starts[0], measured["oedometer"], options),
        "total stress" if total else "drained" if drained else "undrained",
        material.model == "ngi-adp",
        measured,
    )
    return found, warnings


def in_options(error: ModelError) -> Iterator[str]:
    """Write each fault under the name of its option."""
    for fault in error.faults:
        is_option = fault.key in _OPTIONS.split() and not fault.file
        yield str(fault._replace(key=f"--{fault.key}") if is_option else fault)
    if any(fault.file for fault in error.faults):
        yield "The options for a table are --columns KEY=HEADING, --decimal and --sheet."


def _measured(options: SoilTestPlan) -> dict[str, list[MeasuredCurve]]:
    files = {test: getattr(options, test.replace(" ", "_")) for test in LAYOUTS}
    known = [key for test, own in files.items() if own for key in LAYOUTS[test].columns]
    for option in ("columns", "decimal", "sheet") * (not known):
        if getattr(options, option):
            raise ModelError.at(option, "has no effect without a file of measurements")
    for key in (key for key, _ in options.columns if key not in known):
        raise ModelError.at("columns", f"there is no column '{key}'{suggestion(key, known)}")
    measured = {}
    for test, own in files.items():
        columns = {key: text for key, text in options.columns if key in LAYOUTS[test].columns}
        keys: dict[str, Any] = {
            "columns": columns,
            "decimal": options.decimal,
            "sheet": options.sheet,
        }
        measured[test] = [read_curve(test, FileReference(file=file, **keys)) for file in own]
    return measured


def _reach(measured: list[MeasuredCurve], usual: float) -> float:
    """Go as far as the measured curves do, in compression or in extension."""
    strains = np.concatenate([[0.0], *(curve.columns["strain"] for curve in measured)])
    return float(strains[np.abs(strains).argmax()]) or usual


def _oedometer(
    material: Material, start: Start, measured: list[MeasuredCurve], options: SoilTestPlan
) -> lab.SoilTest | None:
    """It has the preconsolidation of the first shear test, whatever stress it starts from."""
    if not has_oedometer(material):
        for option in (
            option for option in ("--stress", "--oedometer") if vars(options)[option[2:]]
        ):
            raise ModelError.at(option, "has no use, as soil in undrained C does not consolidate")
        return None
    past = preconsolidation(material, start.vertical)
    if options.stress:
        if len(options.stress) < 2:
            raise ModelError.at("stress", "needs the stress at the start, and then each stage's")
        first, *stages = paths.stresses("stress", options.stress).tolist()
    else:
        first, path = start.vertical / 4, [4 * (past or _STRESS), start.vertical]
        if measured:
            loads = measured[0].columns["stress"]
            first, path = float(loads[loads > 0][0]), [loads.max(), loads[-1]]
            path = path[: 1 + (path[1] < path[0])]
        stages = paths.doubled(first, path)
    sample = with_preconsolidation(material, past, first)
    return lab.oedometer(
        sample, sigma1=first, stress=stages, days=options.days, depth=options.depth, every_step=True
    )
