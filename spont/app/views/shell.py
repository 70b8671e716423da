"""The frame of the page: its tabs, undo, and the button that runs and stops."""

from collections.abc import Callable

from nicegui import ui

from spont.app.job import Job
from spont.app.tasks import calculations
from spont.app.views.model_view import ModelView
from spont.app.views.results_view import RUN, ResultsView
from spont.app.views.tools import TOOLS
from spont.app.views.widgets import box, icon_button, refusal_shown

_MODEL, _RESULTS = "Model", "Results"
_TICK = 0.2  # s between two looks at the job and at its file


class Shell:
    """One browser tab's view of the job."""

    def __init__(self, job: Job) -> None:
        self._job, self._ended, self._waits_for_run = job, -1, job.running == RUN
        job.file.follow_outside()
        self._outside_changes = job.file.outside_changes
        ui.page_title(f"{job.file.path.name} – spont")
        with box("across centred top"):
            ui.label("spont").classes("name")
            ui.label(job.file.path.name).classes("cut").style("max-width: 220px; opacity: .8")
            self._tabs = ui.tabs(value=_MODEL, on_change=self._show_tab).props("dense")  # type: ignore[arg-type]
            self._progress = ui.label().classes("cut fills").style("text-align: right")
            self._undo = icon_button("undo", "Undo", lambda: self._step(job.file.undo), "md")
            self._redo = icon_button("redo", "Redo", lambda: self._step(job.file.redo), "md")
            self._run = ui.button("Run", icon="play_arrow", on_click=self._start, color="green-8")
            self._stop = ui.button("Stop", icon="stop", on_click=job.stop, color="negative")
            self._stop.set_visibility(False)
        self._share = ui.linear_progress(0, show_value=False, size="3px", color="green-8")
        with box("across fills") as model:
            self._model = ModelView(job)
        with box("across fills") as results:
            self._results = ResultsView(job)
        self._panels, self._tools = {_MODEL: model, _RESULTS: results}, []
        for make in TOOLS:
            with box("across fills") as panel:
                self._tools.append(tool := make(job))
            self._panels[tool.name], panel.props["data-tab"] = panel, tool.name
        with self._tabs:
            for name in self._panels:
                ui.tab(name)
        ui.on("returned", self._model.read_again)
        ui.on("undo", lambda: self._step(job.file.undo))
        ui.on("redo", lambda: self._step(job.file.redo))
        ui.timer(_TICK, self._follow)
        self._show_tab()

    def _show_tab(self) -> None:
        for name, panel in self._panels.items():
            panel.set_visibility(name == self._tabs.value)
        self._model.read_again()
        self._follow()

    def _start(self) -> None:
        if (sketch := self._model.sketch) is not None and sketch.errors:
            self._tabs.set_value(_MODEL)
            ui.notify("The model has errors, which are listed under the section.", type="negative")
            return
        self._job.start(RUN, calculations.run)
        self._waits_for_run = True
        self._follow()

    def _step(self, step: Callable[[], None]) -> None:
        with refusal_shown():
            step()
        self._follow()

    def _follow(self) -> None:
        job = self._job
        if not self._tabs.client.has_socket_connection:  # it lingers a while after a reload
            return
        job.file.follow_outside()
        if self._outside_changes != job.file.outside_changes:
            self._outside_changes = job.file.outside_changes
            ui.notify(f"{job.file.path.name} was changed outside the page, and is read again.")
        self._model.follow()
        if self._tabs.value == _RESULTS:
            self._results.follow()
        self._undo.set_enabled(job.file.can_undo)
        self._redo.set_enabled(job.file.can_redo)
        self._run.set_visibility(not job.running)
        self._stop.set_visibility(bool(job.running))
        self._progress.set_text(f"{job.running}: {job.progress}" if job.running else "")
        self._share.set_value(job.share if job.running else 0)
        if (sketch := self._model.sketch) is not None:
            self._results.compare_with(sketch.model_hash)
            for tool in self._tools:
                tool.follow(sketch.model_hash, sketch.materials)
        if self._ended != job.ended:
            self._ended = job.ended
            self._model.read_again()
            if self._waits_for_run and not job.running:
                self._waits_for_run = False
                if (run := job.outputs.get(RUN)) and run.version == job.file.version:
                    self._tabs.set_value(_RESULTS)
                else:  # the user is editing, and would lose the next keys
                    ui.notify("The run has ended. It is under Results.")
