"""A key that cannot act is named in a warning, and one that can act, or is surplus, is not."""

from copy import deepcopy

import pytest

import spont
from spont.cli.main import main
from tests.models import CLAY, ELASTIC, SAND, dig, level_ground, pit, run

BOX = [[-10, 0], [-6, 0], [-6, -2], [-10, -2]]
FILL = {"polygon": [[-10, 0], [-6, 0], [-6, 1], [-10, 1]], "material": "other"}
STRUT = {"level": -1, "side": "right", "length": 10, "EA": 1e6}
PUSH = {"line": [[-10, 0], [-6, 0]], "uy": -0.01}
HEAD = {"head": 2}
RAKER = {"side": "right", "length": 5, "EA": 1e6}


def model(soil=SAND, changes=(), phase=None):
    """A pit with a spare material. `changes` are by dotted key, and `phase` follows the dig."""
    tables = deepcopy(pit(soil, dig(-2), *([] if phase is None else [{"name": "next", **phase}])))
    tables["materials"]["other"] = SAND | {"phi": 36}
    tables["mesh"] = {"size": 4, "order": 2}
    for key, value in dict(changes).items():
        *path, last = key.split(".")
        table = tables
        for part in path:
            table = table[int(part)] if part.isdigit() else table.setdefault(part, {})
        table[last] = deepcopy(value)
    return tables


def bays(phase=None, **keys):
    sections = [{"name": name, "length": 3} for name in "ABC"]
    changes = {"waling": {"level": -1, "EI": 5e4, "sections": sections} | keys}
    return model(
        CLAY, changes | {"phases.0.activate": ["wall", "waling"], "phases.1.sections": "B"}, phase
    )


def reported(tables, code="no-effect"):
    found = spont.check(spont.Model(**tables)).diagnostics
    return [warning.key for warning in found if warning.code == code]


def own_factors(**keys):
    return {"design.factors": {"routes": {"one": {"permanent_effect": 1.4}}} | keys}


