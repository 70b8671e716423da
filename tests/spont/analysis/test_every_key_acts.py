"""Every key of the model file changes something, so that a new one cannot be left unconnected.

Each key is changed in a model where it should act. An error or a warning does not count as acting.
A new key fails here until a model below gives it, and `OTHER` says what else it can be.
"""

import pickle
from functools import cache, reduce
from operator import getitem

import pytest

import spont
from spont.analysis.setup import set_up
from spont.design.factors import required_safety
from spont.design.procedure import design_by
from spont.methods import calculate, comparison
from spont.model.base.table import Table
from spont.model.key_tables import tables
from tests.models import CLAY, SAND, WALL, dig, level_ground, pit
from tests.soils import ANISOTROPIC, CREEPING, SMALL_STRAIN

COARSE = {"size": 5.0, "order": 2}
BAR = {
    "plate": "wall",
    "level": -1,
    "angle": 10,
    "length": 6,
    "EA": 1e5,
    "spacing": 2,
    "capacity": 900,
}
GROUT = {"length": 1.5, "diameter": 0.2, "E": 2e7, "skin": 90}
BEAM = {"W": 1e-3, "fy": 355e3, "shear_area": 4e-3}
SECTIONS = [{"name": name, "length": 3} for name in "ABC"]


def every_part():
    interface = {"kn": 1e6, "ks": 1e5, "c": 1, "phi": 20, "psi": 2, "tension": 1}
    soil = SAND | {"psi": 2, "tension": 1, "E_inc": 9, "c_inc": 1, "y_ref": -1, "K0": 0.5}
    tie = {"level": -2, "to": {"plate": "back", "level": -1}, "EA": 1e5, "plate": "wall"}
    return {
        "materials": {
            "soil": soil | {"k": 1, "interface": interface, "drainage": "drained", "reduce": True},
            "other": {
                "model": "mohr-coulomb",
                "gamma": 18,
                "E": 9e3,
                "nu": 0.3,
                "phi": 30,
                "kx": 2,
                "ky": 1,
            },
        },
        "ground": {
            "surface": [[-20, 0], [10, 0]],
            "bottom": -15,
            "layers": [
                {"material": "soil"},
                {"material": "other", "top": -9, "pore_pressure": {"head": -4}},
            ],
            "water": -5,
            "gamma_water": 10,
            "closed": ["right"],
        },
        "regions": {
            "block": {
                "polygon": [[-18, 0], [-14, 0], [-14, -2]],
                "material": "other",
                "active": True,
                "pore_pressure": "dry",
                "reduce": True,
            }
        },
        "plates": {
            "wall": WALL
            | {"x": 0.5, "top": -0.5, "w": 1, "nu": 0.2, "Mp": 300, "Np": 3e3, "base": "fixed"}
            | {"water_gap": False, "tight": True, "interfaces": True, "toe_width": 0.5},
            "back": {"points": [[-12, -3], [-12, 0]], "EA": 3e6, "EI": 4e4},
        },
        "anchors": {"row": BAR | {"side": "left", "grout": GROUT}, "tie": tie},
        "struts": {"prop": BAR | {"side": "right"}, "brace": tie},
        "loads": {
            "q": {"x": [-9, -5], "q": 9},
            "line": {"line": [[-4, 0], [-2, 0]], "qx": 1, "qy": -1},
            "point": {"point": [-1, 0], "Fx": 1, "Fy": -1},
        },
        "displacements": {
            "edge": {"line": [[-20, -5], [-20, -9]], "ux": 0.01},
            "spot": {"point": [5, -9], "uy": 0.01},
        },
        "mesh": COARSE,
        "solver": {"steps": 2, "tolerance": 0.01},
        "initial": {"method": "k0", "seepage": False},
        "phases": [
            {"name": "wall", "activate": ["wall", "back", "q"], "prestress": {"row": 90}},
            {"name": "dig", "excavate": [{"x": [2, 5], "level": -2}], "water": -6, "seepage": True},
            {
                "name": "more",
                "after": "dig",
                "excavate": [{"surface": [[3, -3], [4, -3]]}],
                "deactivate": ["q"],
                "materials": {"block": "soil"},
                "pore_pressure": {"other": "dry"},
            },
        ],
    }


