"""`spont pile` and `spont pipe`, and the working that they print."""

import io
import math
import re
import subprocess
import sys
import tomllib

import pytest
from PIL import Image

from spont import piles, pipes
from spont.cli.main import main
from spont.examples import command_for, example

PILE, PIPE = (tomllib.loads(example(name).decode()) for name in ("pile", "pipe"))
CLAY = {"gamma": 17, "su": 35, "water_depth": 1}
TRENCH = {"restrained": {"trench_width": 1}, "slab": {"width": 0.5, "trench_width": 1}}
TIES = {"inclination": 30, "splay": 10, "sheet_area": 0.006, "tie_EA": 9e4, "tie_length": 8}
BEARING = {"allowed_pressure": 30, "thickness": 0.008, "allowed_stress": 15e4}
MAIN = {"diameter": 0.3, "pressure": 900, "depth": 1.5, "length": 5}


@pytest.fixture
def written(tmp_path):
    def write(name):
        assert main(["new", str(tmp_path / "job.toml"), "--example", name]) == 0
        return tmp_path / "job.toml"

    return write


def evaluate(numbers):
    python = numbers.translate(str.maketrans({"×": "*", "−": "-", "√": "sqrt", "π": "pi"}))
    python = python.replace("²", "**2").replace("⁴", "**4").replace("°", "*pi/180")
    return eval(python, dict(vars(math)))


@pytest.mark.parametrize(
    ("calculator", "tables"),
    [
        (piles, PILE),
        (piles, PILE | {"clay": {"su": 5}}),
        (piles, PILE | {"clay": {"su": 60}, "factors": {"gamma_m": 1.1, "gamma_delta": 1.3}}),
        (piles, PILE | {"pile": PILE["pile"] | {"radius": math.inf, "residual_stresses": None}}),
        (pipes, PIPE | {"tied_wall": TIES, "unrestrained": BEARING}),
        (pipes, PIPE | {"block": {"height": 2}}),
        (pipes, PIPE | {"block": {"height": 0.7, "length": 0.7, "nomogram_area": 0.4}}),
        (pipes, PIPE | {"pipe": MAIN | {"fitting": "branch", "angle": 60}}),
        (pipes, PIPE | {"pipe": MAIN | {"fitting": "reducer", "outlet": 0.2}}),
        (pipes, PIPE | TRENCH | {"soil": CLAY | {"compression_index": 0.05}}),
        (pipes, PIPE | TRENCH | {"soil": CLAY | {"liquid_limit": 0.5}}),
        (pipes, PIPE | TRENCH | {"soil": CLAY, "block": {"height": 1, "method": "embedded"}}),
    ],
)
def test_the_printed_numbers_give_the_printed_result(calculator, tables):
    text = "\n".join(str(p.working) for p in vars(calculator.calculate(tables)).values() if p)
    steps = re.findall(r"^ += (.+) = ([-\d.e]+)(°?)", text, re.MULTILINE)
    assert len(steps) > 20
    assert not re.search(r"/ [\d.]+ ×", text), "a / b c could be read in two ways"
    for numbers, result, degrees in steps:
        value = math.degrees(evaluate(numbers)) if degrees else evaluate(numbers)
        assert value == pytest.approx(float(result), rel=3e-3, abs=1e-9), numbers


@pytest.mark.parametrize("name", ["pile", "pipe"])
def test_the_example_is_copied_and_passes(written, capsys, name):
    assert main([command_for(name), str(written(name))]) == 0
    printed = capsys.readouterr().out
    assert "superseded" in printed
    assert printed.rstrip().endswith(": passes")


@pytest.mark.parametrize("name", ["pile", "pipe"])
def test_the_working_survives_a_windows_code_page(written, monkeypatch, name):
    file, output = written(name), io.TextIOWrapper(io.BytesIO(), encoding="cp1252")
    monkeypatch.setattr(sys, "stdout", output)
    assert main([name, str(file)]) == 0
    printed = output.buffer.getvalue().decode("cp1252")
    assert "gamma" in printed
    assert "?" not in printed


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [("0.0889", "88.9", "pile.diameter: looks like mm"), ("0.0889", "0,0889", "line 8")],
)
def test_bad_input_gives_status_2_and_its_cause(written, capsys, old, new, cause):
    file = written("pile")
    file.write_bytes(file.read_bytes().replace(old.encode(), new.encode()))
    assert main(["pile", str(file)]) == 2
    assert cause in capsys.readouterr().err


def test_the_chart_replaces_only_its_own_picture(tmp_path):
    tables = {"title": r"Pier $\bad{$", "pile": PILE["pile"], "clay": {"su": 15}}
    own, photo = tmp_path / "new" / "chart.png", tmp_path / "photo.png"
    for _ in range(2):
        piles.draw_chart(tables, own)
    with Image.open(own) as picture:
        assert picture.size == (1200, 1050)
    Image.new("RGB", (2, 2)).save(photo)
    before = photo.read_bytes()
    with pytest.raises(OSError, match="not written by spont"):
        piles.draw_chart(tables, photo)
    assert photo.read_bytes() == before


def test_the_commands_load_neither_the_engine_nor_matplotlib(written):
    code = "import sys, spont.pipes; from spont.cli.main import main; main(sys.argv[1:]); "
    code += "sys.exit(bool({'fem', 'numba', 'matplotlib'} & sys.modules.keys()))"
    arguments = [sys.executable, "-c", code, "pile", written("pile")]
    assert subprocess.run(arguments, capture_output=True).returncode == 0
