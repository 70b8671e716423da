"""Results that the tests of pictures, reports and tables share. Each is calculated once."""

import shutil
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import spont
from spont.cli.main import main
from tests.models import CLAY, dig, pit, run

TITLE = '<script>alert("$x^$")</script> Söder & 基坑'
DIG = "=cmd|' /C calc'!A0 </h3> $\\frac$"
STRUT = "@prop;-1"
MODEL = f"""
format = 1
title = '{TITLE}'
mesh.size = 1.5
materials."$sand" = {{ gamma = 18, gamma_sat = 20, E = 30e3, nu = 0.3, c = 1, phi = 32 }}
ground = {{ surface = [[-20, 0], [10, 0]], bottom = -15, water = -9, layers = [{{ material = "$sand" }}] }}
plates.wall = {{ x = 0, top = 0, toe = -7, EA = 3e6, EI = 40e3, Mp = 300 }}
struts."{STRUT}" = {{ level = -1, side = "right", length = 10, EA = 1e5 }}
loads.road = {{ x = [-8, -3], q = 12 }}

[[phases]]
name = "wall"
activate = ["wall", "road", "{STRUT}"]

[[phases]]
name = '''{DIG}'''
excavate = {{ x = [0, 10], level = -3.5 }}
safety = true
"""  # noqa: E501


def command(*arguments):
    return main([str(argument) for argument in arguments])


@cache
def _propped():
    place = TemporaryDirectory()
    (model := Path(place.name, "job.toml")).write_text(MODEL, encoding="utf-8")
    assert command("run", model) == 0
    for name in "compare", "design":
        assert command(name, model, "--methods", "analytic,spring") == 0
    return place


def propped_wall(folder):
    """A copy to change at will: job.toml, and job-results with a comparison and a design."""
    shutil.copytree(_propped().name, folder, dirs_exist_ok=True)
    return folder / "job-results"


def propped_results():
    return spont.open_results(Path(_propped().name, "job-results"))


@cache
def bays():
    """Three sections on 6-node elements, of which the middle one is dug."""
    sections = [{"name": name, "length": 2} for name in ("west", "bay", "east")]
    waling = {"level": -0.5, "EI": 50e3, "strip": 2, "sections": sections}
    opened = dig(-2, sections=["bay"], activate=["waling"])
    return run(pit(CLAY, opened, waling=waling, mesh={"size": 1.5, "order": 2}))
