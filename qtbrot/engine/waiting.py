"""Waiting for other threads in a way that Ctrl-C can interrupt."""

import threading
from collections.abc import Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from typing import TypeVar

from qtbrot.engine.job import Job

_LOCK_POLL_SECONDS = 0.01

T = TypeVar("T")

_POLL_SECONDS = 0.05


def result_of(future: Future[T]) -> T:
    """On Windows, no signal's handler runs until a wait for a lock has ended."""
    while not future.done():
        wait([future], _POLL_SECONDS)
    return future.result()


@contextmanager
def locked(lock: threading.Lock, job: Job) -> Iterator[None]:
    """Hold a lock, unless the job is cancelled while it waits."""
    while not lock.acquire(timeout=_LOCK_POLL_SECONDS):
        job.check()
    try:
        yield
    finally:
        lock.release()
