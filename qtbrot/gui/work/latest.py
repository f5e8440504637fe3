"""Small jobs that follow the pointer or the view."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Generic, TypeVar

from qtbrot.engine.job import Job
from qtbrot.gui.work.workers import Outcome, Workers

if TYPE_CHECKING:
    from qtbrot.engine.engine import Engine

T = TypeVar("T")


class Latest(Generic[T]):
    """Runs one job at a time, and of those asked for meanwhile only the last. GUI thread only."""

    def __init__(self, workers: Workers, on_value: Callable[[T], None]) -> None:
        self._workers, self._on_value = workers, on_value
        self._job: Job | None = None
        self._next: Callable[[Engine, Job], T] | None = None

    @property
    def busy(self) -> bool:
        return self._job is not None

    def ask(self, work: Callable[["Engine", Job], T]) -> None:
        if self._job:
            self._next = work
        else:
            self._job = self._workers.start(work, self._end, urgent=True)

    def cancel(self) -> None:
        self._next = None
        if self._job:
            self._job.cancel()

    def _end(self, outcome: Outcome[T]) -> None:
        job, work, self._job, self._next = self._job, self._next, None, None
        if work:
            self.ask(work)
        if job and not job.cancelled and outcome.value is not None:
            self._on_value(outcome.value)
