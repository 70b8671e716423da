import math
from concurrent.futures import ThreadPoolExecutor

import gmsh
import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

import spont
from meshing.sketch import Sketch
from spont.analysis.setup import set_up
from tests.models import ELASTIC, constrained_modulus, dig, level_ground, pit, run


def triangulation(tables):
    return set_up(spont.Model(**tables)).problem.mesh.triangulation


near_misses = st.builds(
    lambda metres, mm: metres + mm / 1000, st.integers(0, 3), st.integers(-15, 15)
)


@settings(max_examples=150)
@given(
    st.lists(st.tuples(near_misses, near_misses, near_misses, near_misses), min_size=1, max_size=7)
)
def test_a_sketch_has_no_crossings_and_no_tiny_edges(lines):
    sketch = Sketch(0.01)
    sketch.draw("frame", np.array([[-1.0, -1.0], [5.0, -1.0]]))
    for line in lines:
        sketch.draw("line", np.reshape(line, (2, 2)))
    graph = sketch.graph()
    edges = shapely.linestrings(graph.vertices[graph.edges])
    assert not shapely.crosses(edges[:, None], edges).any()
    assert shapely.length(edges).min() > 0.005


@pytest.mark.parametrize("offset", [0, 1e-6, 1e-3, 0.02, 0.1])
def test_levels_that_nearly_coincide_give_the_same_wall(offset):
    def moment(top):
        model = pit(ELASTIC, dig(-3))
        model["ground"]["layers"].append({"material": "soil", "top": top})
        return run(model)["dig"].plates["wall"].M_abs_max

    assert moment(-3 - offset) == pytest.approx(moment(-5), rel=0.03)


def test_sloping_and_pinching_layers_get_their_own_areas():
    model = level_ground(ELASTIC)
    model["materials"] |= {"wedge": ELASTIC, "rock": ELASTIC}
    model["ground"]["layers"] += [
        {"material": "wedge", "top": [[-20, -2], [10, -17]]},
        {"material": "rock", "top": -10},
    ]
    setup = set_up(spont.Model(**model))
    areas = np.bincount(setup.stages["initial"][0].material, setup.problem.mesh.triangulation.areas)
    assert areas == pytest.approx([300 - 64, 8 * 16 / 2, 150])


def test_elements_are_graded_toward_the_toe():
    mesh = triangulation(pit(ELASTIC, dig(-3), mesh={}))

    def size(point):
        return math.sqrt(mesh.areas[np.linalg.norm(mesh.centroids - point, axis=1).argmin()])

    assert 2 * size([0, -8]) < size([0, -5.5]) < size([-18, -13]) / 3
    assert np.median(mesh.quality) > 0.9


def test_meshes_repeat_and_can_be_made_in_threads():
    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(triangulation, [pit(ELASTIC, dig(-3))] * 2)
    assert np.array_equal(first.vertices, second.vertices)


@pytest.fixture
def session():
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.model.add("mine")
    yield gmsh.model
    gmsh.finalize()


def test_a_callers_gmsh_session_is_left_as_it_was(session):
    session.occ.addPoint(1, 2, 0)
    session.occ.synchronize()
    triangulation(level_ground(ELASTIC))
    assert (session.getCurrent(), session.getEntities()) == ("mine", [(0, 1)])


def write_layers(model, path, order=1, version=4.1, names=("upper", "lower")):
    """4 m wide: 1 m of one soil over 2 m of another, with the top as a physical curve."""
    model.occ.fragment(
        [(2, model.occ.addRectangle(0, -1, 0, 4, 1))], [(2, model.occ.addRectangle(0, -3, 0, 4, 2))]
    )
    model.occ.synchronize()
    for tag, name in enumerate(names, 1):
        model.addPhysicalGroup(2, [tag], name=name)
    top = model.getEntitiesInBoundingBox(-1, -0.1, -1, 5, 0.1, 1, 1)
    model.addPhysicalGroup(1, [tag for _, tag in top], name="top")
    model.mesh.generate(2)
    model.mesh.setOrder(order)
    model.mesh.reverse([(2, 1)])
    gmsh.option.setNumber("Mesh.MshFileVersion", version)
    gmsh.write(str(path))
    return {
        "materials": {"upper": ELASTIC, "lower": ELASTIC | {"E": 80e3}},
        "mesh": {"file": str(path)},
        "loads": {"top": {"qy": -50}},
        "points": {"top": [1.3, 0]},
        "phases": [{"name": "load", "activate": ["top"]}],
    }


