"""The mechanism at a limit, and the factor of safety or the load against movement."""

from spont.post.blocks import factor
from spont.post.drawing import colours
from spont.post.drawing.quantities import find_quantity
from spont.post.drawing.view import View
from spont.post.figures.fields import HALF, draw_field
from spont.post.figures.layout.page import WIDTH, Page, Place, styled
from spont.results.records import LimitLoadResult, Mechanism, SafetyResult
from spont.results.results import PhaseResult

Limit = SafetyResult | LimitLoadResult


def limits_of(phase: PhaseResult) -> dict[str, tuple[Mechanism | None, Limit | None]]:
    """Give each kind of mechanism and the limit that it belongs to, by the quantity's name."""
    safety, load = phase.safety, phase.limit_load
    return {
        "collapse_mechanism": (phase.collapse, None),
        "safety_mechanism": (safety.mechanism if safety else None, safety),
        "limit_load_mechanism": (load.mechanism if load else None, load),
    }


@styled()
def limit_figure(
    view: View, quantity: str, mechanism: Mechanism | None, limit: Limit | None
) -> Page:
    """Draw the mechanism, if there is one, and beside it the curve that leads to the limit."""
    page, place = Page(), HALF
    if find_quantity(quantity, view):
        if limit is None:
            place = place._replace(width=WIDTH - 15, height=60)
        draw_field(page, place, view, quantity, view.site.showing(mechanism))
        place = place._replace(left=place.left + WIDTH / 2)
    if limit is not None:
        _draw_curve(page, place, limit)
    return page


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
