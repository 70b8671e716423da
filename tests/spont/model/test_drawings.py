"""A drawing gives what CAD shows, to 5 mm. The true curves come from formulas and from SciPy."""

import io

import ezdxf
import numpy as np
import pytest
import shapely
from ezdxf.xclip import XClip
from scipy.interpolate import BSpline, CubicSpline

import spont
from spont.model.io.dxf.drawing import Drawing
from spont.model.other_files import FileReference

MIRRORED = {"extrusion": (0, 0, -1)}  # the x of such an object runs to the left
FRAME = np.array([(0, 6), (6, 6), (6, 0), (12, 0), (15, 4), (22, -3), (30, 1)], float)
T = np.linspace(0, 1, 3001)


@pytest.fixture
def drawing():
    return ezdxf.new(units=6)


@pytest.fixture
def read(drawing, tmp_path):
    def read(**options):
        drawing.saveas(tmp_path / "s.dxf")
        reference = FileReference(file="s.dxf", **options)
        line, warnings = Drawing(tmp_path / "s.dxf").line(reference, "line")
        return line, [warning.code for warning in warnings]

    return read


def oval(centre, a, b, start, end):
    angles = start + (end - start) * T
    return centre + np.column_stack([a * np.cos(angles), b * np.sin(angles)])


def arc(space, **own):
    space.add_arc((3, 1), 40, 300, 170, dxfattribs=own)
    return oval((3, 1), 40, 40, *np.radians([-60, 170])) * (-1 if own else 1, 1)


def circle(space):
    space.add_circle((3, 1), 25)
    return oval((3, 1), 25, 25, 0, 2 * np.pi)


def ellipse(space, start=0.3, end=4.0, **own):
    space.add_ellipse((3, 1), (30, 0), 0.2, start, end, dxfattribs=own)
    return oval((3, 1), 30, -6 if own else 6, start, end)


def bulges(space, old=False, **own):
    add = space.add_polyline2d if old else space.add_lwpolyline
    add([(0, 0, 1), (40, 0, -np.tan(np.pi / 8)), (60, 20, 0)], format="xyb", dxfattribs=own)
    halves = oval((20, 0), 20, 20, np.pi, 2 * np.pi), oval((60, 0), 20, 20, np.pi, np.pi / 2)
    return np.vstack(halves) * (-1 if own else 1, 1)


def spline(space, degree, knots, weights=None, frame=FRAME):
    points = frame[: len(knots) - degree - 1]
    entity = space.add_spline(degree=degree)
    entity.control_points, entity.knots, entity.weights = points, knots, weights or []
    w = np.array(weights or [1.0] * len(points))[:, None]
    t = np.union1d(knots[degree] + T * (knots[-1 - degree] - knots[degree]), knots[degree:-degree])
    found = BSpline(knots, np.hstack([points * w, w]), degree)(t)
    return found[:, :2] / found[:, 2:]


def fitted(space):
    """CAD fits a natural cubic spline, with the lengths of the chords as its parameter."""
    space.add_spline(FRAME)
    along = np.r_[0, np.linalg.norm(np.diff(FRAME, axis=0), axis=1).cumsum()]
    return CubicSpline(along, FRAME, bc_type="natural")(T * along[-1])


CURVES = {
    "arc": arc,
    "mirrored arc": lambda s: arc(s, **MIRRORED),
    "circle": circle,
    "ellipse": ellipse,
    "whole ellipse": lambda s: ellipse(s, 1, 1 + 2 * np.pi),
    "mirrored ellipse": lambda s: ellipse(s, **MIRRORED),
    "bulges": bulges,
    "mirrored bulges": lambda s: bulges(s, **MIRRORED),
    "mirrored old bulges": lambda s: bulges(s, old=True, **MIRRORED),
    "S-bend": lambda s: spline(s, 3, [0] * 4 + [1] * 4),
    "degree 1": lambda s: spline(s, 1, [0, 0, 1, 2, 3, 4, 4]),
    "degree 2 with a corner": lambda s: spline(s, 2, [2, 2, 2, 3, 3, 7, 9, 9, 9]),
    "degree 5": lambda s: spline(s, 5, [0] * 6 + [0.2] + [1] * 6),
    "rational": lambda s: spline(s, 2, [0, 0, 0, 1, 2, 2, 2], [1, 9, 0.3, 1]),
    "unclamped": lambda s: spline(s, 3, list(range(11))),
    "periodic": lambda s: spline(s, 2, list(range(9)), frame=FRAME[[0, 2, 4, 1, 0, 2]]),
    "fit points": fitted,
}


def placed(points, at, x, y, degrees):
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return (points * (x, y)) @ [[cos, sin], [-sin, cos]] + at


def apart(line, true):
    def farthest(points, other):
        edges = shapely.STRtree(shapely.linestrings(np.stack([other[:-1], other[1:]], axis=1)))
        return edges.query_nearest(shapely.points(points), return_distance=True)[1].max()

    return max(farthest(true, np.array(line)), farthest(line, true))