def in_bays():
    raker = {"at": [4], "side": "right", "angle": 20, "length": 5, "EA": 1e6, "capacity": 900}
    waling = {"plate": "wall", "level": -1, "EI": 5e4, "Mp": 400, "ends": "free", "strip": 1}
    then = [{"name": "cast", "water": -9}]
    model = pit(CLAY, dig(-2, sections=["B"]), dig(-2, "rest", each=[["A"], ["C"]], then=then))
    model["plates"]["back"] = WALL | {"x": -9}
    return model | {
        "mesh": COARSE,
        "waling": waling | {"sections": SECTIONS, "struts": {"s": raker}},
    }


def linked():
    return pit(CLAY, mesh=COARSE, waling={"level": -1, "spring": 1e4, "sections": SECTIONS})


def loaded():
    soil = {
        "drainage": "undrained-a",
        "gamma": 18,
        "E": 9e3,
        "nu": 0.3,
        "c": 9,
        "phi": 20,
        "k": 1e-3,
    }
    phases = [
        {"name": "load", "activate": "q", "days": 1, "gradual": False},
        {"name": "rest", "reset_displacements": False},
    ]
    loads = {"q": {"x": [-20, 10], "q": 9}}
    return level_ground(
        soil, title="a", mesh=COARSE, loads=loads, points={"a": [-5, -1]}, phases=phases
    )


def advanced_soils():
    """The engine's input holds every key of a soil, so only a result shows that one acts."""
    moduli = {"Eoed": 28e3, "Eur": 100e3, "m": 0.6, "p_ref": 90, "Rf": 0.8, "nu_ur": 0.25}
    phases = [
        {"name": "load", "activate": "q", "days": 10},
        {"name": "more", "activate": "more", "reset_small_strain": False},
    ]
    loads = {"q": {"x": [5, 10], "q": 40}, "more": {"x": [5, 10], "q": 5}}
    model = level_ground(SMALL_STRAIN | moduli, mesh=COARSE, loads=loads, phases=phases)
    model["materials"]["soil"] |= {"c": 10, "K0_nc": 0.52, "POP": 10}
    model["materials"] |= {"soft": CREEPING | {"OCR": 1.3}, "clay": ANISOTROPIC}
    model["ground"]["layers"] += [{"material": "soft", "top": -4}, {"material": "clay", "top": -8}]
    return model


def at_limits():
    safety = {"flow": "associated", "target": 1.1, "deep": False}
    phases = [{"name": "load", "activate": "q", "safety": safety, "limit_load": []}]
    return level_ground(
        CLAY,
        mesh=COARSE | {"refine": 0},
        loads={"q": {"x": [5, 10], "q": 30}},
        initial={"safety": False},
        phases=phases,
    )


def sand_slope():
    ground = {"surface": [[0, 3], [6, 3], [10, 0], [16, 0]], "bottom": -2}
    model = level_ground(SAND | {"c": 3, "phi": 38}, mesh={"size": 1.5, "order": 2})
    model["ground"] |= ground
    return model | {"initial": {"safety": {"davis": True}}}


def bounded():
    model = at_limits()
    model["phases"][0]["bounds"] = {"gap": 0.1, "elements": 600}
    return model | {"initial": {"safety": True, "bounds": False}}


def by_hand():
    """A bay in clay under sand, for `hand` and `ultimate`."""
    ultimate = {"target": 1.5, "section": "B", "gaps": [0.5, 0.5]}
    model = pit(
        CLAY | {"c": 18}, dig(-3.5, sections=["B"], activate=["waling", "q"], ultimate=ultimate)
    )
    model["materials"] |= {"sand": SAND, "fill": SAND}
    model["ground"]["layers"] = [
        {"material": "fill"},
        {"material": "sand", "top": -0.5},
        {"material": "soil", "top": -1},
    ]
    hand = {"Nc": 4, "passive_strength": 0.9, "wall_friction": 0.4, "strip_factor": 1.5, "Ncb": 6}
    return model | {
        "waling": {"level": -1, "EI": 5e4, "ends": "symmetric", "sections": SECTIONS},
        "loads": {"q": {"x": [-5, -1], "q": 9}},
        "hand": hand | {"pit_length": 30, "pivot": -7},
    }


def on_springs():
    model = pit(CLAY, dig(-3))
    model["materials"] |= {"sand": SAND, "fill": SAND}
    model["ground"]["layers"] += [{"material": "sand", "top": -4}, {"material": "fill", "top": -6}]
    bed = {"fill": {"k": 9e3}, "sand": {"nh": 4e3}, "soil": {"su_factor": 150}}
    return model | {"hand": {"bed": bed}}


