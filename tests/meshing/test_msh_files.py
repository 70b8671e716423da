"""A mesh means the same however Gmsh saves it, and one that does not fit the model is refused."""

import contextlib
import random

import gmsh
import numpy as np
import pytest

import spont
from meshing.msh_format import parse_msh
from meshing.read import triangulation_of
from meshing.triangulation import MeshError
from tests.models import ELASTIC, constrained_modulus, run

GROUND = {"surface": [[0, 0], [6, 0]], "bottom": -3, "layers": [{"material": "stiff"}]}
GROUPS = [(2, "soft", [1]), (2, "stiff", [2]), (1, "footing", [1, 2])]


@pytest.fixture
def save(tmp_path):
    """6 m wide: surface 1 is 1 m thick, over surface 2 of 2 m. Curves 1 and 2 are the top."""

    def save(groups=GROUPS, *, order=1, parts=0, scale=1, draw=None, **options):
        geo = gmsh.model.geo
        corners = [(0, 0), (2, 0), (6, 0), (6, -1), (6, -3), (0, -3), (0, -1)]
        for x, y in corners:
            geo.addPoint(scale * x, scale * y, 0, scale)
        for ends in [(1, 2), (2, 3), (3, 4), (4, 5), (5, 6), (6, 7), (7, 1), (4, 7)]:
            geo.addLine(*ends)
        for loop in [1, 2, 3, 8, 7], [4, 5, 6, -8]:
            geo.addPlaneSurface([geo.addCurveLoop(loop)])
        if draw:
            draw(geo)
        for tag, (dimension, name, members) in enumerate(groups, 1):
            geo.addPhysicalGroup(dimension, members, tag, name)
        geo.synchronize()
        for name, value in options.items():
            gmsh.option.setNumber(f"Mesh.{name}", value)
        gmsh.model.mesh.generate(2)
        gmsh.model.mesh.setOrder(order)
        if parts:
            gmsh.model.mesh.partition(parts)
        gmsh.write(str(tmp_path / "own.msh"))
        return min(tmp_path.glob("own*.msh"))

    gmsh.initialize(readConfigFiles=False, interruptible=False)
    gmsh.option.setNumber("General.Terminal", 0)
    yield save
    gmsh.finalize()


def check(path, **tables):
    model = {
        "materials": {"soft": ELASTIC, "stiff": ELASTIC | {"E": 80e3}},
        "mesh": {"file": str(path), "order": 2},
        "loads": {"footing": {"qy": -50}},
        "phases": [{"name": "load", "activate": ["footing"]}],
    }
    return spont.check(spont.Model(**model | tables)).diagnostics


def sizes(path):
    """The whole area, the area of each named surface, and the length of each named curve."""
    mesh = triangulation_of(parse_msh(path.read_bytes()))
    found = {(2, name): mesh.areas[rows].sum() for name, rows in mesh.surfaces.items()}
    for name, edges in mesh.curves.items():
        found[1, name] = np.linalg.norm(np.diff(mesh.vertices[edges], axis=1), axis=2).sum()
    return found | {"all": mesh.areas.sum()}


@pytest.mark.parametrize("binary", [0, 1])
@pytest.mark.parametrize(
    ("version", "options"),
    [
        *(
            (v, o)
            for v in (2.2, 4.1)
            for o in ({}, {"order": 3}, {"parts": 3}, {"FirstNodeTag": 90})
        ),
        (2.2, {"parts": 3, "PartitionCreateGhostCells": 1}),
        (4.1, {"parts": 3, "PartitionCreateGhostCells": 1, "SaveAll": 1}),
        (4.1, {"parts": 2, "PartitionCreatePhysicals": 0}),
        (4.1, {"SaveAll": 1}),
        (4.1, {"SaveParametric": 1, "order": 2}),
    ],
)
def test_signed_shared_and_twice_named_groups_in_every_format(save, version, binary, options):
    groups = [
        (2, "soft", [-1]),
        (2, "stiff", [2]),
        (1, "footing", [1, -2]),
        (2, "footing", [1, 2]),
        (1, "left part", [-1]),
    ]
    path = save(groups, MshFileVersion=version, Binary=binary, **options)
    areas = {"all": 18, (2, "soft"): 6, (2, "stiff"): 12, (2, "footing"): 18}
    assert sizes(path) == pytest.approx(areas | {(1, "footing"): 6, (1, "left part"): 2})
    assert check(path, ground=GROUND | {"layers": []}) == []


def test_two_groups_of_one_name_are_one(save):
    path = save([*GROUPS[:2], (1, "footing", [1]), (1, "other", [2])])
    path.write_bytes(path.read_bytes().replace(b"other", b"footing"))
    assert sizes(path)[1, "footing"] == pytest.approx(6)


def wall(geo):
    geo.addLine(2, geo.addPoint(2, -0.8, 0), 20)


def slope(geo):
    geo.addPlaneSurface(
        [geo.addCurveLoop([-5, geo.addLine(5, geo.addPoint(6, -4, 0, 1)), geo.addLine(8, 6)])]
    )


SLOPING = [GROUPS[0], (2, "stiff", [2, 3]), GROUPS[2]]
WALL = {"plates": {"wall": {"EA": 1e6, "EI": 1e4}}}


