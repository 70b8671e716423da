"""A wall by the three methods, overlaid, with what was measured."""

import numpy as np

from spont.methods import Phases
from spont.post.drawing import colours
from spont.post.figures.by_phase import MEASURED
from spont.post.figures.layout.page import Entry, Page, styled
from spont.post.figures.layout.plate_panels import DIAGRAMS, PlatePanels, reach_over
from spont.post.result_set import METHOD_TITLES
from spont.results.interpolation import Floats
from spont.results.results import Results

_LINES: dict[str, colours.LineStyle] = {
    "analytic": {"color": colours.GREEN, "ls": "-."},
    "spring": {"color": colours.RED, "ls": "--"},
    "fe": {"color": colours.BLUE},
}


def comparable(results: Results, methods: dict[str, Phases]) -> list[tuple[str, str]]:
    """List the pairs of phase and plate for which a hand method has a result."""
    by_hand = [phase for method, phases in methods.items() if method != "fe" for phase in phases]
    found = {(p.name, name) for p in by_hand if p.status == "converged" for name in p.plates}
    return [
        (p.name, n) for p in results.phases for n in results.model.plates if (p.name, n) in found
    ]


@styled()
def comparison_figure(
    results: Results, methods: dict[str, Phases], phase: str, name: str, height: float = 75
) -> Page:
    """Draw ux, M and Q of the plate `name` by each method. `height` is in mm.

    The FE line comes from the results, whether or not FE was compared. The key names any method
    that failed.
    """
    outcomes = {m: p for m, phases in methods.items() for p in phases if p.name == phase}
    outcomes["fe"] = results[phase]
    plates = {
        method: outcome.plates[name]
        for method, outcome in outcomes.items()
        if outcome.status == "converged" and name in outcome.plates
    }
    by_phase = results.model.measured
    measured = by_phase[phase].ux.get(name) if phase in by_phase else None
    panels = PlatePanels(Page(), results.geometry.plates[name], [1.0] * 3, height)
    for key in "ux", "M", "Q":
        title, factor, least = DIAGRAMS[key]
        axes, drawn = panels.add(title, ""), list[Floats]()
        for method, plate in plates.items():
            if (values := getattr(plate, key)) is not None:
                drawn.append(factor * np.asarray(values))
                axes.plot(drawn[-1], plate.y, **_LINES[method])
        if key == "ux" and measured:
            levels, moved = np.transpose(measured)
            drawn.append(factor * moved)
            axes.plot(drawn[-1], levels, **MEASURED)
        reach_over(axes, drawn, least)
    panels.page.bottom += 3
    entries = [
        Entry(METHOD_TITLES[m] + f": {o.status}" * (o.status != "converged"), _LINES[m])
        for m, o in outcomes.items()
    ]
    panels.draw_key(entries + [Entry("measured", MEASURED)] * bool(measured))
    if results.model.waling is not None:
        words = "Each line has the worst values along the wall."
        panels.page.write(12, panels.page.bottom + 2, words, color=colours.GREY)
    return panels.page
