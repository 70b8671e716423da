"""The calculations of the commands. Each gives its tables, and the hash of the model it read."""

import os
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple, cast

import spont
from spont.analysis.build.soils import soil_materials
from spont.analysis.progress import Listener, Progress, progress_words
from spont.child_process import notify_parent
from spont.compile_listener import COMPILING_NOTICE, on_compiling
from spont.model.base.errors import ModelError
from spont.model.base.limits import MOST_MODEL_BYTES
from spont.model.io.dxf.drawing import Drawing
from spont.model.io.file import parse_toml
from spont.model.io.text import read_text
from spont.model.model import Model
from spont.model.sequence import phase_names
from spont.post import documents, soil_test_plan
from spont.post.blocks import Block, Picture, Remark
from spont.post.figures import diagrams
from spont.post.figures.layout.page import Page
from spont.post.figures.soil_tests import soil_tests_figure
from spont.post.result_set import METHOD_TITLES
from spont.post.tables.comparison import comparison_tables
from spont.post.tables.design import design_tables
from spont.post.tables.soil_tests import key_figures
from spont.results.own_files import ResultsError, remove
from spont.results.stamps import fingerprint_of
from spont.results.store.fingerprint import model_hash
from spont.results.store.folder import SUMMARY, claim_folder

PREVIOUS = "previous"  # the folder of the run before, within the results
_Answer = tuple[list[Block], str]
_QUIET = 0.1  # s between two reports of progress


class Snapshot(NamedTuple):
    """The file as it was at the click. The user may type on before the worker is free."""

    path: Path
    text: str

    def model(self) -> Model:
        """Do as `spont.load`."""
        notes = read_text(self.path, MOST_MODEL_BYTES)[1]
        return parse_toml(self.path, self.text, notes, Model)


def run(file: Snapshot, folder: Path) -> _Answer:
    """Do as `spont run`, and keep the results that this replaces."""
    model = file.model()
    spont.check(model)
    _keep_previous(folder, model_hash(model))
    with _progress(model) as listener:
        spont.run(model, folder, progress=listener)
    return [], model_hash(model)


def report(file: Snapshot, folder: Path) -> _Answer:
    """Do as `spont run --report`."""
    answer = run(file, folder)
    notify_parent("writing the report", 1.0)
    spont.write_report(folder)
    return answer


def compare(file: Snapshot, folder: Path) -> _Answer:
    """Do as `spont compare`, with diagrams of the last phase if the model has been run."""
    model = file.model()
    found = documents.compare(model, folder, [*METHOD_TITLES], lambda _: _progress(model))
    blocks: list[Block] = [Remark("For diagrams too, click Run and then calculate this again.")]
    with suppress(ResultsError, LookupError):
        if spont.open_results(folder).model_hash == model_hash(model):
            blocks = []
            blocks.append(Picture("", cast(Page, diagrams.comparison(folder)).svg()))
    return [*blocks, *comparison_tables(model, found)], model_hash(model)


def design(file: Snapshot, folder: Path, methods: list[str]) -> _Answer:
    """Do as `spont design`, with the verdict first."""
    model = file.model()
    found = documents.design(model, folder, methods, lambda route: _progress(model, route))
    *tables, verdict = design_tables(model, found)
    assert isinstance(verdict, Remark)
    headline, _, rest = verdict.text.partition(". ")
    failing = [
        Remark(f"{METHOD_TITLES[method]}: {words}", "bad")
        for method, result in found.items()
        for words in (
            *(
                f"{own.member}, {own.check}, has a utilisation of {own.utilisation:.2f}"
                for own in result.checks
                if own.utilisation > 1
            ),
            *result.failures[:1],
        )
    ]
    return [replace(verdict, text=headline), *failing, Remark(rest), *tables], model_hash(model)


def soil_tests(file: Snapshot, _folder: Path, name: str, options: dict[str, Any]) -> _Answer:
    """Do as `spont soiltest`."""
    model, plan = file.model(), soil_test_plan.SoilTestPlan(**options)
    if (material := model.materials.get(name)) is None:
        raise ModelError.at("materials", "choose one that the model has")
    soil_materials({name: material})
    starts = soil_test_plan.starts(plan)
    curves, warnings = soil_test_plan.curves(material, starts, plan)
    picture = soil_tests_figure(curves).finish(f"{name}: {material.soil_model.title}").svg()
    blocks: list[Block] = [Picture("", picture), *key_figures(material, starts, plan.days)]
    return blocks + [Remark(words, "warning") for words in warnings], model_hash(model)


def drawing_layers(file: Path) -> list[str]:
    """List the layers of a DXF drawing that have lines."""
    return Drawing(file).layers


def warm_up() -> None:
    """Load the solver, and compile it if this is its first use, by solving a small wall."""
    model = spont.Model.model_validate(
        {
            "materials": {"sand": {"gamma": 18, "E": 3e4, "nu": 0.3, "phi": 32, "c": 5}},
            "ground": {
                "surface": [(-6, 0), (4, 0)],
                "bottom": -6,
                "layers": [{"material": "sand"}],
            },
            "plates": {"wall": {"x": 0, "top": 0, "toe": -4, "EA": 3e6, "EI": 4e4}},
            "phases": [{"name": "dig", "activate": "wall", "excavate": {"x": (0, 4), "level": -1}}],
            "mesh": {"size": 4},
        }
    )
    spont.run(model)


@contextmanager
def _progress(model: Model, route: str = "") -> Iterator[Listener]:
    names, told, done = phase_names(model), 0.0, 0

    def listen(progress: Progress) -> None:
        nonlocal told, done
        done += progress.task in ("done", "kept")
        if time.monotonic() > told + _QUIET:
            words = f"{route}: " * bool(route) + progress_words(model, progress)
            notify_parent(words, done / len(names) / (model.mesh.refine + 1))
            told = time.monotonic()

    with on_compiling(lambda: notify_parent(COMPILING_NOTICE, 0.0)):
        yield listen


def _keep_previous(folder: Path, new_hash: str) -> None:
    """Copy a finished run of another model. Links take no room, and results are never rewritten."""
    try:
        old = spont.open_results(folder)
    except ResultsError:
        return
    if old.model_hash == new_hash or not old.complete or (folder / PREVIOUS).is_symlink():
        return
    claim_folder(target := folder / PREVIOUS, [phase.name for phase in old.phases])
    remove(target / SUMMARY)
    for path in target.glob("*.vtu"):
        if fingerprint_of(path) is not None:
            remove(path)
    for name in [*(phase.file for phase in old.phases if phase.file), SUMMARY]:
        with suppress(FileNotFoundError):
            try:
                os.link(folder / Path(name).name, target / Path(name).name)
            except OSError:
                shutil.copyfile(folder / Path(name).name, target / Path(name).name)
