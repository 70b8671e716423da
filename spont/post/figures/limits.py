"""The mechanism at a limit, and the factor of safety or the load against movement."""

from matplotlib.axes import Axes

from spont.post.blocks import factor
from spont.post.drawing import colours
from spont.post.drawing.quantities import DEEP_MECHANISM, find_quantity
from spont.post.drawing.view import View, Views
from spont.post.drawing.window import Window
from spont.post.figures.fields import HALF, draw_field
from spont.post.figures.layout.page import WIDTH, Entry, Page, Place, styled
from spont.post.tables.factors import DAVIS, DEEP, DEEP_DAVIS, further_factors
from spont.results.records import LimitLoadResult, Mechanism, SafetyResult
from spont.results.results import PhaseResult

Limit = SafetyResult | LimitLoadResult

_LEVELS: dict[str, colours.LineStyle] = {
    DEEP: {"color": colours.GREEN, "ls": "--", "lw": 0.9},
    DEEP_DAVIS: {"color": colours.GREEN, "ls": ":", "lw": 0.9},
    DAVIS: {"color": colours.BLUE, "ls": ":", "lw": 0.9},
}


def limits_of(phase: PhaseResult) -> dict[str, tuple[Mechanism | None, Limit | None]]:
    """Give each kind of mechanism and the limit that it belongs to, by the quantity's name."""
    safety, load = phase.safety, phase.limit_load
    return {
        "collapse_mechanism": (phase.collapse, None),
        "safety_mechanism": (safety.mechanism if safety else None, safety),
        "limit_load_mechanism": (load.mechanism if load else None, load),
    }


def mechanism_window(view: View, phase: PhaseResult, quantity: str) -> Window:
    """Choose the window for a kind of mechanism. That of the deep one shows the held soil too."""
    if quantity == DEEP_MECHANISM and phase.safety and phase.safety.deep:
        return view.site.showing(phase.safety.deep.mechanism, *view.held)
    return view.site.showing(limits_of(phase)[quantity][0])


@styled()
def limit_figure(views: Views, phase: PhaseResult, quantity: str) -> tuple[Page, View]:
    """Draw a mechanism, if there is one, and the curve that leads to its limit; give its view too.

    A deep mechanism that is another one than that of F stands beside it, over the curve.
    """
    mechanism, limit = limits_of(phase)[quantity]
    page, place, view = Page(), HALF, views.of_mechanism(phase.name, mechanism)
    if find_quantity(quantity, view):
        if limit is None:
            place = place._replace(width=WIDTH - 15, height=60)
        draw_field(page, place, view, quantity, view.site.showing(mechanism))
        place = place._replace(left=place.left + WIDTH / 2)
    deep = limit.deep if isinstance(limit, SafetyResult) else None
    if deep is not None and deep.mechanism not in (None, mechanism):
        own = views.of_mechanism(phase.name, deep.mechanism)
        draw_field(page, place, own, DEEP_MECHANISM, mechanism_window(own, phase, DEEP_MECHANISM))
        if own.section != view.section:
            page.write(place.left, page.bottom + 2, f"The deep one is in section {own.section}.")
        place = HALF._replace(top=page.bottom + 7)
    if limit is not None:
        _draw_curve(page, place, limit)
    return page, view


def _draw_curve(page: Page, place: Place, limit: Limit) -> None:
    if isinstance(limit, SafetyResult):
        name, value = "F", limit.factor
        words = f"Factor of safety: {factor(value, limit.levelled_off)}"
    else:
        name, value = "Multiplier", limit.multiplier
        words = f"Limit load: {'' if limit.levelled_off else 'at least '}{value:.4g} times"
    axes = page.panel(place, words, "Largest movement, m", name)
    axes.axhline(value, color=colours.GREY, lw=0.6, ls="--")
    axes.plot(limit.displacement, limit.curve, color=colours.BLUE, marker="o", markevery=[-1])
    axes.margins(y=0.12)
    axes.set_xlim(left=0)
    if isinstance(limit, SafetyResult):
        _draw_further_factors(page, place, axes, limit)


def _draw_further_factors(page: Page, place: Place, axes: Axes, safety: SafetyResult) -> None:
    values = {DAVIS: safety.davis}
    if safety.deep is not None:
        values |= {DEEP: safety.deep.factor, DEEP_DAVIS: safety.deep.davis}
    entries = []
    for heading, cell in further_factors(safety).items():
        axes.axhline(values[heading] or 0.0, **_LEVELS[heading])
        entries.append(Entry(f"{heading}: {cell}", _LEVELS[heading]))
    axes.autoscale(axis="y")
    page.draw_key(place.left, place.top + place.height + 8.5, place.width, entries)
