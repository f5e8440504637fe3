"""Running blocking work away from the GUI thread, and bringing its results back.

The engine's calls block until their tiles are done. So each job gets a thread that makes those
calls, while the pool computes the tiles. Results, progress and errors all come back through one
queued signal, so they reach the GUI thread in order, and its code needs no locks.
"""

import logging
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import TYPE_CHECKING, Generic, NamedTuple, TypeVar

from PySide6.QtCore import QObject, Qt, Signal

from qtbrot.engine.job import Job, Progress
from qtbrot.errors import CancelledError, QtbrotError
from qtbrot.gui.work import pool, thread_priority

if TYPE_CHECKING:
    from qtbrot.engine.engine import Engine

T = TypeVar("T")

_MAX_JOBS = 8  # These threads only wait for tiles, so their number need not follow the cores.


class Outcome(NamedTuple, Generic[T]):
    """How a job ended: with a value, with an error for the user, or cancelled, with neither."""

    value: T | None = None
    error: str | None = None


class Workers(QObject):
    """Owns the engine and every thread. GUI thread only, except where a method says otherwise.

    Callbacks arrive on the GUI thread, and never after `close`.
    """

    _posted = Signal(object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        thread_priority.shorten_gil_turns()
        thread_priority.disable_threaded_painting()
        self.tiles = pool.PoolExecutor(self)
        self._job_threads = ThreadPoolExecutor(
            _MAX_JOBS, "qtbrot-job", thread_priority.lower_thread_priority
        )
        self._jobs: set[Job] = set()
        self._engine: Engine | None = None
        self._engine_lock = threading.Lock()
        self._closed = False
        self._posted.connect(self._call_unless_closed, Qt.ConnectionType.QueuedConnection)

    def start(
        self,
        work: Callable[["Engine", Job], T],
        on_end: Callable[[Outcome[T]], None],
        on_progress: Callable[[Progress], None] | None = None,
        *,
        urgent: bool = False,
    ) -> Job:
        """Run `work` on a job thread. The tiles of urgent work go ahead of all others."""
        job = Job(partial(self.post, on_progress) if on_progress else None)

        def end(outcome: Outcome[T]) -> None:
            self._jobs.remove(job)
            on_end(outcome)

        def run() -> None:
            pool.urgent.set(urgent)
            self.post(end, self._run_to_outcome(work, job))

        if not self._closed:
            self._jobs.add(job)
            self._job_threads.submit(run)
        return job

    def post(self, callback: Callable[[T], None], value: T) -> None:
        """Have the GUI thread call `callback(value)`, in the order posted. Any thread may call."""
        self._posted.emit(partial(callback, value))

    def close(self) -> None:
        """Cancel all work and wait for it to stop."""
        if self._closed:
            return
        self._closed = True
        for job in self._jobs:
            job.cancel()
        self.tiles.set_motion(False)
        self._job_threads.shutdown()
        self.tiles.shutdown()
        if self._engine:
            self._engine.close()

    def _call_unless_closed(self, call: Callable[[], None]) -> None:
        if not self._closed:
            call()

    def _run_to_outcome(self, work: Callable[["Engine", Job], T], job: Job) -> Outcome[T]:
        """Run the work, and turn any exception into words for the user. Job thread only."""
        try:
            return Outcome(work(self._load_engine(), job))
        except CancelledError:
            return Outcome()
        except (QtbrotError, OSError) as error:
            return Outcome(error=str(error))
        except MemoryError:
            return Outcome(error="there is not enough memory; try a smaller size")
        except Exception as error:
            logging.getLogger(__name__).exception("a background job failed")
            return Outcome(error=f"unexpected {type(error).__name__}: {error}")

    def _load_engine(self) -> "Engine":
        """The one engine, which the first job makes. Job threads only."""
        with self._engine_lock:
            if self._engine is None:
                # Importing numba takes longer than showing the window, so it happens here.
                from qtbrot.engine.engine import Engine

                self._engine = Engine(self.tiles)
                thread_priority.exempt_imports_from_gc()
            return self._engine
