"""Values at points and along lines."""

from dataclasses import replace

import numpy as np
import pytest

from meshing.lagrange import triangle_nodes
from spont.results.fields import Fields, side_by_side

SQUARE = np.array([[[0, 0], [2, 0], [2, 3]], [[2, 3], [0, 3], [0, 0]]], float)


def fields_of(order, function, corners=SQUARE, origin=(0, 0)):
    local = triangle_nodes(order)
    nodes = np.column_stack([1 - local.sum(axis=1), local]) @ corners
    x, y = nodes.reshape(-1, 2).T
    points = np.column_stack([x + origin[0], y + origin[1], 0 * x])
    cells = np.arange(len(x)).reshape(len(corners), -1)
    return Fields(points, cells, {"f": function(x, y)}, {"material": np.arange(len(corners))})


@pytest.mark.parametrize("origin", [(0, 0), (6_400_000, 1200)])
@pytest.mark.parametrize("order", [2, 4])
def test_a_polynomial_of_the_elements_order_comes_back_exactly(order, origin):
    def function(x, y):
        return np.column_stack([x**order - 2 * x * y ** (order - 1) + 1, y])

    inside = np.random.default_rng(1).random((50, 2)) * [2, 3]
    points = np.vstack([inside, [[0, 0], [2, 3], [1, 1.5], [2, 1]]])
    found = fields_of(order, function, origin=origin).at(points + origin)
    assert found["f"] == pytest.approx(function(*points.T), abs=1e-6)


def test_one_point_gives_plain_values_and_air_gives_nan():
    fields = fields_of(4, lambda x, y: x + y)
    assert fields.at((1.5, 0.25)) == pytest.approx({"f": 1.75, "material": 0})
    assert np.isnan(fields.at((2.001, 1))["f"])
    assert fields.at(np.empty((0, 2)))["f"].shape == (0,)


def test_a_line_on_a_jump_stays_on_its_left_side():
    fields = fields_of(2, lambda x, y: x, np.vstack([SQUARE + np.array([2, 0]), SQUARE]))
    fields.point_data["f"][:12] = 100
    assert fields.along([(2, 0), (2, 3)], count=7)["f"] == pytest.approx(2)


def test_a_polyline_is_sampled_evenly():
    found = fields_of(2, lambda x, y: x * y).along([(0, 1), (2, 1), (2, 3)], count=5)
    assert found["s"] == pytest.approx([0, 1, 2, 3, 4])
    assert found["f"] == pytest.approx([0, 1, 2, 4, 6])


def test_a_section_is_chosen_by_number_or_name_and_never_guessed():
    sections = [fields_of(2, lambda x, y, k=k: k + 0 * x) for k in (10, 20)]
    wall = replace(side_by_side(sections, [1.0, 3.0]), section_names=("A", "B"))
    assert [wall.at((1, 1), section=s)["f"] for s in (0, "B")] == pytest.approx([10, 20])
    for fields, section in (wall, None), (wall, 2), (wall, "C"), (sections[0], 0):
        with pytest.raises(ValueError, match="section"):
            fields.at((1, 1), section=section)


@pytest.mark.parametrize("line", [[(0, 0)], [(1, 1), (1, 1)], [0, 1, 2], [(0, np.nan), (1, 1)]])
def test_what_is_no_line_is_refused(line):
    with pytest.raises(ValueError, match="point"):
        fields_of(2, lambda x, y: x).along(line)
