"""Qt's thread pools, as the Executor that the engine expects.

The canvas and an export share one engine, and the canvas must not wait for the export. In a single
queue its tiles would wait for a running tile, whatever their priority, and that can take seconds.
So urgent tasks have a pool of their own, and background tasks hold back while there are any.
"""

import threading
from collections.abc import Callable
from concurrent.futures import Executor, Future
from contextvars import ContextVar
from typing import ParamSpec, TypeVar

from PySide6.QtCore import QObject, QThreadPool

from qtbrot.gui.work.thread_priority import lower_thread_priority

P = ParamSpec("P")
T = TypeVar("T")

urgent = ContextVar("urgent", default=False)
"""Whether what this thread submits goes ahead of everything else.

It belongs to the submitting thread so that the canvas and exports can share one engine.
"""

_STACK_BYTES = 16 << 20  # As Python's own threads have. On macOS, Qt's would get only 512 KB.
_GIVE_WAY_S = 0.25  # Short, so that an export neither starves nor is slow to cancel.


def new_pool(parent: QObject | None) -> QThreadPool:
    pool = QThreadPool(parent)
    pool.setStackSize(_STACK_BYTES)
    return pool


class PoolExecutor(Executor):
    """Any thread but the pools' own may submit.

    Only the GUI thread may call the `set_` methods.
    """

    def __init__(self, parent: QObject | None = None, give_way_s: float = _GIVE_WAY_S) -> None:
        """Each background task waits at most `give_way_s` for the urgent ones to end."""
        self._urgent_pool = new_pool(parent)
        self._background_pool = new_pool(parent)
        self._give_way_s = give_way_s
        self._in_motion = False
        # Unfinished urgent tasks, plus one during a motion, to bridge the gaps between pictures.
        self._urgent_count = 0
        self._urgency_changed = threading.Condition()

    @property
    def active_threads(self) -> int:
        return self._urgent_pool.activeThreadCount() + self._background_pool.activeThreadCount()

    def set_motion(self, moving: bool) -> None:
        """While the picture moves, leave a core to the GUI thread, and hold background tasks back.

        A thread that must take its core from another waits for milliseconds, whatever its priority.
        """
        if moving != self._in_motion:
            self._in_motion = moving
            self.set_using_every_core(False)
            self._add_to_urgent_count(1 if moving else -1)

    def set_using_every_core(self, every_core: bool) -> None:
        """Take the GUI thread's core too, for a motion whose pictures would otherwise blur."""
        threads = self._background_pool.maxThreadCount()
        if self._in_motion and not every_core:
            threads -= 1
        self._urgent_pool.setMaxThreadCount(max(threads, 1))

    def submit(self, fn: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> Future[T]:
        future: Future[T] = Future()

        def run() -> None:
            lower_thread_priority()
            if future.set_running_or_notify_cancel():
                try:
                    future.set_result(fn(*args, **kwargs))
                except BaseException as error:
                    future.set_exception(error)

        def give_way_and_run() -> None:
            with self._urgency_changed:
                self._urgency_changed.wait_for(
                    lambda: not self._urgent_count or future.cancelled(), self._give_way_s
                )
            run()

        if urgent.get():
            self._add_to_urgent_count(1)
            future.add_done_callback(lambda _: self._add_to_urgent_count(-1))
            self._urgent_pool.start(run)
        else:
            self._background_pool.start(give_way_and_run)
        return future

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        if wait:
            self._urgent_pool.waitForDone()
            self._background_pool.waitForDone()

    def _add_to_urgent_count(self, change: int) -> None:
        with self._urgency_changed:
            self._urgent_count += change
            if not self._urgent_count:
                self._urgency_changed.notify_all()
