"""Compiling a formula or a colouring on a thread of its own, since LLVM cannot be interrupted."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

from qtbrot.engine.job import Job
from qtbrot.engine.waiting import locked

T = TypeVar("T")
Code = TypeVar("Code")

_POLL_SECONDS = 0.05

_one_at_a_time = threading.Lock()


def compiled(compile_: Callable[[Code], T], program: Code, job: Job) -> T:
    """If the job is cancelled, this stops waiting, and the thread finishes by itself.

    language/size.py keeps that to a few seconds. `compile_` should keep its results.
    """
    future = Future[T]()

    def work() -> None:
        try:
            with locked(_one_at_a_time, job):
                future.set_result(compile_(program))
        except BaseException as error:
            future.set_exception(error)

    thread = threading.Thread(target=work, name="qtbrot compiler", daemon=True)
    thread.start()
    while not wait([future], _POLL_SECONDS).done:
        job.check()
    thread.join()
    return future.result()
