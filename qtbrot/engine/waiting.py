"""Waiting for other threads in a way that Ctrl-C can interrupt."""

from concurrent.futures import Future, wait
from typing import TypeVar

T = TypeVar("T")

_POLL_SECONDS = 0.05


def result_of(future: Future[T]) -> T:
    """On Windows, no signal's handler runs until a wait for a lock has ended."""
    while not future.done():
        wait([future], _POLL_SECONDS)
    return future.result()