WET = {"ground.water": -5}
SEEPS = WET | {"initial.seepage": True}
BLOCK = {"regions.block": {"polygon": BOX, "material": "other"}}
UNDRAINED = SAND | {"drainage": "undrained-a"}
CASES = [
    ("materials.soil.tension", model(ELASTIC | {"tension": 5})),
    ("materials.soil.tension", model(SAND | {"tension": 5})),
    (None, model(SAND | {"tension": 1})),
    ("materials.soil.phi", model(ELASTIC | {"phi": 30})),
    (None, model(ELASTIC | {"phi": 30, "R_inter": 0.5, "interface": {"c": 0}})),
    ("materials.soil.R_inter", model(ELASTIC | {"R_inter": 0.5})),
    ("materials.soil.R_inter", model(SAND, {"plates.wall.interfaces": False})),
    (
        "materials.other.R_inter",
        model(SAND, BLOCK | {"materials.other": ELASTIC | {"R_inter": 0.5}}),
    ),
    (None, model(SAND, BLOCK | {"materials.other": ELASTIC})),
    ("materials.soil.interface.psi", model(SAND | {"interface": {"psi": 25}})),
    ("materials.soil.interface.tension", model(SAND | {"interface": {"tension": 9}})),
    (None, model(SAND | {"interface": {"psi": 5, "tension": "none"}})),
    ("materials.soil.c_inc", model(CLAY | {"c_inc": 1, "y_ref": -15})),
    (None, model(CLAY | {"c_inc": 1, "y_ref": -14})),
    (
        "materials.other.K0",
        model(
            SAND,
            {"regions.fill": FILL | {"active": False}, "materials.other.K0": 1},
            {"activate": "fill"},
        ),
    ),
    (
        "materials.other.k",
        model(
            SAND | {"k": 1},
            BLOCK | SEEPS | {"materials.other": ELASTIC | {"drainage": "non-porous", "k": 1}},
        ),
    ),
    ("materials.soil.drainage", level_ground(UNDRAINED, initial={"safety": True})),
    (None, model(SAND | {"k": 1, "y_ref": 0, "reduce": False}, BLOCK)),
    ("regions.block", model(SAND, {"regions.block.polygon": BOX})),
    (
        "regions.block.material",
        model(SAND, BLOCK | {"regions.over": {"polygon": BOX, "material": "soil"}}),
    ),
    (
        "regions.void.active",
        model(SAND, {"regions.void": {"polygon": BOX, "active": False}} | BLOCK),
    ),
    (None, model(SAND, BLOCK | {"regions.void": {"polygon": BOX[:3], "active": False}})),
    (
        "ground.layers[1]",
        model(
            SAND,
            {
                "regions.all": {
                    "polygon": [[-20, 0], [10, 0], [10, -15], [-20, -15]],
                    "material": "other",
                }
            },
        ),
    ),
    ("ground.water", model(SAND, {"ground.water": -20})),
    ("ground.closed", model(SAND | {"k": 1}, WET | {"ground.closed": "right"})),
    ("plates.wall.tight", model(SAND, WET | {"plates.wall.tight": False})),
    (None, model(SAND | {"k": 1}, SEEPS | {"plates.wall.tight": False, "ground.closed": "right"})),
    ("initial.seepage", model(CLAY, SEEPS)),
    ("ground.layers[1].pore_pressure", model(CLAY, {"ground.layers.0.pore_pressure": HEAD})),
    ("phases[3].pore_pressure.soil", model(CLAY, {}, {"pore_pressure": {"soil": HEAD}})),
    (
        "phases[3].pore_pressure.block",
        model(SAND, BLOCK, {"pore_pressure": {"block": HEAD, "other": "dry"}}),
    ),
    (None, model(SAND, BLOCK, {"pore_pressure": {"soil": HEAD, "block": "dry"}})),
    ("phases[3].water", model(CLAY, {"ground.water": -9}, {"water": -12})),
    (None, model(CLAY, {"ground.water": -1}, {"water": -12})),
    (None, model(SAND, {"ground.water": -9}, {"water": -12})),
    ("plates.wall.base", model(SAND, {"plates.wall.base": "pinned"})),
    ("plates.wall.base", model(SAND, {"plates.wall.base": "fixed"})),
    (None, spont.Model(**model()).model_dump(exclude_none=True)),
    (None, model(SAND, {"plates.wall.base": "pinned", "plates.wall.toe": -15})),
    ("plates.wall.water_gap", model(SAND | {"c": 0}, {"plates.wall.water_gap": True})),
    (None, model(CLAY, {"plates.wall.water_gap": True})),
    ("points.top", model(SAND, {"regions.fill": FILL | {"active": False}, "points.top": [-8, 1]})),
    (None, model(SAND, {"points.dug": [5, -1]})),
    (
        "loads.side",
        model(SAND, {"loads.side": {"point": [-20, -3], "Fx": 9}}, {"activate": "side"}),
    ),
    (None, model(SAND, {"loads.side": {"point": [-20, -3], "Fy": 9}}, {"activate": "side"})),
    (
        "loads.q",
        model(
            SAND,
            {"loads.q": {"x": [-10, -6], "q": 9}, "displacements.push": PUSH},
            {"activate": ["q", "push"]},
        ),
    ),
    (
        "struts.low",
        model(
            SAND,
            {"plates.wall.toe": -15, "struts.low": STRUT | {"level": -15}},
            {"activate": "low"},
        ),
    ),
    (
        "displacements.a.uy",
        model(
            SAND,
            {"displacements": {"a": PUSH | {"ux": 0}, "b": PUSH | {"uy": 0}}},
            {"activate": ["a", "b"]},
        ),
    ),
    (
        None,
        model(
            SAND,
            {"displacements": {"a": PUSH, "b": {"line": [[-6, 0], [-3, 0]], "uy": 0}}},
            {"activate": ["a", "b"]},
        ),
    ),
    ("phases[3].activate", model(SAND, {"regions.fill": FILL}, {"activate": "fill"})),
    (
        "phases[3].activate",
        model(SAND, {"displacements.a": PUSH, "phases.1.activate": "a"}, {"activate": "a"}),
    ),
    (None, model(SAND, {}, {"activate": "wall"})),
    (
        "phases[3].deactivate",
        model(SAND, BLOCK | {"phases.1.deactivate": "block"}, {"deactivate": "block"}),
    ),
    ("phases[3].materials.other", model(SAND, {}, {"materials": {"other": "soil"}})),
    ("phases[3].materials.block", model(SAND, BLOCK, {"materials": {"block": "other"}})),
    (
        "phases[3].materials.block",
        model(SAND, BLOCK, {"deactivate": "block", "materials": {"block": "soil"}}),
    ),
    (None, model(SAND, BLOCK, {"materials": {"soil": "other", "other": "soil"}})),
    ("phases[3].gradual", model(UNDRAINED | {"k": 1}, {}, {"days": 1, "gradual": True})),
    ("phases[3].safety", model(SAND | {"reduce": False}, {}, {"safety": True})),
    ("phases[3].safety.flow", model(UNDRAINED, {}, {"safety": {"flow": "davis"}})),
    (None, model(SAND, {}, {"safety": {"flow": "davis"}})),
    (
        "phases[3].limit_load",
        model(SAND, {"loads.q": {"x": [-9, -5], "q": 0}}, {"activate": "q", "limit_load": "q"}),
    ),
    (None, bays({"each": ["A", "C"], "excavate": dig(-2)["excavate"], "then": {"name": "wait"}})),
    ("phases[3].sections", bays({"sections": "B", "safety": True})),
    (
        "phases[3].ultimate.gaps",
        bays({"ultimate": {"target": 1.5, "section": "A", "gaps": [1, 0]}}, ends="symmetric"),
    ),
    ("waling", bays() | {"phases": [dig(-2, activate=["wall", "waling"])]}),
    ("waling.strip", bays(EI="rigid", strip=0.5)),
    (
        "waling.struts.s.at",
        bays({"activate": "s"}, ends="held", struts={"s": RAKER | {"at": [0, 4]}}),
    ),
    (
        "waling.struts.s.at",
        bays({"activate": "s", "sections": "A"}, struts={"s": RAKER | {"at": [1, 4]}}),
    ),
    (None, bays({"activate": "s", "each": ["A", "B"]}, struts={"s": RAKER | {"at": [1, 4]}})),
    ("hand.Nc", model(UNDRAINED, {"hand.Nc": 5})),
    ("hand.wall_friction", model(CLAY, {"hand": {"wall_friction": 0.5, "Nc": 5}})),
    ("hand.pivot", model(CLAY, {"hand.pivot": -6})),
    (None, bays() | {"hand": {"pivot": -6}}),
    ("design.safety_class", model(SAND, own_factors() | {"design.safety_class": 1})),
    ("design.factors.heave", model(CLAY, own_factors(heave=1.5))),
    (
        "measured.dig.supports.s",
        model(SAND, {"struts.s": STRUT, "measured.dig.supports.s": -9}, {"activate": "s"}),
    ),
    ("measured.dig.ux.wall", model(SAND, {"measured.dig.ux.wall": [[2, 0.01], [5, 0]]})),
    (None, model(SAND, {"measured.dig.ux.wall": [[-2, 0.01], [-12, 0]]})),
]


