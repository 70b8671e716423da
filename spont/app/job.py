"""The job that the page shows: its file, and the calculation that is running or has ended.

It lives in the server, so a calculation goes on if a tab is reloaded or closed.
"""

import asyncio
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from spont.app.editing.model_file import ModelFile
from spont.app.tasks import calculations, section
from spont.app.worker import Worker
from spont.child_process import ChildDied
from spont.model.base.errors import ModelError
from spont.post.blocks import Block, Remark, Tone


class Workers:
    """One process draws, and so answers at once while the other calculates."""

    def __init__(self) -> None:
        self.drawing, self.calculating = Worker(section.warm_up), Worker(calculations.warm_up)

    def warm_up(self) -> None:
        """Load the libraries in both."""
        self.drawing.warm_up()
        self.calculating.warm_up()

    def close(self) -> None:
        """End both."""
        self.drawing.close()
        self.calculating.close()


@dataclass(frozen=True)
class Output:
    """What a calculation gave, and the hash of its model, which is None if it failed."""

    blocks: list[Block]
    model_hash: str | None
    options: tuple[Any, ...]
    version: int  # of the file, when it was started


class Job:
    """`running` names the calculation in hand, or is "". `ended` counts those that have ended."""

    def __init__(self, path: Path, workers: Workers) -> None:
        self.folder = path.with_name(f"{path.stem}-results")
        if self.folder.resolve() != path.parent.resolve() / self.folder.name:
            raise ModelError.at(
                "", f"{self.folder} is a link; the page keeps to the model's folder"
            )
        self.file, self.workers = ModelFile(path, self.folder / "before-editing.toml"), workers
        self.running, self.progress, self.share, self.ended = "", "", 0.0, 0
        self.outputs: dict[str, Output] = {}
        self._task: asyncio.Task[None] | None = None
        self._stopped = False

    def start(self, name: str, task: Callable[..., tuple[list[Block], str]], *options: Any) -> None:
        """Start one of the `calculations` on the file as it is now, unless one is running."""
        if not self.running:
            self.running, self.progress, self.share, self._stopped = name, "starting", 0.0, False
            self.outputs = {key: own for key, own in self.outputs.items() if own.model_hash}
            self.file.follow_outside()
            file = calculations.Snapshot(self.file.path, self.file.text)
            self._task = asyncio.create_task(self._calculate(name, task, file, options))

    def stop(self) -> None:
        """End the calculation. The phases that it has finished are stored."""
        if self.running:
            self._stopped = True
            self.workers.calculating.stop()

    async def _calculate(
        self, name: str, task: Callable[..., Any], file: calculations.Snapshot, options: Any
    ) -> None:
        def on_notice(words: str, share: float) -> None:
            self.progress, self.share = words, share
            if self._stopped:  # it was still waiting for its turn when it was stopped
                self.workers.calculating.stop()

        worker, arguments = self.workers.calculating, (file, self.folder, *options)
        version = self.file.version
        try:
            blocks, model_hash = await worker.call(task, *arguments, on_notice=on_notice)
            self.outputs[name] = Output(blocks, model_hash, options, version)
        except Exception as error:
            stopped = self._stopped and isinstance(error, ChildDied)
            lines = ["It was stopped. Finished phases are kept."] if stopped else words_of(error)
            tone: Tone = "warning" if stopped else "bad"
            self.outputs[name] = Output(
                [Remark(own, tone) for own in lines], None, options, version
            )
        finally:
            self.running, self.ended = "", self.ended + 1


def words_of(error: Exception) -> list[str]:
    """Say why a call in a worker failed."""
    if isinstance(error, ModelError):
        return [str(fault._replace(file=None, line=None)) for fault in error.faults]
    if isinstance(error, ChildDied):
        said = f" Its last words: {error.last_error}" if error.last_error else ""
        return [f"The worker crashed: {error}. Nothing is lost, so try again.{said}"]
    if isinstance(error, MemoryError):
        return ["There is not enough memory for this mesh; give a larger mesh.size."]
    if isinstance(error, OSError | ImportError | LookupError):
        return [str(error)]
    return [f"This is a fault in spont, and says nothing about the model: {error!r}"]