def measured():
    model = pit(CLAY | {"c": 15}, dig(-3, activate="s"), struts={"s": BAR | {"side": "right"}})
    values = {"supports": {"s": -90}, "ux": {"wall": [[-1, 0.01]]}}
    return model | {"hand": {"roughness": 0.5}, "measured": {"dig": values}}


def designed(soil=SAND):
    route = dict.fromkeys(("phi", "c", "su", "permanent", "variable", "permanent_effect"), 1.2)
    route |= {"variable_effect": 1.3, "strut_effect": 1.4, "load_shift": 0.5}
    factors = dict.fromkeys(("stability", "steel", "pull_out", "heave", "uplift", "piping"), 1.2)
    factors |= {"routes": {"a": route}, "safety_classes": [0.8, 0.9, 1], "least_stability": [1, 1]}
    water = [[0, -1], [0, -4]]
    model = pit(soil, dig(-4, activate=["row", "prop", "q", "crane"], water=water), water=-1)
    model["materials"] |= {"clay": CLAY, "sand": SAND}
    model["ground"]["layers"] += [
        {"material": "clay", "top": -11},
        {"material": "sand", "top": -13},
    ]
    strut = {"area": 5e-3, "inertia": 1e-5, "fy": 355e3, "buckling_length": 6, "curve": "c"}
    return model | {
        "anchors": {"row": BAR | {"side": "left", "grout": GROUT}},
        "struts": {"prop": BAR | {"side": "right", "level": -3}},
        "loads": {
            "q": {"x": [-9, -2], "q": 9},
            "crane": {"x": [-5, -2], "q": 20, "kind": "variable"},
        },
        "design": {"factors": factors, "safety_class": 3, "eta": 1, "monitoring": 1}
        | {"plates": {"wall": BEAM | {"area": 0.01}}, "walings": {"row": BEAM}}
        | {"anchors": {"row": {"area": 1e-3, "fy": 1e6, "installation": 0.8, "bond": 150}}}
        | {"struts": {"prop": strut}},
    }


def designed_in_clay():
    return designed(CLAY)


def with_steel():
    """Profiles, and the checks that only a design with them or with a slab makes."""
    own = {"shape": "U", "h": 430, "b": 600, "tf": 11.2, "tw": 9}
    own |= {"area": 163.3, "I": 38650, "Wel": 1800, "angle": 57.5}
    slab = {"name": "slab", "activate": "slab", "deactivate": "prop"}
    prop = {"level": -1, "side": "right", "length": 6, "spacing": 3, "profile": "HEB 300"}
    model = pit(SAND, dig(-4, activate="prop"), slab, struts={"prop": prop | {"plate": "wall"}})
    model["plates"] = {
        "wall": {"x": 0, "top": 0, "toe": -9, "profile": "Own", "beta_B": 0.9, "beta_D": 0.8},
        "slab": {"points": [[0, -4], [10, -4]], "EA": 3e6, "EI": 2e3},
    }
    design = {"factors": {"routes": {"a": {"phi": 1.2}}, "overdig": True}, "support_loss": True}
    design |= {"heat": 30, "restraint": 0.8, "life": 50, "exposure": ["fill", "air"]}
    design |= {"slabs": {"slab": {"thickness": 0.2, "fck": 25e3}}}
    design |= {"plates": {"wall": {"bearing": 90}}, "walings": {"prop": {"profile": "HEB 300"}}}
    design |= {"struts": {"prop": {"span": 5, "W": 1.8e-3}}}
    return model | {"profiles": {"Own": own}, "design": design}


def corroding():
    model = designed()
    for table in "plates", "struts", "walings":
        model["design"][table] = {
            n: v | {"thickness": 0.01} for n, v in model["design"][table].items()
        }
    model["design"] |= {"life": 50, "overdig": 0.3}
    return model


def with_profiles():
    model = in_bays()
    model["plates"]["wall"] = {"x": 0, "top": 0, "toe": -9, "profile": "Own", "spacing": 0.8}
    model["profiles"] = {"Own": {"shape": "I", "h": 300, "b": 300, "tw": 11, "tf": 19, "r": 27}}
    for member in model["waling"], model["waling"]["struts"]["s"]:
        member.pop("EI", None), member.pop("EA", None)
        member["profile"] = "HEB 300"
    return model


