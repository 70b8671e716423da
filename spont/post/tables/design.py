"""A design as tables on the terminal."""

from spont.cli.comparison_tables import TITLES, number
from spont.cli.tables import show_table
from spont.cli.terminal import say
from spont.design.factors import required_safety, routes_of
from spont.design.records import MethodDesign
from spont.model.model import Model

_MOST_FAILURES = 4
_STYLES = {"passes": "bold green", "fails": "bold red", "incomplete": "bold yellow"}


def show_design(model: Model, results: dict[str, MethodDesign]) -> None:
    design = model.design
    factors = design.factors if isinstance(design.factors, str) else "the model's own factors"
    say(f"\n{model.title or 'Design'}: {factors}", "bold")
    say(f"Safety class {design.safety_class}, η = {design.eta:g}.")
    say(f"The FE factor of safety must reach {required_safety(model):.2f}.")
    rows = [
        [
            name,
            *(number(factor, 2) for factor in (r.phi, r.c, r.su, r.permanent, r.variable)),
            number(r.permanent_effect, 2),
            number(r.variable_effect or r.permanent_effect, 2),
            number(r.strut_effect, 2),
        ]
        for name, r in routes_of(design).items()
    ]
    headings = ["Route", "tan φ", "c'", "su", "G", "Q", "E(G)", "E(Q)", "Struts"]
    show_table("Factors on strength, on loads and on their effects", headings, rows)
    for method, result in results.items():
        _show_method(model, TITLES[method], result)
    for index, (method, result) in enumerate(results.items()):
        say("\n" * (index == 0) + f"{TITLES[method]}: {result.verdict}", _STYLES[result.verdict])


def _show_method(model: Model, title: str, result: MethodDesign) -> None:
    rows = []
    for effect in result.envelope:
        unit = ("kNm" if effect.quantity == "M" else "kN") + "/m" * (effect.member in model.plates)
        quantity = f"{effect.quantity}, {unit}"
        rows.append([effect.member, quantity, effect.route, effect.phase, number(effect.value)])
    show_table(f"{title}: design effects", ["Member", "Effect", "Route", "Phase", "Value"], rows, 4)
    rows = [
        [
            check.member,
            ", ".join(filter(None, [check.check, check.unit])),
            check.phase,
            number(check.demand, 1 if check.unit else 2),
            number(check.resistance, 1 if check.unit else 2),
            ("! " if check.utilisation > 1 + 1e-9 else "") + number(min(check.utilisation, 99), 2),
        ]
        for check in result.checks
    ]
    show_table(f"{title}: checks", ["Member", "Check", "Phase", "Needs", "Has", "Used"], rows, 3)
    if not rows:
        say(f"\n{title}", "bold")
    for text in result.failures[:_MOST_FAILURES]:
        say(f"Fails: {text}", "red")
    if (more := len(result.failures) - _MOST_FAILURES) > 0:
        say(f"Fails: in {more} more; design.json lists them", "red")
    for text in result.unchecked:
        say(f"Not checked: {text}", "yellow")
    for text in result.notes:
        say(f"Note: {text}")
