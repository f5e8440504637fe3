"""A job's progress on standard error."""

import threading
import time
from typing import Self

import rich.progress
from rich.console import Console

from qtbrot.engine.job import Progress

_LOG_SECONDS = 10


class ProgressBar:
    """A live bar with the time left on a terminal; elsewhere, a line now and then.

    Nothing shows before the first report, so that a refusal of bad input stays a single line.
    """

    def __init__(self) -> None:
        self._bar = rich.progress.Progress(
            rich.progress.TextColumn("{task.description}", markup=False),
            rich.progress.BarColumn(),
            rich.progress.TaskProgressColumn(),
            rich.progress.TimeElapsedColumn(),
            rich.progress.TimeRemainingColumn(),
            console=Console(stderr=True),
            refresh_per_second=4,
            redirect_stdout=False,
        )
        self._lock = threading.Lock()
        self._work = self._bar.add_task("", total=1, start=False, visible=False)
        self._wait = self._bar.add_task("", total=None, visible=False)
        self._logged_at = time.monotonic()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar.live.is_started:
            self._bar.update(self._wait, visible=False)
            self._bar.stop()

    def show(self, progress: Progress) -> None:
        """Any thread may call this."""
        stage, fraction = progress
        with self._lock:
            # A stage of unknown length has its own row, so it leaves the estimate alone.
            self._bar.update(self._wait, description=stage, visible=fraction is None)
            if fraction is not None:
                self._bar.start_task(self._work)
                self._bar.update(self._work, description=stage, completed=fraction, visible=True)
            self._bar.start()
            if not self._bar.console.is_interactive:
                self._log()

    def _log(self) -> None:
        if time.monotonic() - self._logged_at >= _LOG_SECONDS:
            self._logged_at = time.monotonic()
            self._bar.console.print(self._bar.get_renderable())
