"""Background work on the timeline that shows its progress and can be cancelled."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, TypeVar

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtGui import QGuiApplication

from qtbrot.engine.job import Job, Progress
from qtbrot.gui.work.workers import Outcome, Workers

if TYPE_CHECKING:
    from qtbrot.engine.engine import Engine

T = TypeVar("T")

_DRAG_POLL_MS = 100  # Between looks at whether a drag has ended.


class MusicTask(QObject):
    """Runs one job at a time. `progress` is None while there is none."""

    changed = Signal()
    cancelled = Signal()
    """By the user."""

    def __init__(self, workers: Workers, parent: QObject) -> None:
        super().__init__(parent)
        self.progress: Progress | None = None
        self._workers, self._job = workers, Job()

    def start(
        self, stage: str, work: Callable[["Engine", Job], T], on_end: Callable[[Outcome[T]], None]
    ) -> None:
        """Replace any earlier job. `on_end` is not called for one that is replaced or stopped."""

        def report(progress: Progress) -> None:
            if not job.cancelled:
                self._show(progress)

        def end(outcome: Outcome[T]) -> None:
            if job.cancelled:
                return
            # A drag works from the timeline as it was at the press, so it would drop the result.
            if QGuiApplication.mouseButtons() != Qt.MouseButton.NoButton:
                QTimer.singleShot(_DRAG_POLL_MS, self, partial(end, outcome))
                return
            self._show(None)
            on_end(outcome)

        self._job.cancel()
        job = self._job = self._workers.start(work, end, report, urgent=True)
        self._show(Progress(stage, None))

    def stop(self) -> None:
        self._job.cancel()
        self._show(None)

    def cancel(self) -> None:
        """Stop at the user's wish."""
        if self.progress:
            self.stop()
            self.cancelled.emit()

    def _show(self, progress: Progress | None) -> None:
        self.progress = progress
        self.changed.emit()
