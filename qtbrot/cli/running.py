"""What a rendering command runs inside: an engine, a progress bar, and Ctrl-C as a cancel."""

import signal
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING

from qtbrot.cli.progress import ProgressBar
from qtbrot.cli.terminal import say
from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job
from qtbrot.scene.numbers import check_range, parse_whole

if TYPE_CHECKING:
    from qtbrot.export.video.plan import VideoPlan

MAX_THREADS = 1024

_FORECAST_SECONDS = 10


@contextmanager
def rendering(threads: str | None) -> Iterator[tuple[Engine, Job]]:
    """Yield an engine and the job to run on it. Call it from the main thread."""
    with ExitStack() as stack:
        executor, count = None, None
        if threads is not None:
            count = parse_whole(threads, "threads")
            check_range(count, 1, MAX_THREADS, "threads")
            executor = stack.enter_context(ThreadPoolExecutor(count, "qtbrot"))
        job = Job(stack.enter_context(ProgressBar()).show)
        stack.enter_context(_cancelled_by_signals(job))
        yield stack.enter_context(Engine(executor, threads=count)), job


def tell_resuming(plan: "VideoPlan", missing: int) -> None:
    if kept := len(plan.numbers) - missing:
        say(f"Resuming: {kept} of {len(plan.numbers)} frames are already done.")


def tell_estimate(frames: int, seconds: float) -> None:
    from qtbrot.export.video.plan import rough_time  # A still should not wait for this import.

    if seconds >= _FORECAST_SECONDS:
        say(f"{frames} frames will take {rough_time(seconds)}.")


@contextmanager
def _cancelled_by_signals(job: Job) -> Iterator[None]:
    """The first signal lets the job tidy up; a second one does not wait for it."""

    def cancel(*_: object) -> None:
        if job.cancelled:
            raise KeyboardInterrupt
        job.cancel()

    before = {number: signal.signal(number, cancel) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
