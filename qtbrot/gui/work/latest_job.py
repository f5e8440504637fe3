"""Following input that comes faster than it can be computed, such as the pointer's position.

A queue of jobs would fall ever further behind, and cancelling the running job for each new input
would never give a result. So the running job finishes, and only the latest input waits for it.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, Generic, TypeVar

from qtbrot.engine.job import Job
from qtbrot.gui.work.workers import Outcome, Workers

if TYPE_CHECKING:
    from qtbrot.engine.engine import Engine

T = TypeVar("T")


class LatestJobRunner(Generic[T]):
    """Runs one job at a time, and of those submitted meanwhile only the last. GUI thread only."""

    def __init__(self, workers: Workers, on_value: Callable[[T], None]) -> None:
        """`on_value` is not called for a job that fails, is cancelled or returns None."""
        self._workers = workers
        self._on_value = on_value
        self._job: Job | None = None
        self._waiting_work: Callable[[Engine, Job], T] | None = None

    @property
    def busy(self) -> bool:
        return self._job is not None

    def submit(self, work: Callable[["Engine", Job], T]) -> None:
        if self._job:
            self._waiting_work = work
        else:
            self._job = self._workers.start(work, self._on_job_ended, urgent=True)

    def cancel(self) -> None:
        self._waiting_work = None
        if self._job:
            self._job.cancel()

    def _on_job_ended(self, outcome: Outcome[T]) -> None:
        ended_job, self._job = self._job, None
        work, self._waiting_work = self._waiting_work, None
        if work:
            self.submit(work)
        if ended_job and not ended_job.cancelled and outcome.value is not None:
            self._on_value(outcome.value)
