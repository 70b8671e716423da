import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from materials.strength import FULL_STRENGTH, Friction, Reduction
from materials.structural import interface, spring
from materials.structural.plate_section import PlateLaw, PlateSection


def one(value):
    return np.array([[value]], float)


def follow(law, history, *strains, reduction=FULL_STRENGTH):
    history = np.array([[history]], float)
    for strain in strains:
        history = law.update(history, np.array([[strain]], float), reduction)
    return history[0, 0]


def contact(tan_psi=0.0):
    """kn = 1e5, ks = 1e4, c = 5 and tan φ = 0.5."""
    friction = Friction(np.array([0.5]), np.array([tan_psi]), np.zeros(1), np.zeros(1, bool))
    return interface.InterfaceLaw(one(1e5), one(1e4), one(5), np.zeros(1), one(0), friction)


def test_an_interface_slips_at_its_coulomb_strength():
    assert follow(contact(), [-100, 0, 0, 0], [0, -0.1, 0])[:2] == pytest.approx([-100, -55])


def test_a_safety_analysis_weakens_an_interface():
    weakened = follow(contact(), [-100, 0, 0, 0], [0, 0.1, 0], reduction=Reduction(2.0))
    assert weakened[interface.SHEAR] == pytest.approx(27.5)


def test_excess_pore_pressure_takes_away_friction():
    assert follow(contact(), [-100, 0, 0, 40], [0, 0.1, 0])[interface.SHEAR] == pytest.approx(35)


def test_a_confined_interface_that_dilates_presses_harder():
    normal, shear = follow(contact(tan_psi=0.2), [-100, 0, 0, 0], [0, 0.01, 0])[:2]
    slip = 0.01 - shear / 1e4
    assert (normal, shear) == pytest.approx((-100 - 1e5 * 0.2 * slip, 5 - 0.5 * normal))


def test_a_gap_carries_nothing_until_it_has_closed_again():
    opened = [0.011, 0.02, 0]
    assert follow(contact(), [-100, 0, 0, 0], opened)[:3] == pytest.approx([0, 0, 0.01])
    assert follow(contact(), [-100, 0, 0, 0], opened, [-0.008, 0, 0])[interface.NORMAL] == 0
    closed = follow(contact(), [-100, 0, 0, 0], opened, [-0.008, 0, 0], [-0.003, 0, 0])
    assert closed[:3] == pytest.approx([-100, 0, 0])


def test_a_slack_strut_must_be_taken_up_again_but_a_crushed_one_stays_short():
    strut = spring.SpringLaw(one(1000), one(-50), one(0))
    assert follow(strut, [0, 0], [0.1], [-0.09])[spring.FORCE] == 0
    assert follow(strut, [0, 0], [0.1], [-0.12])[spring.FORCE] == pytest.approx(-20)
    assert follow(strut, [0, 0], [-0.2], [0.01])[spring.FORCE] == pytest.approx(-40)


@given(st.floats(-0.01, 0.01), st.floats(-0.1, 0.1), st.sampled_from([2000, math.inf]))
def test_a_plate_section_stays_within_its_interaction_diagram(stretch, curvature, Np):
    law = PlateLaw(np.array([PlateSection(EA=1e6, EI=1e4, Np=Np, Mp=100).row]))
    N, M, _ = follow(law, [0, 0, 0], [stretch, curvature, 0])
    elastic = abs(1e6 * stretch) / Np + abs(1e4 * curvature) / 100
    assert abs(N) / Np + abs(M) / 100 == pytest.approx(min(elastic, 1))
    assert N * stretch >= 0 and M * curvature >= 0
