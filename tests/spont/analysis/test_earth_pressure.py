import math

import numpy as np
import pytest

from tests.models import ELASTIC, SAND, dig, pit, run


@pytest.mark.parametrize("interfaces", [True, False])
def test_a_wall_that_has_not_moved_has_the_pressure_at_rest(interfaces):
    faces = run(pit(SAND, water=-2, wall={"interfaces": interfaces}))["wall"].earth_pressure["wall"]
    K0, Ka = 1 - math.sin(math.radians(32)), math.tan(math.radians(45 - 16)) ** 2
    for face in faces.values():
        wet = np.maximum(-2 - face.y, 0)
        water, effective = 9.81 * wet, -18 * face.y + (20 - 18 - 9.81) * wet
        assert face.pore_pressure == pytest.approx(water, abs=1e-6)
        assert face.pressure == pytest.approx(K0 * effective + water, abs=1e-3)
        assert face.at_rest == pytest.approx(face.pressure, abs=1e-3)
        assert face.active == pytest.approx(np.maximum(Ka * effective - 2 * Ka**0.5, 0) + water)
        assert face.passive == pytest.approx(effective / Ka + 2 / Ka**0.5 + water)


def test_the_pressure_above_the_floor_is_the_shear_force_there():
    load = {"road": {"x": [-20, 0], "q": 10}}
    phase = run(pit(SAND, dig(-3, activate="road"), loads=load))["dig"]
    wall, (behind, front) = phase.plates["wall"], phase.earth_pressure["wall"].values()
    above = behind.y >= -3
    thrust = np.trapezoid(behind.pressure[above], behind.y[above])
    assert thrust == pytest.approx(abs(np.interp(-3, wall.y, wall.Q)), rel=0.03)
    assert front.y.max() == -3
    assert behind.at_rest[-1] == pytest.approx(10 * (1 - math.sin(math.radians(32))))


def test_elastic_soil_has_no_limits():
    face = run(pit(ELASTIC))["wall"].earth_pressure["wall"]["left"]
    assert np.isnan([face.active, face.passive]).all()
