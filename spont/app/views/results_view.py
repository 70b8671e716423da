"""The results by phase, with the run before beside them."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from nicegui import background_tasks, events, ui

from spont.app.job import Job, words_of
from spont.app.tasks import results
from spont.app.tasks.calculations import PREVIOUS
from spont.app.tasks.drawing import Drawing
from spont.app.tasks.results import FIELDS, WALL, Choice, Overview
from spont.app.views.picture import overlaid
from spont.app.views.widgets import Part, PhaseStrip, box, show_blocks, text_button
from spont.post.blocks import Block, Remark
from spont.results.store.folder import SUMMARY

RUN = "Run"
_SUMMARY = "Summary"
_RUNS = "This run", "The run before"
_HINTS = {
    FIELDS: "Point at the soil to read its values.",
    WALL: "Point at a diagram of a plate to read its values.",
}
_OF_A_SECTION = FIELDS, WALL, "Earth pressure", "Settlement"
_OF_A_MEMBER = WALL, "Earth pressure", "Envelopes"


class ResultsView:
    """Shows what is stored in the job's results folder."""

    def __init__(self, job: Job) -> None:
        self._job, self._worker = job, job.workers.drawing
        self._folders = job.folder, job.folder / PREVIOUS
        self._runs: list[Overview | None] = [None, None]
        self._choice, self._beside, self._turn = Choice(_SUMMARY, ""), False, 0
        self._keeps_phase = False  # until the user picks one, a new run shows its last
        self._stamp: object = None  # of the results that were last read
        self._is_reading = False
        self._unread: list[Block] = []  # why a folder cannot be read
        self._pointed: list[Any] | None = None
        self._list = Part("down side scrolls")
        with box("down fills"):
            self._bar = Part("across centred bar")
            self._outdated = ui.label("The model has changed since this run. Run it again.")
            self._outdated.classes("notice").set_visibility(False)
            self._failure, self._panes = Part("down"), box("across fills")
            self._reading = ui.label().classes("under-pointer quiet")
            self._strip = PhaseStrip(self._choose_phase)
            self._remarks = box("down messages scrolls")
        ui.on("probe", self._on_probe)

    def compare_with(self, model_hash: str | None) -> None:
        """Warn if the results are not those of the model as it is now, or if its run failed."""
        self._outdated.set_visibility(
            bool(self._runs[0] and self._runs[0].model_hash != model_hash)
        )
        output = self._job.outputs.get(RUN)
        failure = output.blocks if output and output.version == self._job.file.version else []
        self._failure.show(blocks := failure + self._unread, lambda: _notice(blocks))

    def follow(self) -> None:
        """Read the folder again if it has changed, by a run from here or from the command line."""
        stamp = None
        with suppress(OSError):
            stamp = (self._job.folder / SUMMARY).stat().st_mtime_ns
        if (stamp, self._job.ended) != self._stamp and not self._is_reading:
            self._stamp, self._is_reading = (stamp, self._job.ended), True
            background_tasks.create(self._read())

    async def _read(self) -> None:
        self._unread, before = [], self._runs[0]
        for index, folder in enumerate(self._folders):
            try:
                self._runs[index] = await self._worker.call(results.overview, folder)
            except Exception as error:
                self._runs[index] = None
                self._unread += [Remark(words, "bad") for words in words_of(error)]
        self._is_reading = False
        if (run := self._runs[0]) is not None and run != before:
            phase = run.phases.get(self._choice.phase)
            if (
                phase is None
                or not self._keeps_phase
                or run.phases[run.telling_phase].tone == "bad"
            ):
                self._choice = replace(self._choice, phase=run.telling_phase)
        await self._show()

    def _choose_phase(self, name: str) -> None:
        self._keeps_phase = True
        self._choose(phase=name)

    def _choose_picture(self, name: str) -> None:
        if (run := self._runs[0]) is not None:
            self._choose(picture=name, phase=run.phase_with(name, self._choice.phase))

    def _choose(self, beside: bool | None = None, **changes: Any) -> None:
        self._choice = replace(self._choice, **changes)
        self._beside = self._beside if beside is None else beside
        background_tasks.create(self._show())

    async def _show(self) -> None:
        self._turn = turn = self._turn + 1
        if (run := self._runs[0]) is None:
            with self._panes.clear(), box("down blocks"):
                ui.label("There are no results yet. Click Run.").classes("quiet")
            return
        choice = self._choice = _possible(self._choice, run)
        drawn = choice.picture != _SUMMARY and choice.picture in run.phases[choice.phase].pictures
        titles: dict[str, str] = {}
        if choice.picture == FIELDS and drawn:
            with suppress(Exception):  # the picture then tells why
                titles = await self._worker.call(results.quantities, self._folders[0], choice)
            if choice.quantity not in titles:
                choice = self._choice = replace(choice, quantity="displacement")
        if turn != self._turn or self._panes.is_deleted:
            return
        self._show_choices(run, choice, titles)
        shown = range(2 if self._beside and self._runs[1] else 1)
        alike = await self._pictures_alike(choice) if len(shown) > 1 else []
        pictures = alike or [await self._picture(index, choice) for index in shown]
        if turn != self._turn or self._panes.is_deleted:
            return
        with self._panes.clear():
            for index, picture in enumerate(pictures):
                with box("down fills"):
                    if len(pictures) > 1:
                        with box("across centred bar"):
                            ui.label(_RUNS[index]).classes("heading")
                            if index and alike:
                                ui.label("Both pictures have the same scales.").classes("quiet")
                            elif index and all(isinstance(own, str) for own in pictures):
                                ui.label("Each picture has its own scale.").classes("warning")
                    self._pane(self._runs[index], picture)

    async def _pictures_alike(self, choice: Choice) -> list[str | Remark | None]:
        if choice.picture != _SUMMARY:
            with suppress(Exception):  # they are then drawn one by one, which tells of any fault
                drawings = await self._worker.call(results.pictures_alike, self._folders, choice)
                return [_shown(own, index, choice) for index, own in enumerate(drawings)]
        return []

    async def _picture(self, index: int, choice: Choice) -> str | Remark | None:
        if choice.picture == _SUMMARY:
            return None
        try:
            drawing = await self._worker.call(results.picture, self._folders[index], choice)
        except Exception as error:
            words = " ".join(words_of(error))
            return Remark(f"{words[0].upper()}{words[1:].rstrip('.')}.")
        return _shown(drawing, index, choice)

    @staticmethod
    def _pane(run: Overview | None, picture: str | Remark | None) -> None:
        if isinstance(picture, str):
            ui.html(picture, sanitize=False).classes("picture fills scrolls")
        elif run is not None:
            with box("down fills scrolls blocks"):
                show_blocks(run.summary if picture is None else [picture])

    def _show_choices(self, run: Overview, choice: Choice, titles: dict[str, str]) -> None:
        phase = run.phases[choice.phase]
        names, members = [_SUMMARY, *run.pictures], _members(run, choice)

        def pictures() -> dict[str, ui.element]:
            return {n: text_button(n, "item", partial(self._choose_picture, n)) for n in names}

        def options() -> None:
            ui.label(choice.picture).classes("heading")
            if titles:
                self._select("quantity", titles, choice.quantity)
                whole = ui.checkbox("Whole model", value=choice.whole).props("dense")
                whole.on_value_change(lambda event: self._choose(whole=event.value))
            if choice.picture in _OF_A_MEMBER and len(members) > 1:
                self._select("member", members, choice.member)
            if run.sections and choice.picture in _OF_A_SECTION:
                sections = {None: "the governing section"} | {name: name for name in run.sections}
                self._select("section", sections, choice.section)
            box("fills")
            beside = ui.switch("Beside the run before", value=self._beside).props("dense")
            beside.on_value_change(lambda event: self._choose(event.value))
            beside.set_enabled(self._runs[1] is not None)

        self._list.show(names, pictures)
        self._list.mark(choice.picture, {n: "quiet" for n in names[1:] if n not in phase.pictures})
        self._bar.show((choice, titles, members, run.sections, not self._runs[1]), options)
        badges = {name: own.badge for name, own in run.phases.items()}
        self._strip.show(badges, choice.phase, {name: own.tone for name, own in run.phases.items()})
        with self._remarks.clear():
            show_blocks(phase.remarks)
        self._reading.set_text(_HINTS.get(choice.picture, ""))

    def _select(self, key: str, options: Any, value: Any) -> None:
        field = ui.select(options, value=value).props("dense outlined options-dense")
        field.style("min-width: 240px").props["aria-label"] = key
        field.on_value_change(lambda event: self._choose(**{key: event.value}))

    async def _on_probe(self, event: events.GenericEventArguments) -> None:
        """Only the latest place is looked up."""
        is_busy, self._pointed = self._pointed is not None, event.args
        while not is_busy and (place := self._pointed) is not None:
            folder: Path = self._folders[place[0]]
            try:
                words = await self._worker.call(results.values_at, folder, self._choice, *place[1:])
            except Exception:  # a run is replacing the results
                words = ""
            whose = f"{_RUNS[place[0]]}:   " if words and self._beside else ""
            self._reading.set_text(whose + words)
            self._pointed = None if self._pointed is place else self._pointed


def _shown(drawing: Drawing, index: int, choice: Choice) -> str:
    return overlaid(drawing, probe=index if choice.picture in _HINTS else None)


def _members(run: Overview, choice: Choice) -> list[str]:
    phase = run.phases[choice.phase]
    return phase.members if choice.picture == WALL else phase.plates


def _notice(blocks: list[Block]) -> None:
    if blocks:
        with box("down notice"):
            show_blocks(blocks)


def _possible(choice: Choice, run: Overview) -> Choice:
    """Keep what was chosen, as far as this run has it."""
    if choice.phase not in run.phases:
        choice = replace(choice, phase=run.telling_phase)
    members = _members(run, choice)  # it is named, so that both runs show the same one
    member = choice.member if choice.member in members else next(iter(members), None)
    section = choice.section if choice.section in run.sections else None
    return replace(choice, member=member, section=section)
