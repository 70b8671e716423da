"""A bay in a long wall is solved in a window of strips. It must agree with the whole wall."""

import numpy as np
import pytest

from fem.nonlinear import local_loading, local_relaxation
from fem.nonlinear.strip_window import StripWindow
from tests.models import CLAY, SAND, attempt
from tests.soils import SMALL_STRAIN
from verification.walings import bays, dug

LONG = {"a": 12, "bay": 3, "b": 24}
STRUT = {"side": "right", "length": 10, "EA": 3e5}
SOFT = CLAY | {"c": 18}


def propped():
    model = bays(LONG, SOFT, struts={"prop": STRUT | {"at": [4.3, 11.8, 16, 30.2]}})
    model["phases"][0]["activate"].append("prop")
    return model


JOBS = {
    "soft clay": (lambda: bays(LONG, SOFT), 4.5),
    "at a held end": (lambda: bays({"bay": 3, "b": 36}, SOFT, ends="held"), 4.5),
    "a hinge in the waling": (lambda: bays(LONG, SOFT, Mp=40), 4.2),
    "struts between the strips": (propped, 4.5),
    "sand": (lambda: bays(LONG, SAND | {"psi": 30}), 4.0),
    "hardening soil": (lambda: bays(LONG, SMALL_STRAIN), 3.5),
    "a bay that fails": (lambda: bays(LONG, CLAY | {"c": 12}, Mp=5), 6.0),
}
SLOW = {"sand", "hardening soil", "a bay that fails"}


def last_phase(job):
    make, depth = JOBS[job]
    return attempt(dug(make() | {"mesh": {"size": 3, "order": 2}}, {"bay": depth}))["dig"]


@pytest.mark.parametrize(
    "job", [pytest.param(job, marks=[pytest.mark.slow] * (job in SLOW)) for job in JOBS]
)
def test_a_window_gives_what_the_whole_wall_does(job, monkeypatch):
    widths = []

    def counted(path, solution, inside):
        widths.append(inside.mean())
        return StripWindow(path, solution, inside)

    monkeypatch.setattr(local_loading, "StripWindow", counted)
    windowed = last_phase(job)
    assert widths and min(widths) < 0.3
    for module in local_loading, local_relaxation:
        monkeypatch.setattr(module, "has_windows", lambda _: False)
    whole = last_phase(job)
    assert windowed.status == whole.status == ("collapsed" if "fails" in job else "converged")
    assert windowed.fraction == pytest.approx(whole.fraction, abs=0.02)
    for name in ("ux", "M") if whole.status == "converged" else ():
        own, expected = (np.array(getattr(phase.waling, name)) for phase in (windowed, whole))
        assert own == pytest.approx(expected, abs=0.02 * np.abs(expected).max())


def test_steps_that_are_asked_for_are_taken_by_every_strip():
    model = dug(bays(LONG, SOFT) | {"mesh": {"size": 3, "order": 2}}, {"bay": 2})
    far = attempt(model | {"solver": {"steps": 20}})["dig"].sections["b"]
    assert len(far.points["waling"].steps.ux) > 20
