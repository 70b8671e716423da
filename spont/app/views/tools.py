"""Soil tests, the comparison of methods, the design and the report."""

from collections.abc import Callable
from typing import Any

from fastapi.responses import PlainTextResponse, Response
from nicegui import ui

from spont.app.editing.toml_text import NotEditable
from spont.app.editing.typed_values import typed
from spont.app.job import Job, Output
from spont.app.tasks import calculations
from spont.app.views.widgets import box, refusal_shown, show_blocks
from spont.post.result_set import METHOD_TITLES
from spont.results.own_files import REPORT


class ToolView:
    """A calculation with a button to start it, and its latest output."""

    name, purpose = "", ""

    def __init__(self, job: Job) -> None:
        self._job = job
        self._shown: Output | None = None
        with box("down fills"):
            with box("across centred bar"):
                self._options()
                self._button = ui.button("Calculate", on_click=self.start).props("unelevated")
                ui.label(self.purpose).classes("quiet cut fills")
            self._outdated = ui.label(
                "The model or an option has changed since. Calculate it again."
            )
            self._outdated.classes("notice").set_visibility(False)
            with box("down fills") as self._content, box("down blocks"):
                ui.label("There is nothing here yet. Click Calculate.").classes("quiet")

    def _options(self) -> None:
        """Add the fields that stand before the button."""

    def _task(self) -> tuple[Any, ...]:
        """Give one of the `calculations`, and its options."""
        raise NotImplementedError

    def start(self) -> None:
        """Calculate, unless something else is running."""
        with refusal_shown():
            self._job.start(self.name, *self._task())

    def follow(self, model_hash: str | None, materials: list[str]) -> None:
        """Show any new output, and whether it is that of the model as it is now."""
        self._button.set_enabled(not self._job.running)
        output = self._job.outputs.get(self.name)
        self._outdated.set_visibility(output is not None and self._is_outdated(output, model_hash))
        if output is not None and output is not self._shown:
            self._shown = output
            with self._content.clear():
                self._show(output)

    def _is_outdated(self, output: Output, model_hash: str | None) -> bool:
        if output.model_hash is None:
            return output.version != self._job.file.version
        try:
            return output.model_hash != model_hash or output.options != self._task()[1:]
        except NotEditable:
            return True

    def _show(self, output: Output) -> None:
        with box("down fills scrolls blocks"):
            show_blocks(output.blocks)


class SoilTests(ToolView):
    """As `spont soiltest`."""

    name, purpose = "Soil tests", "Triaxial, oedometer and simple shear tests."

    def _options(self) -> None:
        self._material = ui.select([], label="Material")
        self._stresses = ui.input("Cell pressures, kPa", value="50, 100, 200")
        self._depth = ui.input("Depth, for c_inc and E_inc, m", value="0")
        kinds = {None: "as the material", True: "drained", False: "undrained"}
        self._drained = ui.select(kinds, label="Sheared")
        for field in self._material, self._stresses, self._depth, self._drained:
            field.props("dense outlined stack-label").style("width: 190px")

    def _task(self) -> tuple[Any, ...]:
        stresses, (depth, *more) = _numbers(self._stresses), _numbers(self._depth)
        if more:
            raise NotEditable("Give one depth.")
        options = {"sigma3": stresses, "depth": depth, "drained": self._drained.value}
        return calculations.soil_tests, self._material.value, options

    def follow(self, model_hash: str | None, materials: list[str]) -> None:
        """Also offer the model's materials."""
        if materials and materials != self._material.options:
            chosen = self._material.value
            self._material.set_options(
                materials, value=chosen if chosen in materials else materials[0]
            )
        super().follow(model_hash, materials)


class Comparison(ToolView):
    """As `spont compare`."""

    name, purpose = "Compare", "The analytic, spring and FE methods side by side."

    def _task(self) -> tuple[Any, ...]:
        return (calculations.compare,)


class Design(ToolView):
    """As `spont design`."""

    name = "Design"
    purpose = "Partial factors and checks. For their settings, open design in the list under Model."

    def _options(self) -> None:
        self._methods = {
            method: ui.checkbox(title, value=True).props("dense")
            for method, title in METHOD_TITLES.items()
        }

    def _task(self) -> tuple[Any, ...]:
        if not (methods := [name for name, field in self._methods.items() if field.value]):
            raise NotEditable("Choose at least one method.")
        return calculations.design, methods


class Report(ToolView):
    """As `spont run --report`."""

    name = "Report"
    purpose = "It holds the results, and any comparison and design of the same model."

    def _task(self) -> tuple[Any, ...]:
        return (calculations.report,)

    def _show(self, output: Output) -> None:
        if output.model_hash is None:
            return super()._show(output)
        with box("across centred bar"):
            ui.label(f"It is stored as {self._job.folder.name}/{REPORT}.").classes("quiet")
            ui.link("Open it in a new tab, to print it.", REPORT, new_tab=True)
        ui.element("iframe").classes("fills").props(f"src={REPORT}?{self._job.ended}")
        return None


TOOLS: list[Callable[[Job], ToolView]] = [SoilTests, Comparison, Design, Report]


def report_response(job: Job | None) -> Response:
    """Give the stored report, in which no script may run."""
    if job is None or (path := job.folder / REPORT).is_symlink() or not path.is_file():
        return PlainTextResponse("There is no report yet.", 404)
    policy = "default-src data: 'unsafe-inline'; script-src 'none'; frame-ancestors 'self'"
    headers = {"content-security-policy": policy, "cache-control": "no-store"}
    return Response(path.read_bytes(), media_type="text/html", headers=headers)


def _numbers(field: ui.input) -> list[float]:
    value = typed(field.value)
    values = value if isinstance(value, list) else [value]
    if not values or not all(isinstance(own, int | float) for own in values):
        raise NotEditable(
            f"{field.label}: give numbers such as 0.5, with a comma and a space between."
        )
    return [float(own) for own in values]