def settling():
    return pit(
        SAND,
        dig(-1),
        mesh=COARSE,
        design={"factors": {"routes": {"a": {}}}, "max_settlement": 0.01, "max_deflection": 0.05},
    )


def further_members():
    row = {"points": [[0, 0], [-5, -6]], "spacing": 2, "diameter": 0.3, "EA": 2e6, "EI": 2e4}
    row |= {"Mp": 90, "Np": 900, "skin": [9, 40], "base": 90, "lateral": 80, "head": "fixed"}
    bar = {"at": [0, -1], "length": 6, "EA": 1e5, "alpha": 1e-5, "plate": "wall"}
    pile = {"EA": 1e6, "EI": 1e4, "Mp": 80, "Np": 800, "skin": 9, "base": 80, "lateral": 70}
    later = {"name": "later", "activate": ["tie", "prop", "waling", "beam"], "kh": 0.1, "kv": 0.1}
    later |= {
        "properties": {"piles": pile, "wall": {"w": 2}, "grid": {"capacity": 20}},
        "rain": 0.1,
    }
    later["temperature"] = {"tie": 9, "prop": 9, "beam": 9}
    model = pit(SAND | {"k": 1}, later, mesh=COARSE, initial={"activate": ["grid"], "rain": 0.01})
    model["plates"]["slab"] = {
        "points": [[0, -8], [4, -8]],
        "EA": 1e6,
        "EI": 1e4,
        "hinges": [[0, -8]],
    }
    model["ground"]["closed_surface"] = [[-9, -4]]
    block = {"polygon": [[-18, 0], [-14, 0], [-14, -2]], "pore_pressure": {"ru": 0.2}}
    strut = {"at": [1], "side": "right", "length": 5, "EA": 1e6, "alpha": 1e-5}
    return model | {
        "regions": {"block": block | {"interfaces": True}},
        "embedded": {"piles": row},
        "geogrids": {"grid": {"points": [[-9, -1], [-3, -1]], "EA": 2e3, "capacity": 40}},
        "drains": {"drain": {"points": [[3, -2], [3, -6]], "head": -3}},
        "wells": {"well": {"points": [[6, -2], [6, -6]], "discharge": 1}},
        "anchors": {"tie": bar | {"side": "left"}},
        "struts": {"prop": bar | {"side": "right"}},
        "loads": {"mat": {"x": [-8, -4], "q": [9, 20], "rigid": True}},
        "waling": {
            "plate": "wall",
            "level": -2,
            "EI": 5e4,
            "sections": SECTIONS,
            "struts": {"beam": strut},
        },
    }


def consolidating():
    clay = SAND | {"drainage": "undrained-a", "k": 1e-3}
    phases = [{"name": "load", "activate": "q", "degree": 0.5}]
    return level_ground(clay, 0, mesh=COARSE, loads={"q": {"x": [-20, 10], "q": 9}}, phases=phases)


def engine_input(model):
    setup = set_up(model)
    return setup.problem, setup.stages, setup.layout, setup.at_rest


def fe_results(model):
    results = spont.run(model)
    return results.title, [phase.model_dump(mode="json") for phase in results.phases]


def movements(model):
    return [phase.displacement_max for phase in spont.run(model).phases]


def hand_results(model):
    return comparison(
        model, {method: calculate(model, method) for method in ("analytic", "spring")}
    )


def design_results(model):
    return design_by(model, "analytic").model_dump(mode="json"), required_safety(model)


def fe_design(model):
    return design_by(model, "fe").model_dump(mode="json")


