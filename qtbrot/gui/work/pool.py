"""A QThreadPool in the shape that the engine expects."""

from collections.abc import Callable
from concurrent.futures import Executor, Future
from contextvars import ContextVar
from typing import ParamSpec, TypeVar

from PySide6.QtCore import QThreadPool

P = ParamSpec("P")
T = TypeVar("T")

urgent = ContextVar("urgent", default=False)
"""Whether what this thread submits goes ahead of the queue.

It belongs to the submitting thread so that the canvas and exports can share one engine.
"""


class PoolExecutor(Executor):
    """Any thread but the pool's own may submit."""

    def __init__(self) -> None:
        self._pool = QThreadPool()

    @property
    def active_threads(self) -> int:
        return self._pool.activeThreadCount()

    def submit(self, fn: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> Future[T]:
        future: Future[T] = Future()

        def run() -> None:
            if future.set_running_or_notify_cancel():
                try:
                    future.set_result(fn(*args, **kwargs))
                except BaseException as error:
                    future.set_exception(error)

        self._pool.start(run, int(urgent.get()))
        return future

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        if wait:
            self._pool.waitForDone()
