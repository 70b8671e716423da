"""Reports of how far a run has come."""

from collections.abc import Callable
from dataclasses import dataclass

from spont.model.model import Model
from spont.model.sequence import phase_names

_TASKS = {
    "meshing": "meshing",
    "loading": "{value:.0%} carried",
    "consolidation": "{value:.3g} days",
    "safety": "reducing strength, F = {value:.3f}",
    "limit load": "raising the load, {value:.3g} times",
    "bounds": "closing the bounds, gap {value:.1%}",
    "sections": "each section by itself, F = {value:.3f}",
    "ultimate": "finding what each section needs or can give",
    "done": "done",
    "kept": "unchanged, and kept from the last run",
}


@dataclass(frozen=True)
class Progress:
    """One report from a run, as `spont.run(model, progress=f)` passes it to `f`.

    `task` is "meshing", "loading", "consolidation", "safety", "limit load", "bounds", "sections",
    "ultimate", "done", or "kept" for a phase whose stored results are used again. `value` is the
    fraction carried, the days passed, F, the load multiplier or the gap between the bounds.
    `mesh_pass` counts refinements of the mesh.
    """

    phase: str
    task: str
    value: float = 0.0
    mesh_pass: int = 0


Listener = Callable[[Progress], None]


def progress_words(model: Model, progress: Progress) -> str:
    """Say in one line how far a run of this model has come."""
    words, names = _TASKS[progress.task].format(value=progress.value), phase_names(model)
    if progress.task == "done" and progress.value < 1:
        words = f"stopped at {progress.value:.1%}"
    if progress.task != "meshing":
        words = f"[{names.index(progress.phase) + 1}/{len(names)}] {progress.phase}: {words}"
    if model.mesh.refine:
        words = f"mesh {progress.mesh_pass + 1} of {model.mesh.refine + 1}: {words}"
    return words