# Each key is tried in the first of these that gives it.
MODELS = {
    every_part: engine_input,
    in_bays: engine_input,
    linked: engine_input,
    further_members: engine_input,
    with_profiles: engine_input,
    loaded: fe_results,
    consolidating: movements,
    advanced_soils: movements,
    at_limits: fe_results,
    bounded: fe_results,
    by_hand: hand_results,
    on_springs: hand_results,
    measured: hand_results,
    designed: design_results,
    with_steel: design_results,
    corroding: design_results,
    settling: fe_design,
    sand_slope: fe_results,
}
ELSEWHERE = {"Route.su": designed_in_clay, "Factors.heave": designed_in_clay}
# Numbers are otherwise made a tenth smaller, and flags are turned.
OTHER = {
    "Model.title": "b",
    "Material.model": "linear-elastic",
    "Material.drainage": "undrained-a",
    "Ground.surface": [[-20, 0], [11, 0]],
    "Ground.closed": ["left"],
    "Layer.material": "other",
    "Layer.pore_pressure": "dry",
    "Region.material": "soil",
    "Region.pore_pressure": "water-line",
    "Plate.base": "pinned",
    "Plate.hinges": [],
    "EmbeddedRow.head": "hinged",
    "Initial.activate": [],
    "Anchor.plate": "back",
    "Anchor.side": "right",
    "Strut.plate": "back",
    "Strut.side": "left",
    "PlateLevel.plate": "wall",
    "Load.kind": "permanent",
    "MeshSettings.order": 4,
    "MeshSettings.refine": 1,
    "Solver.steps": 7,
    "Initial.method": "gravity",
    "Phase.name": "first",
    "Phase.after": "wall",
    "Phase.activate": ["wall", "back", "q", "line"],
    "Phase.deactivate": [],
    "Phase.materials": {},
    "Phase.pore_pressure": {},
    "Phase.limit_load": ["q"],
    "Phase.sections": ["A"],
    "Phase.each": [["C"], ["A"]],
    "Phase.then": [],
    "Bounds.gap": 0.5,
    "Bounds.elements": 100,
    "Safety.flow": "davis",
    "Safety.target": 1.2,
    "Ultimate.section": "A",
    "Waling.plate": "back",
    "Waling.ends": "held",
    "WalingStrut.side": "left",
    "Design.safety_class": 1,
    "Factors.least_stability": [2.5, 2.5],
    "StrutSteel.curve": "a",
    "Design.exposure": ["air", "air"],
    "Plate.profile": "HEB 280",
    "SteelProfile.shape": "channel",
    "SteelProfile.I": 38000,
    "SteelProfile.Wel": 1780,
    "SteelProfile.angle": 80,
    **dict.fromkeys(("Strut.profile", "Waling.profile", "WalingStrut.profile"), "HEB 280"),
    "BeamSteel.profile": "HEB 280",
}
# These only name something, or say where to read it. tests/spont/model has their tests.
NAMES = {"Model.format", "Section.name", "MeshSettings.file", "SteelProfile.source"}
NAMES |= {"SteelProfile.mass", "SteelProfile.Wpl"}  # and these only test the rest of their row
KEYS = [
    f"{name}.{key}"
    for name, table in tables().items()
    for key in table.model_fields
    if name != "FileReference" and f"{name}.{key}" not in NAMES
]


def given(value, path=()):
    """Yield the name and the path of each key that is given, and whether it holds only tables."""
    if isinstance(value, Table):
        for key in sorted(value.model_fields_set):
            if (inner := getattr(value, key)) is not None:
                within = list(given(inner, (*path, key)))
                yield f"{type(value).__name__}.{key}", (*path, key), bool(within)
                yield from within
    elif isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from given(value[key], (*path, key))


@cache
def places(make):
    return {name: rest for name, *rest in reversed(list(given(spont.Model(**make()))))}


def changed(value):
    if isinstance(value, dict):
        return {key: changed(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [changed(inner) for inner in value]
    return not value if isinstance(value, bool) else 0.9 * value


def outcome(make, data):
    return pickle.dumps(MODELS.get(make, design_results)(spont.Model(**data)))


@cache
def unchanged(make):
    first, second = (outcome(make, spont.Model(**make()).model_dump()) for _ in range(2))
    assert first == second, "the same model must give the same outcome, or any key would pass"
    return first


def test_every_key_is_given_in_some_model():
    assert [key for key in KEYS if not any(key in places(make) for make in MODELS)] == []


def is_tried(key):
    """A key that holds tables is tried by their keys."""
    found = next((places(make)[key] for make in MODELS if key in places(make)), None)
    return found is not None and (key in OTHER or not found[1])


@pytest.mark.slow
@pytest.mark.parametrize("key", list(filter(is_tried, KEYS)))
def test_a_changed_key_changes_the_engines_input_or_a_result(key):
    make = ELSEWHERE.get(key) or next(make for make in MODELS if key in places(make))
    *path, last = places(make)[key][0]
    data = spont.Model(**make()).model_dump()
    table = reduce(getitem, path, data)
    table[last] = OTHER[key] if key in OTHER else changed(table[last])
    assert outcome(make, data) != unchanged(make)