@pytest.mark.parametrize("nested", [False, True])
@pytest.mark.parametrize("name", CURVES)
def test_a_curve_is_followed_to_5_mm(drawing, read, name, nested):
    if not nested:
        true = CURVES[name](drawing.modelspace())
    else:  # stretched, turned and mirrored twice, in a drawing in mm with site coordinates
        drawing.units = 4
        true = CURVES[name](drawing.blocks.new("inner", base_point=(1, 2))) - (1, 2)
        own = {"xscale": -2, "yscale": 0.5, "rotation": 30}
        drawing.blocks.new("outer").add_blockref("inner", (5, 0), dxfattribs=own)
        own = {"xscale": 700, "yscale": 1500, "rotation": -10} | MIRRORED
        drawing.modelspace().add_blockref("outer", (6.4e9, 0), dxfattribs=own)
        true = placed(placed(true, (5, 0), -2, 0.5, 30), (6.4e6, 0), 0.7, 1.5, -10) * (-1, 1)
    line, warnings = read()
    assert apart(line, true) <= 0.005 and len(line) < 400 and not warnings


def test_an_array_of_blocks_in_a_scaled_block(drawing, read):
    drawing.blocks.new("step").add_line((0, 0), (5, 0))
    insert = drawing.blocks.new("steps").add_blockref("step", (0, 0), dxfattribs={"xscale": 2})
    insert.grid(size=(1, 3), spacing=(0, 10))
    drawing.modelspace().add_blockref("steps", (1, 1), dxfattribs={"xscale": 2})
    assert read() == ([(1, 1), (21, 1), (41, 1), (61, 1)], [])


@pytest.mark.parametrize("kind", ["add_polyline2d", "add_polyline3d"])
def test_the_frame_of_a_smoothed_polyline_is_not_on_it(drawing, read, kind):
    line = getattr(drawing.modelspace(), kind)([(0, 0), (0, 0), (5, 2), (10, 0), (5, 4), (10, 0)])
    line.dxf.flags |= 4
    for vertex, flag in zip(line.vertices, [16, 8, 8, 8, 16, 16], strict=True):
        vertex.dxf.flags |= flag
    assert read() == ([(0, 0), (5, 2), (10, 0)], [])


def test_what_cad_does_not_show_is_left_out(drawing, read):
    space, ground = drawing.modelspace(), {"layer": "ground"}
    drawing.layers.add("frozen").freeze()
    drawing.layers.add("off").off()
    drawing.blocks.new("branch").add_line((10, 0), (10, 5), dxfattribs=ground)
    drawing.blocks.new("plain").add_line((0, 0), (10, 0))
    drawing.blocks.new("outer").add_blockref("plain", (0, 0))
    drawing.blocks.new("own").add_line((10, 0), (20, 1), dxfattribs=ground)
    space.add_blockref("outer", (0, 0), dxfattribs=ground)  # layer 0 takes its block's layer
    space.add_blockref("own", (0, 0), dxfattribs={"layer": "off"})  # hides only layer 0
    space.add_blockref("plain", (0, 7), dxfattribs={"layer": "OFF"})
    space.add_blockref("branch", (0, 0), dxfattribs={"layer": "Frozen"})
    space.add_blockref("branch", (0, 0), dxfattribs={"invisible": 1})
    space.add_line((20, 1), (30, 5), dxfattribs=ground | {"invisible": 1})
    drawing.paperspace().add_line((20, 1), (30, 9), dxfattribs=ground)
    assert read() == ([(0, 0), (10, 0), (20, 1)], [])
    assert read(layer="off") == ([(0, 7), (10, 7)], ["drawing-layer-hidden"])


@pytest.mark.parametrize("kind", ["MLINE", "external block 'survey'"])
def test_what_only_looks_like_a_line_is_told(drawing, read, kind):
    if kind == "MLINE":
        drawing.modelspace().add_mline([(10, 0), (20, 0)])
    else:
        drawing.add_xref_def("survey.dwg", "survey")
        drawing.modelspace().add_blockref("survey", (0, 0))
    with pytest.raises(spont.ModelError, match=f"are not read: {kind}"):
        read()
    drawing.modelspace().add_line((0, 0), (10, 0))
    assert read() == ([(0, 0), (10, 0)], ["drawing-objects-unread"])


def test_a_clipped_block_is_refused(drawing, read):
    drawing.blocks.new("long").add_line((0, 0), (100, 0))
    clip = XClip(drawing.modelspace().add_blockref("long", (0, 0)))
    clip.set_block_clipping_path([(0, -1), (30, 1)])
    with pytest.raises(spont.ModelError, match="in a clipped block"):
        read()


@pytest.mark.parametrize("own", [{"flags": 1}, {"start_tangent": (0, 1, 0)}])
def test_a_spline_that_the_file_does_not_settle_is_refused(drawing, read, own):
    drawing.modelspace().add_spline(FRAME, dxfattribs=own)
    with pytest.raises(spont.ModelError, match="without the control points"):
        read()


@pytest.mark.parametrize("binary", [False, True])
def test_a_drawing_with_no_header_has_no_unit(tmp_path, binary):
    from ezdxf.addons import r12writer

    stream = io.BytesIO() if binary else io.StringIO()
    with r12writer(stream, fmt="bin" if binary else "asc") as writer:
        writer.add_line((0, 0), (30, 0))
    (path := tmp_path / "s.dxf").write_bytes(
        stream.getvalue() if binary else stream.getvalue().encode()
    )
    with pytest.raises(spont.ModelError, match="unit: is needed"):
        Drawing(path).line(FileReference(file="s.dxf"), "line")
    line, _ = Drawing(path).line(FileReference(file="s.dxf", unit="ft"), "line")
    assert line == [(0, 0), (9.144, 0)]
