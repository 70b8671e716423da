"""Small models, as tables that a test may change before it runs them."""

from dataclasses import replace

import spont
from spont.analysis import setup

ELASTIC = {"model": "linear-elastic", "gamma": 18, "E": 20e3, "nu": 0.3, "K0": 0.5}
SAND = {"gamma": 18, "gamma_sat": 20, "E": 30e3, "nu": 0.3, "c": 1, "phi": 32, "R_inter": 0.67}
CLAY = {"drainage": "undrained-c", "gamma": 17, "E": 9e3, "nu": 0.495, "c": 30, "K0": 0.85}
WALL = {"x": 0, "top": 0, "toe": -8, "EA": 3e6, "EI": 40e3}


def constrained_modulus(soil):
    return soil["E"] * (1 - soil["nu"]) / ((1 + soil["nu"]) * (1 - 2 * soil["nu"]))


def level_ground(soil, water=None, **tables):
    """From x = -20 to 10, and from y = 0 down to -15, on a coarse mesh."""
    return {
        "materials": {"soil": dict(soil)},
        "ground": {
            "surface": [[-20, 0], [10, 0]],
            "bottom": -15,
            "water": water,
            "layers": [{"material": "soil"}],
        },
        "mesh": {"size": 1.2},
        **tables,
    }


def dig(level, name="dig", **changes):
    return {"name": name, "excavate": {"x": [0, 10], "level": level}, **changes}


def pit(soil, *phases, wall=None, **tables):
    """A wall at x = 0, which the first phase fits."""
    phases = [{"name": "wall", "activate": ["wall"]}, *phases]
    return level_ground(soil, plates={"wall": WALL | (wall or {})}, phases=phases, **tables)


def slope(c, phi, **tables):
    """10 m high at 2:1, as in Griffiths & Lane's first example."""
    return {
        "materials": {"soil": {"gamma": 20, "E": 1e5, "nu": 0.3, "c": c, "phi": phi}},
        "ground": {
            "surface": [[0, 10], [12, 10], [32, 0]],
            "bottom": 0,
            "layers": [{"material": "soil"}],
        },
        "initial": {"safety": True},
        **tables,
    }


def attempt(tables, **options):
    return spont.run(spont.Model(**tables), **options)


def run(tables, **options):
    results = attempt(tables, **options)
    assert results.converged, [phase.message for phase in results.phases]
    return results


def change_settings(monkeypatch, group, **changes):
    """Give every model that the test runs other constants in one group of the solver's."""

    def build(*arguments, real=setup.build_problem):
        problem = real(*arguments)
        changed = {group: replace(getattr(problem.settings, group), **changes)}
        return replace(problem, settings=replace(problem.settings, **changed))

    monkeypatch.setattr(setup, "build_problem", build)


def codes(result):
    """The warnings of a run or of a phase, by their codes."""
    return {record.code: record for record in result.diagnostics}