@pytest.mark.parametrize(("order", "version"), [(1, 4.1), (2, 2.2), (4, 4.1)])
def test_a_users_mesh_is_read_by_its_physical_names(session, tmp_path, order, version):
    results = run(write_layers(session, tmp_path / "own.msh", order, version))
    assert results["load"].points["top"].uy == pytest.approx(
        -50 * 1.5 / constrained_modulus(ELASTIC)
    )


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8-sig", "utf-16", "binary"])
def test_a_users_mesh_as_it_is_saved(session, tmp_path, encoding):
    gmsh.option.setNumber("Mesh.Binary", encoding == "binary")
    model = write_layers(session, path := tmp_path / "own.msh", names=("övre", "lower"))
    model["materials"]["övre"] = model["materials"].pop("upper")
    if encoding != "binary":
        path.write_text(path.read_text(encoding="utf-8"), encoding=encoding, newline="\r\n")
    assert set(triangulation(model).surfaces) == {"övre", "lower"}


def test_a_tangled_mesh_is_refused(session, tmp_path):
    model = write_layers(session, tmp_path / "own.msh")
    session.mesh.setNode(session.mesh.getNodes(2, 2)[0][0], [3.7, -0.2, 0], [])
    gmsh.write(model["mesh"]["file"])
    with pytest.raises(spont.ModelError, match="triangles overlap at"):
        triangulation(model)


@pytest.mark.parametrize(
    ("names", "top", "warns"),
    [((), -1, False), ((), -1.3, True), (("upper", "lower"), -1.3, False)],
)
def test_a_layer_that_cuts_the_elements_it_fills_is_told(session, tmp_path, names, top, warns):
    model = write_layers(session, tmp_path / "own.msh", names=names or ("a", "b"))
    model["ground"] = {"layers": [{"material": "upper"}, {"material": "lower", "top": top}]}
    codes = [own.code for own in spont.check(spont.Model(**model)).diagnostics]
    assert ("layer-cuts-elements" in codes) == warns


def test_a_physical_surface_can_be_a_region(session, tmp_path):
    model = write_layers(session, tmp_path / "own.msh", names=("cut", "lower"))
    model |= {"regions": {"cut": {"material": "upper"}}, "loads": {}, "points": {"floor": [1, -1]}}
    model["phases"] = [{"name": "dig", "deactivate": ["cut"]}]
    heave = 18 * 2 / (4 * constrained_modulus(ELASTIC))
    assert run(model)["dig"].points["floor"].uy == pytest.approx(heave)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"materials": {"upper": ELASTIC}}, "has no material"),
        (
            {"plates": {"wall": {"x": 1.234, "top": 0, "toe": -2, "EA": 1, "EI": 1}}},
            "plates.wall: the mesh has no",
        ),
        ({"phases": [{"name": "dig", "excavate": {"x": [0, 4], "level": -0.37}}]}, "cuts through"),
    ],
)
def test_a_users_mesh_that_does_not_fit_the_model_is_refused(session, tmp_path, changes, message):
    with pytest.raises(spont.ModelError, match=message):
        spont.check(spont.Model(**write_layers(session, tmp_path / "own.msh") | changes))


@pytest.mark.parametrize(
    "content", [b"", b"not a mesh", b"$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 9"]
)
def test_a_damaged_mesh_is_refused(tmp_path, content):
    (tmp_path / "own.msh").write_bytes(content)
    with pytest.raises(spont.ModelError, match=r"mesh\.file"):
        spont.check(
            spont.Model(materials={"soil": ELASTIC}, mesh={"file": str(tmp_path / "own.msh")})
        )


def test_curved_edges_in_a_users_mesh_stay_curved(session, tmp_path):
    ground, _ = session.occ.cut(
        [(2, session.occ.addRectangle(-3, -6, 0, 6, 6))], [(2, session.occ.addDisk(0, -3, 0, 1, 1))]
    )
    session.occ.synchronize()
    session.addPhysicalGroup(2, [ground[0][1]], name="soil")
    session.mesh.generate(2)
    session.mesh.setOrder(4)
    gmsh.write(str(tmp_path / "tunnel.msh"))
    results = run({"materials": {"soil": ELASTIC}, "mesh": {"file": str(tmp_path / "tunnel.msh")}})
    assert results["initial"].boundary_reaction.Fy == pytest.approx(18 * (36 - math.pi), rel=1e-6)