@pytest.mark.parametrize(
    ("saving", "tables", "words"),
    [
        ({"MshFileVersion": 2.2, "SaveAll": 1}, {}, "no element has any of .*Mesh.SaveAll"),
        ({"groups": [(2, "soft", [1, 2]), (2, "stiff", [9]), GROUPS[2]]}, {}, "'stiff' has no el"),
        ({"groups": [*GROUPS[:2], (1, "footing", [99])]}, {}, "curve 'footing' has no elements"),
        ({"groups": GROUPS[::2]}, {}, "does not fill `ground`: its base is at level -1, and"),
        ({"groups": GROUPS[1:]}, {}, r"does not fill `ground`: it ends at \(\d, -1\)"),
        ({"groups": GROUPS[2:]}, {}, "no surface elements"),
        ({"scale": 1000}, {}, "reaches past `ground`.* in metres"),
        ({}, {"ground": GROUND | {"surface": [[0, 0], [9, 0]]}}, "right side is at x = 6, and"),
        ({"groups": [(2, "Soft", [1]), *GROUPS[1:]]}, {}, "did you mean 'soft'"),
        ({"groups": [(2, "soft", [1, 2]), *GROUPS[1:]]}, {}, "in both 'soft' and 'stiff'"),
        ({"groups": [*SLOPING, (1, "Bottom", [10])], "draw": slope}, {}, "only if it is named"),
        ({"groups": [*GROUPS, (1, "wall", [20])], "draw": wall}, WALL, "wall: is not joined"),
        ({"RecombineAll": 1}, {}, "but holds quadrangles"),
        ({"order": 5}, {}, "but holds elements of a higher order"),
        ({"order": 3, "SecondOrderIncomplete": 1}, {}, "but holds incomplete triangles"),
        ({"MshFileVersion": 3}, {}, "it is in format 3"),
        ({"MshFileVersion": 2.2, "SaveParametric": 1}, {}, "without Mesh.SaveParametric"),
        ({"parts": 2, "PartitionSplitMeshFiles": 1}, {}, "only one of 2 partitions"),
    ],
)
def test_a_mesh_is_refused_by_its_cause(save, saving, tables, words):
    with pytest.raises(spont.ModelError, match=words):
        check(save(**saving), **{"ground": GROUND} | tables)


def test_construction_lines_that_are_saved_too_change_nothing(save):
    def construction(geo):
        geo.addLine(geo.addPoint(-2, 1.3, 0, 1), geo.addPoint(5.1, -4.7, 0, 1))
        geo.addPoint(3, 50, 7)

    model = {
        "materials": {"soft": ELASTIC, "stiff": ELASTIC},
        "mesh": {"file": str(save(draw=construction, SaveAll=1)), "order": 2},
        "loads": {"footing": {"qy": -50}},
        "points": {"top": [1, 0]},
        "phases": [{"name": "load", "activate": ["footing"]}],
    }
    settlement = 50 * 3 / constrained_modulus(ELASTIC)
    assert run(model)["load"].points["top"].uy == pytest.approx(-settlement)


def test_a_sloping_base_need_not_fill_the_ground(save):
    path = save([*SLOPING, (1, "bottom", [10])], draw=slope)
    assert check(path, ground=GROUND | {"bottom": -4}) == []


@pytest.mark.parametrize(
    ("groups", "tables", "code", "words"),
    [
        (GROUPS[::2], {}, "mesh-part-missing", "not in the model: 2;"),
        ([(2, "top", [1]), *GROUPS[1:]], {"ground": GROUND}, "mesh-name-unused", "'top' names no"),
        (
            GROUPS,
            {"loads": {"footing": {"line": [[0, 0], [2, 0]], "qy": -50}}},
            "mesh-name-unused",
            "loads.footing has other coordinates",
        ),
        (
            [*GROUPS, (2, "cut", [1])],
            {"regions": {"cut": {"polygon": [[0, -1], [6, -1], [6, -3], [0, -3]]}}},
            "mesh-name-unused",
            "that region has another polygon",
        ),
    ],
)
def test_what_the_model_leaves_unused_is_told(save, groups, tables, code, words):
    (warning,) = [found for found in check(save(groups), **tables) if found.code == code]
    assert words in warning.text


def test_a_hole_in_the_ground_is_told(save):
    def lens(geo):
        a, b, c = (geo.addPoint(x, y, 0, 1) for x, y in [(2, -2.5), (4, -2.5), (3, -1.5)])
        hole = geo.addCurveLoop([geo.addLine(a, b), geo.addLine(b, c), geo.addLine(c, a)])
        geo.addPlaneSurface([2, hole])

    path = save([GROUPS[0], (2, "stiff", [3]), GROUPS[2]], draw=lens, MshFileVersion=2.2)
    (warning,) = [w for w in check(path, ground=GROUND) if w.code == "mesh-part-missing"]
    assert "a hole at (3, -2" in warning.text


@pytest.mark.parametrize("binary", [0, 1])
@pytest.mark.parametrize("version", [2.2, 4.1])
def test_a_damaged_file_raises_only_mesh_error(save, version, binary):
    content, draw = save(MshFileVersion=version, Binary=binary).read_bytes(), random.Random(1)
    with pytest.raises(MeshError, match="has no end"):
        parse_msh(content[:-100])
    for _ in range(100):
        at = draw.randrange(len(content))
        blow = draw.choice([b"", b"9", b"-", b" ", b"\n", b"\xff", b"99999999999"])
        with contextlib.suppress(MeshError):
            triangulation_of(parse_msh(content[:at] + blow + content[at + 1 :]))
