"""What the page runs, and what it shows of a run."""

import asyncio
import re
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

import spont
from spont.app.job import Job
from spont.app.tasks import results
from spont.app.tasks.results import FIELDS, WALL, Choice, Overview, PhaseVerdict
from spont.app.tasks.same_scale import fields_alike, share_axes
from spont.post.drawing.view import Views
from tests.stored_jobs import DIG, MODEL, propped_results, propped_wall


def test_a_run_takes_the_file_as_it_was_at_the_click(tmp_path):
    async def call(task, file, folder, on_notice):
        path.write_text(MODEL.replace("phi = 32", "phi = 3"), encoding="utf-8")
        return [file.model().materials["$sand"].phi], "hash"

    async def click():
        job.start("Run", print)
        while job.running:
            await asyncio.sleep(0)

    (path := tmp_path / "job.toml").write_text(MODEL, encoding="utf-8")
    job = Job(path, SimpleNamespace(calculating=SimpleNamespace(call=call)))
    asyncio.run(click())
    assert job.outputs["Run"].blocks == [32]


def test_a_folder_may_be_reached_by_a_link_as_a_mapped_drive_is(tmp_path):
    (tmp_path / "share").mkdir()
    (tmp_path / "drive").symlink_to(tmp_path / "share")
    (path := tmp_path / "drive" / "job.toml").touch()
    assert Job(path, None).folder.name == "job-results"
    (tmp_path / "share" / "job-results").symlink_to(tmp_path)
    with pytest.raises(spont.ModelError, match="is a link"):
        Job(path, None)


def test_a_failed_phase_is_shown_first_and_a_picture_finds_its_phase():
    def phase(tone, *pictures):
        return PhaseVerdict(tone, "", [], list(pictures), [], [])

    phases = {
        "wall": phase("plain", FIELDS, "Settlement"),
        "collapsed": phase("bad", FIELDS, "Mechanism", "Settlement"),
        "branch": phase("plain", FIELDS, "Settlement"),
        "skipped": phase("bad", "Settlement"),
    }
    run = Overview("", [], phases, [])
    assert run.telling_phase == run.phase_with("Mechanism", "skipped") == "collapsed"
    assert run.phase_with(FIELDS, "wall") == "wall"
    assert run.pictures == [FIELDS, "Mechanism", "Settlement"]


def test_two_fields_get_the_colours_of_the_larger():
    def colour_bar(figure):
        return [own.get_text() for own in figure.texts if re.fullmatch(r"[\d.]+", own.get_text())]

    views = Views(run := propped_results())
    small, large = fields_alike([views.of("wall"), views.of(DIG)], "displacement", False)
    assert colour_bar(small) == colour_bar(large) != colour_bar(spont.plot.field(run, "wall"))


def test_two_diagrams_get_the_same_axes_and_unlike_ones_are_refused():
    run = propped_results()
    figures = [spont.plot.earth_pressure(run, name) for name in ("wall", DIG)]
    alone = [figure.axes[0].get_xlim()[1] for figure in figures]
    share_axes(figures)
    assert {figure.axes[0].get_xlim()[1] for figure in figures} == {max(alone)} != {min(alone)}
    with pytest.raises(LookupError):
        share_axes([figures[0], spont.plot.supports(run)])


def test_the_pointer_reads_a_wall_at_its_level(tmp_path):
    folder, wall = propped_wall(tmp_path), propped_results()[DIG].plates["wall"]
    at, choice = np.abs(wall.M).argmax(), Choice(WALL, DIG, member="wall")
    words = results.values_at(folder, choice, 0, wall.y[at]).replace("−", "-")
    assert f"M {wall.M[at]:.1f} kNm/m" in words and f"ux {1000 * wall.ux[at]:.1f} mm" in words
    assert not results.values_at(folder, replace(choice, member=None), 0, -7.5)
