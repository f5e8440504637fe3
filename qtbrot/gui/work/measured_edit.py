"""Edits of the scene that depend on measuring its picture, such as fitting the colours to it.

Measuring needs the engine, so it runs in the background, and the user may edit meanwhile. It
therefore returns a function from scene to scene, which is applied to the scene as it is by then.
That keeps any change of colours. If the view or the formula has changed, the result is dropped.
"""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from qtbrot.engine.job import Job
from qtbrot.gui.model.document import Document
from qtbrot.gui.wording import sentence
from qtbrot.gui.work.workers import Outcome, Workers
from qtbrot.scene.scene import Scene

if TYPE_CHECKING:
    from qtbrot.engine.engine import Engine

SceneChange = Callable[[Scene], Scene]


class MeasuredEdit:
    """Makes one such edit at a time. GUI thread only."""

    def __init__(
        self, document: Document, workers: Workers, show_status: Callable[[str], None]
    ) -> None:
        self._document = document
        self._workers = workers
        self._show_status = show_status
        self._job = Job()

    def start(
        self,
        measure: Callable[[Scene, "Engine", Job], SceneChange],
        undo_title: str,
        done_message: str,
    ) -> None:
        """Cancel any earlier edit, run `measure` on a job thread, and apply what it returns."""
        measured_scene = self._document.scene

        def apply(outcome: Outcome[SceneChange]) -> None:
            change = outcome.value
            if outcome.error:
                self._show_status(sentence(outcome.error))
            elif change and self._document.scene.same_counts(measured_scene):
                self._document.set_scene(change(self._document.scene), undo_title)
                self._show_status(done_message)
            elif change:
                self._show_status(f"{undo_title} was given up, because the view changed.")

        self._job.cancel()
        self._show_status("Measuring the view…")
        self._job = self._workers.start(partial(measure, measured_scene), apply, urgent=True)
