"""QThreadPools in the shape that the engine expects."""

import threading
from collections.abc import Callable
from concurrent.futures import Executor, Future
from contextvars import ContextVar
from typing import ParamSpec, TypeVar

from PySide6.QtCore import QObject, QThreadPool

from qtbrot.gui.work.thread_priority import step_back

P = ParamSpec("P")
T = TypeVar("T")

urgent = ContextVar("urgent", default=False)
"""Whether what this thread submits goes ahead of everything else.

It belongs to the submitting thread so that the canvas and exports can share one engine.
"""


_STACK_BYTES = 16 << 20  # Python's own threads have as much. On macOS, Qt's get 512 KB.


def new_pool(parent: QObject | None) -> QThreadPool:
    pool = QThreadPool(parent)
    pool.setStackSize(_STACK_BYTES)
    return pool


class PoolExecutor(Executor):
    """Any thread but the pools' own may submit.

    Urgent tasks have threads of their own: in one queue, whatever their priority, they would wait
    for a running tile, which can take seconds. Other tasks give way to them, but each for at most
    `give_way_s`, so that an export neither starves nor is slow to cancel.
    """

    def __init__(self, parent: QObject | None = None, give_way_s: float = 0.25) -> None:
        self._front, self._back = new_pool(parent), new_pool(parent)
        self._give_way_s = give_way_s
        self._urgent_tasks = 0
        self._in_motion = False
        self._counted = threading.Condition()

    @property
    def active_threads(self) -> int:
        return self._front.activeThreadCount() + self._back.activeThreadCount()

    def set_motion(self, moving: bool) -> None:
        """While the picture moves, leave a core to the window, and have other tasks give way.

        A thread that must take its core from another waits for milliseconds, whatever its priority.
        """
        if moving != self._in_motion:
            self._in_motion = moving
            self.hurry(False)
            self._count(1 if moving else -1)

    def hurry(self, hurrying: bool) -> None:
        """Take the window's core too, for a motion whose picture would otherwise blur."""
        spared = self._in_motion and not hurrying
        self._front.setMaxThreadCount(max(self._back.maxThreadCount() - spared, 1))

    def submit(self, fn: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> Future[T]:
        future: Future[T] = Future()

        def run() -> None:
            step_back()
            if future.set_running_or_notify_cancel():
                try:
                    future.set_result(fn(*args, **kwargs))
                except BaseException as error:
                    future.set_exception(error)

        def give_way_and_run() -> None:
            with self._counted:
                self._counted.wait_for(
                    lambda: not self._urgent_tasks or future.cancelled(), self._give_way_s
                )
            run()

        if urgent.get():
            self._count(1)
            future.add_done_callback(lambda _: self._count(-1))
            self._front.start(run)
        else:
            self._back.start(give_way_and_run)
        return future

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        if wait:
            self._front.waitForDone()
            self._back.waitForDone()

    def _count(self, change: int) -> None:
        with self._counted:
            self._urgent_tasks += change
            if not self._urgent_tasks:
                self._counted.notify_all()
