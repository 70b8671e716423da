"""Work that is timed from within its process, where start-up would hide what is to be shown.

Each prints its figures on one line.
"""

import json
import sys
import time
from pathlib import Path
from statistics import median

import spont
from benchmarks.peers import ROOT


def strips(width: str) -> dict[str, object]:
    """The bay without its safety analysis, after a run that loads the kernels."""
    model = spont.load(ROOT / "cases" / "bay.toml")
    model.phases[-1].safety, model.waling.strip = False, 12
    spont.run(model)
    model.waling.strip, started = float(width), time.perf_counter()
    results = spont.run(model)
    seconds, count = time.perf_counter() - started, results.mesh.strips
    answer = f"{count} strips in {seconds:.1f} s, waling M = {results[-1].waling.M_abs_max:.1f} kNm"
    return {"seconds": seconds, "strips": count, "answer": answer}


def consolidation() -> dict[str, object]:
    """A year's wait in the strutted wall's clay, and the dig before it, in a second run."""
    model = spont.load(ROOT / "cases" / "starter.toml")
    model.materials["fill"].k, model.materials["clay"].k = 1.0, 1e-4
    model.points["under the pit"] = 5.0, -7.0
    model.phases[-1].safety = False
    model.phases.append(spont.Phase(name="wait", days=365))
    ends = []
    spont.run(model)
    results = spont.run(model, progress=lambda p: p.task == "done" and ends.append(time.time()))
    if not results.converged:
        sys.exit("a phase failed")
    before, after = (p.points["under the pit"].excess_pore_pressure for p in results.phases[-2:])
    if abs(after - before) < 0.01 * abs(before):
        sys.exit("the clay did not consolidate")
    dig, wait = ends[-2] - ends[-3], ends[-1] - ends[-2]
    answer = f"dig {dig:.2f} s, wait {wait:.2f} s, excess pressure {before:.0f} to {after:.0f} kPa"
    return {"dig": dig, "wait": wait, "answer": answer}


def redraw() -> dict[str, object]:
    """The median time in Chromium from a new toe in its field until the section shows it."""
    from tests.spont.app.driving import browser, field, opened, served

    (file := Path("wall.toml")).write_bytes((ROOT / "cases" / "starter.toml").read_bytes())
    with served(file) as server, browser() as chromium, opened(chromium, server) as page:
        page.get_by_text("ready to run").wait_for()
        page.locator(".side").get_by_label("wall", exact=True).click()
        times = []
        for toe in range(-16, -7):
            handle = f'[data-key="plates.wall.toe"][data-point="[0.0, {toe:.1f}]"]'
            field(page, "plates.wall.toe").focus()
            started = time.perf_counter()
            field(page, "plates.wall.toe").fill(str(toe))
            page.wait_for_function("handle => document.querySelector(handle)", arg=handle)
            times.append(time.perf_counter() - started)
            page.get_by_text("ready to run").wait_for()
    return {"seconds": median(times), "answer": f"{median(times):.2f} s, at most {max(times):.2f}"}


def unknowns(case: str, size: str) -> int:
    model = spont.load(ROOT / "cases" / f"{case}.toml")
    model.mesh.size = float(size)
    return spont.check(model).mesh.dofs


if __name__ == "__main__":
    work = {own.__name__: own for own in (strips, consolidation, redraw, unknowns)}[sys.argv[1]]
    print(json.dumps(work(*sys.argv[2:])))
