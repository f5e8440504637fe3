"""Fills the kernel cache from a child process, because compiling holds the GIL."""

import threading
import time
from contextlib import suppress

from qtbrot.engine import warmup
from qtbrot.engine.child import Child
from qtbrot.engine.job import Job, Stage

_POLL_SECONDS = 0.05


class Compiler:
    """Starts at most one child for each group of kernels. Any thread may call it."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._children: dict[str, Child] = {}
        self._ready: set[str] = set()

    def start(self, group: str) -> None:
        """Begin compiling a group, unless that is done or under way."""
        with self._lock:
            if group not in self._children and not warmup.marker(group).exists():
                with suppress(OSError):
                    self._children[group] = Child(warmup.__name__, group)

    def require(self, job: Job, *groups: str) -> None:
        """Wait for groups, side by side. If a child fails, numba compiles here on first use."""
        missing = [group for group in groups if group not in self._ready]
        for group in missing:
            self.start(group)
        for group in missing:
            self._wait_for(group, job)

    def _wait_for(self, group: str, job: Job) -> None:
        child = self._children.get(group)
        while child and not warmup.marker(group).exists() and child.is_working():
            job.report(Stage.COMPILING)
            job.check()
            time.sleep(_POLL_SECONDS)
        self._ready.add(group)

    def close(self) -> None:
        with self._lock:
            while self._children:
                self._children.popitem()[1].stop()
