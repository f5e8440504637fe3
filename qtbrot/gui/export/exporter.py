"""The export that is under way."""

import time
from functools import partial

from PySide6.QtCore import QObject, Signal

from qtbrot.engine.job import Job, Progress
from qtbrot.gui.export.orders import Order
from qtbrot.gui.wording import clock_text, sentence
from qtbrot.gui.work.workers import Outcome, Workers

_WATCH_BEFORE_GUESSING_S = 0.5


class Exporter(QObject):
    progressed = Signal(object)
    """A Progress whose words include the time left, or None at the end."""
    ended = Signal(str, bool)
    """What to tell the user, and whether it is a failure."""

    def __init__(self, workers: Workers, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._workers = workers
        self._job: Job | None = None
        self._first: Progress | None = None
        self._first_s = 0.0

    @property
    def running(self) -> bool:
        return self._job is not None

    def start(self, order: Order) -> None:
        self._job = self._workers.start(order.fill, partial(self._end, order), self._report)
        self._report(Progress("Starting", None))

    def cancel(self) -> None:
        if self._job:
            self._job.cancel()

    def _report(self, progress: Progress) -> None:
        now_s = time.monotonic()
        if self._first is None or self._first.stage != progress.stage:
            self._first, self._first_s = progress, now_s
        left_s = seconds_left(self._first.fraction, progress.fraction, now_s - self._first_s)
        if left_s is not None:
            progress = progress._replace(stage=f"{progress.stage}, {clock_text(left_s)} left")
        self.progressed.emit(progress)

    def _end(self, order: Order, outcome: Outcome[list[str]]) -> None:
        self._job = None
        self.progressed.emit(None)
        if outcome.error:
            self.ended.emit(sentence(outcome.error), True)
        elif outcome.value is None:
            self.ended.emit("The export was cancelled.", False)
        else:
            self.ended.emit(" ".join([f"Saved {order.path.name}.", *outcome.value]), False)


def seconds_left(first: float | None, now: float | None, elapsed_s: float) -> float | None:
    """How long a stage will still take, from two of its fractions; None if too soon to say."""
    if first is None or now is None or now <= first or elapsed_s < _WATCH_BEFORE_GUESSING_S:
        return None
    return elapsed_s * (1 - now) / (now - first)
