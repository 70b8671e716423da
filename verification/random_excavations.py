"""Seeded, ordinary excavations, sized by rules of thumb so that most of them stand."""

import random
from typing import Any

Table = dict[str, Any]

_PROFILES = {
    "sand": ["sand"],
    "soft clay": ["clay"],
    "fill over clay": ["sand", "clay"],
    "clay over sand": ["clay", "sand"],
    "layers": ["sand", "silt", "till"],
    "fill, clay and till": ["sand", "clay", "till"],
}


def excavation(seed: int) -> Table:
    """A model's tables. The pit is to the right of a wall at x = 0, in ground at level 0."""
    draw = random.Random(seed)
    profile = draw.choice(list(_PROFILES))
    support = draw.choice(["cantilever", "propped", "propped", "anchored"])
    soft = "clay" in _PROFILES[profile]
    depth = round(draw.uniform(2, 4.5) if support == "cantilever" else draw.uniform(4, 11), 1)
    embedment = draw.uniform(1.2, 2.0) if support == "cantilever" else draw.uniform(0.5, 1.1)
    if draw.random() < 0.15:  # a first guess that may be too short
        embedment /= 2.5
    length = round(depth * (1 + embedment), 1)
    half_width = round(draw.uniform(1.2, 3) * depth + 2, 1)
    tops = sorted(draw.sample(range(2, int(2.4 * length)), len(_PROFILES[profile]) - 1))
    model: Table = {
        "title": f"{seed}: {support} wall in {profile}, {depth} m",
        "materials": {name: _soil(draw, name, depth) for name in _PROFILES[profile]},
        "ground": {
            "surface": [[-round(2.5 * length + 10), 0], [half_width, 0]],
            "bottom": -round(length * draw.uniform(1.4, 2.2) + 3),
            "layers": [
                {"material": name} | ({"top": -top / 2} if top else {})
                for name, top in zip(_PROFILES[profile], [0, *tops], strict=True)
            ],
        },
        "plates": {"wall": _wall(draw, length, depth, soft)},
        "phases": [{"name": "wall", "activate": ["wall"]}],
    }
    if draw.random() < 0.15:
        (left, _), right = model["ground"]["surface"]
        model["ground"]["surface"] = [[left, 1.5], [-8, 1.5], [-3, 0], right]
    if draw.random() < 0.65:
        model["ground"]["water"] = -round(draw.uniform(0.5, 1.3 * depth), 1)
    if draw.random() < 0.6:
        near = draw.choice([0, 0.5, 1, 2, 3])
        span = [-near - round(draw.uniform(3, 15)), -near]
        model["loads"] = {"traffic": {"x": span, "q": draw.choice([5, 10, 15, 20])}}
        model["phases"][0]["activate"].append("traffic")
    _add_digs(draw, model, support, depth)
    return model


def wet_excavation(seed: int) -> Table:
    """The same one with water that flows, and a wait after each dig if there is clay to drain."""
    model, draw = excavation(seed), random.Random(-seed - 1)
    exponents = {"sand": (-0.5, 1.5), "silt": (-3, -1), "till": (-2, 0.5), "clay": (-5, -3.5)}
    for name, soil in model["materials"].items():
        ky = 10 ** draw.uniform(*exponents[name])
        soil |= {"kx": ky * draw.choice([1, 1, 3, 10]), "ky": ky}
    model["ground"].setdefault("water", -1.0)
    model["ground"]["closed"] = ["right", "bottom"]
    waits = model["materials"].get("clay", {}).get("drainage") in ("undrained-a", "undrained-b")
    for phase in model["phases"]:
        if "excavate" in phase:
            phase |= {"seepage": True, "days": draw.choice([3, 30, 300]) * waits}
    return model


