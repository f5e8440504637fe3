"""The queue in front of the renderer, and the watch on each request's time."""

import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from http import HTTPStatus
from typing import TypeVar

from qtbrot.engine.job import Job
from qtbrot.server.limits import Limits, RefusedError

T = TypeVar("T")

_POLL_SECONDS = 0.05


class Gate:
    """Runs a few requests at a time, in order of arrival. Any thread may call it.

    Cancelling `serving` ends them all.
    """

    def __init__(self, limits: Limits, serving: Job) -> None:
        self._seconds, self._serving = limits.seconds, serving
        self._places = threading.Semaphore(limits.rendering + limits.waiting)
        self._renderers = ThreadPoolExecutor(limits.rendering, "qtbrot-request")

    def close(self) -> None:
        self._renderers.shutdown()

    def run(self, work: Callable[[Job], T], abandoned: Callable[[], bool]) -> T:
        """The work's result, or RefusedError if there is no room, time or client for it."""
        deadline, job = time.monotonic() + self._seconds, Job()
        with self._place():
            future = self._renderers.submit(work, job)
            while not wait([future], _POLL_SECONDS).done:
                if reason := self._reason_to_stop(deadline, abandoned):
                    job.cancel()
                    if not future.cancel():
                        wait([future])
                    raise RefusedError(HTTPStatus.SERVICE_UNAVAILABLE, reason)
            return future.result()

    def _reason_to_stop(self, deadline: float, abandoned: Callable[[], bool]) -> str | None:
        if self._serving.cancelled:
            return "the server is stopping"
        if time.monotonic() > deadline:
            return f"the picture was not ready within {self._seconds:g} seconds"
        return "the client has gone" if abandoned() else None

    @contextmanager
    def _place(self) -> Iterator[None]:
        if not self._places.acquire(blocking=False):
            raise RefusedError(HTTPStatus.SERVICE_UNAVAILABLE, "the queue is full; try again soon")
        try:
            yield
        finally:
            self._places.release()
