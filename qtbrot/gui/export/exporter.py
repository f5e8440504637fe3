"""The export queue. Exports run one at a time, since each keeps every core busy."""

import time
from enum import Enum
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QObject, Signal

from qtbrot.engine.job import Job, Progress
from qtbrot.errors import InputError
from qtbrot.export.video.segments import discard_segments
from qtbrot.gui.export import orders
from qtbrot.gui.export.orders import Order, VideoOrder
from qtbrot.gui.wording import clock_text, sentence
from qtbrot.gui.work.workers import Outcome, Workers

if TYPE_CHECKING:
    from qtbrot.engine.engine import Engine

_WATCH_BEFORE_GUESSING_S = 0.5  # A shorter run gives a wild estimate of the time left.


class ExportState(Enum):
    WAITING = "Waiting"
    RUNNING = "Exporting"
    STOPPED = "Stopped"


class Ticket(NamedTuple):
    """An order's place in the queue. `problem` says why it stopped, if it failed."""

    order: Order
    state: ExportState
    problem: str = ""


class _FlashingError(Exception):
    """Stops an export before its first frame. It holds the warning."""


class Exporter(QObject):
    """A video that stops, even with the whole program, stays in `tickets` to be resumed."""

    changed = Signal()
    progressed = Signal(object)
    """A Progress whose words include the time left, or None at the end."""
    ended = Signal(str, bool)
    """What to tell the user, and whether it is a failure."""
    saved = Signal(object)
    """The Path of a file that is now complete. It follows `ended`."""
    flashed = Signal(object, str)
    """A VideoOrder that has stopped because its film flashes, and the warning."""

    def __init__(self, workers: Workers, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.workers = workers
        self.tickets = {order.path: Ticket(order, ExportState.STOPPED) for order in orders.recall()}
        self._warned: dict[Path, Order] = {}
        self._job: Job | None = None
        self._first: Progress | None = None
        self._first_s = 0.0

    @property
    def running(self) -> bool:
        return self._job is not None

    def check(self, order: Order) -> None:
        """Raise InputError unless an order can be added."""
        if (ticket := self.tickets.get(order.path)) and ticket.state != ExportState.STOPPED:
            raise InputError(f"the queue already has {order.path.name}; choose another name")
        order.check()

    def add(self, order: Order) -> None:
        """Queue a checked order. One that had stopped keeps its place."""
        if isinstance(order, VideoOrder):
            orders.remember(order)
        self.tickets[order.path] = Ticket(order, ExportState.WAITING)
        self._advance()

    def add_despite_flashes(self, order: Order) -> None:
        """As `add`, for an order whose warning the user has read."""
        self._warned[order.path] = order
        self.add(order)

    def cancel(self) -> None:
        """Stop the export that is running. The next one then starts."""
        if self._job:
            self._job.cancel()

    def remove(self, path: Path) -> None:
        """Give up an export that is not running, and delete what it had made."""

        def discard(*_: object) -> None:
            discard_segments(path)
            orders.forget(path)

        def end(outcome: Outcome[None]) -> None:
            if outcome.error:
                self.ended.emit(sentence(outcome.error), True)

        del self.tickets[path]
        self._warned.pop(path, None)
        self.workers.start(discard, end)
        self.changed.emit()

    def _advance(self) -> None:
        waiting = [
            each.order for each in self.tickets.values() if each.state == ExportState.WAITING
        ]
        if waiting and not self.running:
            order = waiting[0]
            self.tickets[order.path] = Ticket(order, ExportState.RUNNING)
            end = partial(self._end, order)
            fill = partial(_fill, order, self._warned.get(order.path) == order)
            self._job = self.workers.start(fill, end, self._report)
            self._report(Progress("Starting", None))
        self.changed.emit()

    def _report(self, progress: Progress) -> None:
        now_s = time.monotonic()
        if self._first is None or self._first.stage != progress.stage:
            self._first, self._first_s = progress, now_s
        left_s = seconds_left(self._first.fraction, progress.fraction, now_s - self._first_s)
        if left_s is not None:
            progress = progress._replace(stage=f"{progress.stage}, {clock_text(left_s)} left")
        self.progressed.emit(progress)

    def _end(self, order: Order, outcome: Outcome[list[str] | _FlashingError]) -> None:
        self._job = None
        if isinstance(outcome.value, _FlashingError):
            self.tickets[order.path] = Ticket(order, ExportState.STOPPED)
            self.progressed.emit(None)
            self._advance()
            self.flashed.emit(order, str(outcome.value))
            return
        if outcome.value is None and isinstance(order, VideoOrder):
            self.tickets[order.path] = Ticket(order, ExportState.STOPPED, outcome.error or "")
        else:
            del self.tickets[order.path]
            self._warned.pop(order.path, None)
        self.progressed.emit(None)
        if outcome.error:
            self.ended.emit(sentence(outcome.error), True)
        elif outcome.value is None:
            self.ended.emit("The export was cancelled.", False)
        else:
            file = orders.first_file(order)
            name = file.name if file == order.path else f"the frames in {file.parent.name}"
            self.ended.emit(" ".join([f"Saved {name}.", *outcome.value]), False)
            self.saved.emit(file)
        self._advance()


def _fill(order: Order, is_warned: bool, engine: "Engine", job: Job) -> list[str] | _FlashingError:
    def stop(warning: str) -> None:
        raise _FlashingError(warning)

    try:
        if isinstance(order, VideoOrder) and not is_warned:
            notices = order.fill(engine, job, on_flashing=stop)
        else:
            notices = order.fill(engine, job)
    except _FlashingError as flashing:
        return flashing
    orders.forget(order.path)  # Here, because the window may close before it hears.
    return notices


def seconds_left(first: float | None, now: float | None, elapsed_s: float) -> float | None:
    """How long a stage will still take, from two of its fractions; None if too soon to say."""
    if first is None or now is None or now <= first or elapsed_s < _WATCH_BEFORE_GUESSING_S:
        return None
    return elapsed_s * (1 - now) / (now - first)
