"""Element tests as finite element models, at the default settings. Compression is positive.

The sample is 1 m high and has no weight. It gets its first stress by the K0 procedure, from ground
around it, which the first phase replaces by loads. Each stage of the test is then a phase.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any
from unittest.mock import patch

import numpy as np

import spont
from fem.geometry.triangles import Triangles
from materials.arrays import Floats, Ints
from verification.reference import solved

Keys = dict[str, Any]
Start = tuple[float, float]  # the vertical and the lateral stress

_COVER = 2.0  # m of ground above the sample
_LONG = 16.0  # m. In simple shear, the middle of so long a sample does not feel its ends
_TOP, _SIDE = [(0, 0), (1, 0)], [(1, -1), (1, 0)]


@dataclass(frozen=True)
class Readings:
    """The middle of the sample after each stage. Strains are in per cent and stresses effective."""

    strain: Floats  # vertical
    lateral_strain: Floats
    vertical: Floats
    horizontal: Floats
    tau: Floats

    @property
    def q(self) -> Floats:
        return self.vertical - self.horizontal


def loaded(
    soil: spont.Material,
    start: Start,
    stresses: Sequence[float],
    confined: bool = True,
    days: float = 0.0,
) -> Readings:
    """Take the vertical stress to each value in turn: in an oedometer, if it is `confined`."""
    stages = [{"loads": {"line": _TOP, "qy": start[0] - stress}} for stress in stresses]
    ring = {"ring": {"line": _SIDE, "ux": 0}} if confined else {}
    return _run(soil, start, stages, ring, days=[days] * len(stages), gradual=days > 0)


def plane_strain(soil: spont.Material, start: Start, strains: Sequence[float]) -> Readings:
    """Take the vertical strain to each value in turn, with the lateral stress held."""
    stages = [{"displacements": {"line": _TOP, "uy": -step}} for step in _steps(strains)]
    return _run(soil, start, stages, {})


def undrained_triaxial(
    soil: spont.Material, stress: float, strains: Sequence[float], days: float = 0.0
) -> Readings:
    """Take the vertical strain to each value in turn, at a constant volume and with εzz = εxx."""
    stages = [
        {"displacements": [{"line": _TOP, "uy": -step}, {"line": _SIDE, "ux": step / 2}]}
        for step in _steps(strains)
    ]
    with _axisymmetric():
        return _run(soil, (stress, stress), stages, {}, days=[days] * len(stages), gradual=days > 0)


def simple_shear(soil: spont.Material, stress: float, strains: Sequence[float]) -> Readings:
    """Take γxy to each value in turn, at a constant height and from an isotropic stress."""
    top = [(0, 0), (_LONG, 0)]
    stages = [{"displacements": {"line": top, "ux": step, "uy": 0}} for step in _steps(strains)]
    ends = {f"end {x:g}": {"line": [(x, -1), (x, 0)], "uy": 0} for x in (0, _LONG)}
    return _run(soil, (stress, stress), stages, ends, _LONG)


def at_rest_for(soil: spont.Material, stress: float, days: Sequence[float], held: bool) -> Readings:
    """Let time pass under an isotropic stress, or else with the sample `held` on all sides."""
    sides = {"lid": {"line": _TOP, "uy": 0}, "wall": {"line": _SIDE, "ux": 0}} if held else {}
    with _axisymmetric():
        waits = np.diff(days, prepend=0).tolist()
        return _run(soil, (stress, stress), [{}] * len(days), sides, days=waits)


def _steps(per_cent: Sequence[float]) -> list[float]:
    return (np.diff(per_cent, prepend=0) / 100).tolist()


@contextmanager
def _axisymmetric() -> Iterator[None]:
    """The engine has only plane strain. A uniform triaxial sample differs just in its εzz."""
    plane = Triangles.strain

    def strain(self: Triangles, displacement: Floats, dofs: Ints) -> Floats:
        found = plane(self, displacement, dofs)
        found[..., 2] = found[..., 0]
        return found

    with patch.object(Triangles, "strain", strain):
        yield


def _run(
    soil: spont.Material,
    start: Start,
    stages: list[Keys],
    fixities: Keys,
    width: float = 1.0,
    days: Sequence[float] = (),
    gradual: bool = False,
) -> Readings:
    model = _sample(soil, start, fixities, width)
    acting: list[str] = []
    for number, stage in enumerate(stages):
        phase = {"name": f"stage {number}", "deactivate": acting, "activate": (acting := [])}
        for table, given in stage.items():
            for own in given if isinstance(given, list) else [given]:
                acting.append(f"{table} {len(model[table])}")
                model[table][acting[-1]] = own
        model["phases"].append(phase | {"days": days[number] if days else 0, "gradual": gradual})
    rows = []
    for phase in solved(model).phases[2:]:
        middle = phase.fields.at((width / 2, -0.5))
        (ux, uy), (xx, yy, _, xy) = middle["displacement"][:2], middle["effective_stress"][:4]
        rows.append((-200 * uy, -200 * ux, -yy, -xx, xy))
    return Readings(*np.transpose(rows))


def _sample(soil: spont.Material, start: Start, fixities: Keys, width: float) -> Keys:
    vertical, lateral = start
    K0 = {"K0": lateral / vertical}
    around = {"model": "linear-elastic", "gamma": 0, "E": 1e4, "nu": 0.3} | K0
    loads = {
        "top": {"line": [(0, 0), (width, 0)], "qy": -vertical},
        "right": {"line": [(width, -1), (width, 0)], "qx": -lateral},
    }
    if width == _LONG:
        loads["left"] = {"line": [(0, -1), (0, 0)], "qx": lateral}
    else:
        fixities = {"base": {"line": [(0, -1), (1, -1)], "uy": 0}} | fixities
    layers = [{"material": "cover"}, {"material": "around", "top": 0}]
    first = {"name": "free", "deactivate": ["cover", "around"], "activate": [*loads, *fixities]}
    return {
        "materials": {
            "soil": soil.model_dump(exclude_unset=True) | K0,
            "cover": around | {"gamma": vertical / _COVER},
            "around": around,
        },
        "ground": {"surface": [(0, _COVER), (width + 1, _COVER)], "bottom": -1, "layers": layers},
        "regions": {
            "sample": {"polygon": [(0, 0), (width, 0), (width, -1), (0, -1)], "material": "soil"},
            "cover": {"polygon": [(0, 0), (width + 1, 0), (width + 1, _COVER), (0, _COVER)]},
            "around": {"polygon": [(width, 0), (width + 1, 0), (width + 1, -1), (width, -1)]},
        },
        "loads": loads,
        "displacements": dict(fixities),
        "mesh": {"size": 20.0 if width == 1 else 1.0},  # four elements, unless it is long
        "initial": {"method": "k0"},
        "phases": [first],
    }
