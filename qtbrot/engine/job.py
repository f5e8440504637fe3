"""Progress and cancellation for long work."""

from collections.abc import Callable
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from qtbrot.errors import CancelledError


class Stage(StrEnum):
    """The stages that some code must recognise. It does so by identity, so the words are free."""

    COMPILING = "Compiling for this computer (first time only)"
    FITTING = "Fitting the colours to the film"
    RENDERING = "Rendering"


class Progress(NamedTuple):
    """What a job is doing, in words for the user, and how much of that is done (None: unknown)."""

    stage: str
    fraction: float | None


class Job:
    """A handle on one piece of work. Any thread may call any method.

    `on_progress` is called on whichever thread does the work.
    """

    def __init__(self, on_progress: Callable[[Progress], None] | None = None) -> None:
        self._on_progress = on_progress
        self.flag = np.zeros(1, np.uint8)
        """Non-zero once cancelled. Running kernels poll it."""

    def part(self, on_progress: Callable[[Progress], None] | None = None) -> "Job":
        """A job that is cancelled together with this one but reports elsewhere, or not at all."""
        part = Job(on_progress)
        part.flag = self.flag
        return part

    def cancel(self) -> None:
        self.flag[0] = 1

    @property
    def cancelled(self) -> bool:
        return bool(self.flag[0])

    def check(self) -> None:
        """Raise CancelledError if the job was cancelled."""
        if self.cancelled:
            raise CancelledError

    def report(self, stage: str, fraction: float | None = None) -> None:
        if self._on_progress:
            self._on_progress(Progress(stage, fraction))
