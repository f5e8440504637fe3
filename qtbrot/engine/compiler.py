"""Fills the kernel cache from child processes, because compiling holds the GIL."""

import threading
import time
from contextlib import suppress

from qtbrot.engine import warmup
from qtbrot.engine.child import Child
from qtbrot.engine.job import Job, Stage

_POLL_SECONDS = 0.05  # Too short for a user to notice, and too long to cost anything.


class Compiler:
    """Starts at most one child for each group of kernels. Any thread may call it.

    A group that is required starts at once. Those that are compiled ahead take turns, so that the
    first ones to be needed do not share their cores with all the others.
    """

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._children: dict[str, Child] = {}
        self._ready: set[str] = set()
        self._queued: list[str] = []

    def start(self, group: str) -> None:
        """Begin compiling a group, unless that is done or under way."""
        with self._lock:
            if group not in self._children and not warmup.marker(group).exists():
                with suppress(OSError):
                    self._children[group] = Child(warmup.__name__, group)

    def start_all(self, cores: int) -> None:
        """Compile every group in the background, in order, each as soon as a core is free."""
        with self._lock:
            self._queued = list(warmup.GROUPS)
        if self._start_queued(cores):
            threading.Thread(
                target=self._serve_queue, args=[cores], name="qtbrot-compiler", daemon=True
            ).start()

    def require(self, job: Job, *groups: str) -> None:
        """Wait for groups, side by side. If a child fails, numba compiles here on first use."""
        missing = [group for group in groups if group not in self._ready]
        for group in missing:
            self.start(group)
        for group in missing:
            while self._is_compiling(group):
                job.report(Stage.COMPILING)
                job.check()
                time.sleep(_POLL_SECONDS)
            self._ready.add(group)

    def close(self) -> None:
        with self._lock:
            self._queued.clear()
            while self._children:
                self._children.popitem()[1].stop()

    def _serve_queue(self, cores: int) -> None:
        while self._start_queued(cores):
            time.sleep(_POLL_SECONDS)

    def _start_queued(self, cores: int) -> bool:
        """Start as many queued groups as there are free cores, and say whether any still wait."""
        with self._lock:
            while self._queued and sum(map(self._is_compiling, self._children)) < cores:
                self.start(self._queued.pop(0))
            return bool(self._queued)

    def _is_compiling(self, group: str) -> bool:
        child = self._children.get(group)
        return child is not None and not warmup.marker(group).exists() and child.is_working()