def _soil(draw: random.Random, name: str, depth: float) -> Table:
    R_inter = draw.choice([0.5, 0.67, 0.8, 1.0])
    if name != "clay":
        phi, c, E = {
            "sand": (draw.uniform(29, 38), 0, draw.uniform(15e3, 60e3)),
            "silt": (draw.uniform(26, 31), draw.uniform(1, 5), draw.uniform(6e3, 20e3)),
            "till": (draw.uniform(34, 42), draw.uniform(0, 10), draw.uniform(50e3, 150e3)),
        }[name]
        return {
            "gamma": round(draw.uniform(17, 19.5), 1),
            "gamma_sat": round(draw.uniform(19.5, 22), 1),
            "E": round(E, -2),
            "E_inc": draw.choice([0, 0, 2e3]),
            "nu": draw.choice([0.2, 0.3, 0.35]),
            "c": round(c, 1),
            "phi": round(phi),
            "psi": max(round(phi) - 30, 0) if draw.random() < 0.4 else 0,
            "R_inter": R_inter,
        }
    drainage = draw.choice(["undrained-a", "undrained-b", "undrained-c"])
    su, rise = round(draw.uniform(3.2, 5.5) * depth + 5), round(draw.uniform(0, 2), 1)
    clay = {"drainage": drainage, "gamma": round(draw.uniform(15, 18), 1), "R_inter": R_inter}
    clay |= {"E": 250 * su, "E_inc": 250 * rise, "nu": 0.495 if drainage == "undrained-c" else 0.3}
    if drainage == "undrained-a":
        return clay | {"c": round(draw.uniform(2, 8), 1), "phi": round(draw.uniform(25, 32))}
    return clay | {"c": su, "c_inc": rise, "K0": 0.85 if drainage == "undrained-c" else 0.6}


def _wall(draw: random.Random, length: float, depth: float, soft: bool) -> Table:
    EI = round(draw.uniform(6e3, 25e3) * depth, -3)
    wall = {"x": 0, "top": 0, "toe": -length, "EA": 3e6, "EI": EI, "w": 1.2}
    wall["water_gap"] = soft and draw.random() < 0.3
    return wall | ({"Mp": round(EI / 110)} if draw.random() < 0.3 else {})


def _add_digs(draw: random.Random, model: Table, support: str, depth: float) -> None:
    (left, _), *_, (right, _) = model["ground"]["surface"]
    rows = 0 if support == "cantilever" else 1 + int(depth / draw.uniform(4, 6))
    levels = [-round(1 + row * (depth - 1) / rows, 1) for row in range(rows)]
    water, pumped = model["ground"].get("water"), draw.random() < 0.75
    berm = rows < 2 and draw.random() < 0.3
    fitting: Table = {}
    for index, floor in enumerate([*(level - 0.5 for level in levels), -depth]):
        phase = {
            "name": f"dig {index + 1}",
            "excavate": {"x": [0, right], "level": floor},
        } | fitting
        if berm and index == rows:
            height = round(0.3 * depth, 1)
            shelf = [[0, floor + height], [1, floor + height], [1 + 2.5 * height, floor]]
            phase["excavate"] = {"surface": [*shelf, [right, floor]]}
        if water is not None and pumped and water > floor - 0.5:
            inside = floor - 0.5
            phase["water"] = [[left, water], [0, water], [0, inside], [right, inside]]
        model["phases"].append(phase)
        if index == rows:
            break
        name, level = f"row {index + 1}", levels[index]
        if support == "propped":
            strut = {"level": level, "side": "right", "length": right, "EA": 2e6, "spacing": 4}
            model.setdefault("struts", {})[name] = strut
            fitting = {"activate": [name]}
        else:
            anchor = {"level": level, "side": "left", "angle": draw.choice([15, 25, 35])}
            anchor |= {"length": round(depth + level + 4, 1), "EA": 3e5, "spacing": 2.5}
            anchor["grout"] = {"length": 7, "diameter": 0.15, "E": 30e6, "skin": 150}
            model.setdefault("anchors", {})[name] = anchor
            force = round(draw.uniform(15, 35) * depth)
            model["phases"].append({"name": f"stress {index + 1}", "prestress": {name: force}})
    model["phases"][-1]["safety"] = True