@pytest.mark.parametrize(("key", "tables"), CASES, ids=[str(key) for key, _ in CASES])
def test_just_the_key_that_cannot_act_is_reported(key, tables):
    assert reported(tables) == ([] if key is None else [key])


@pytest.mark.parametrize(
    ("soil", "key", "values"),
    [
        (SAND, "materials.soil.tension", (5, 50)),
        (SAND, "materials.soil.interface.psi", (25, 30)),
        (SAND, "materials.soil.interface.tension", (9, 90)),
        (SAND, "plates.wall.base", ("fixed", "pinned")),
        (SAND | {"c": 0}, "plates.wall.water_gap", (False, True)),
        (ELASTIC, "materials.soil.phi", (0, 30)),
    ],
)
def test_a_key_that_is_reported_leaves_the_results_as_they_are(soil, key, values):
    one, other = (run(model(soil, {key: value}))["dig"].plates["wall"] for value in values)
    assert other.M == pytest.approx(one.M, abs=1e-6)


def test_a_prestress_of_zero_is_reported_where_it_keeps_a_strut_from_carrying_the_dig():
    jacked = {"prestress": {"s": 0}}
    tables = model(SAND, {"struts.s": STRUT}, dig(-3, "next") | jacked)
    assert run(tables)["next"].supports["s"].force == 0
    assert reported(tables, "zero-prestress") == ["phases[3].prestress.s"]
    assert reported(model(SAND, {"struts.s": STRUT}, jacked), "zero-prestress") == []


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("check --out elsewhere", "--out has no effect"),
        ("sweep --set materials.sand.E=9e3 --seed 3 --workers 1", "--seed has no effect"),
        ("sweep --set hand.Nc=5 --workers 1", "hand.Nc: has no effect"),
    ],
)
def test_a_flag_that_cannot_act_is_reported(arguments, words, tmp_path, capsys):
    (file := tmp_path / "model.toml").write_text(
        """materials.sand = { gamma = 18, E = 30e3, nu = 0.3, phi = 32 }
        ground = { surface = [[0, 0], [9, 0]], bottom = -9, layers = [{ material = "sand" }] }"""
    )
    assert main([*arguments.split(), str(file)]) == 0
    assert words in "".join(capsys.readouterr())


def test_the_grounds_shape_is_reported_where_it_differs_from_the_users_own_mesh(tmp_path):
    (file := tmp_path / "square.msh").write_text(
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
        "$Nodes\n4\n1 0 -9 0\n2 9 -9 0\n3 9 0 0\n4 0 0 0\n$EndNodes\n"
        "$Elements\n2\n1 2 2 1 1 1 2 3\n2 2 2 1 1 1 3 4\n$EndElements\n"
    )
    tables = level_ground(SAND, mesh={"file": str(file)})
    tables["ground"] |= {"bottom": -9, "surface": [[0, -1], [9, -1]]}
    assert reported(tables) == ["ground.surface"]
    tables["ground"] |= {"surface": [[0, 0], [9, 0]]}
    assert reported(tables) == []
