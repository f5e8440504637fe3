"""Deciding when the canvas's picture is rendered, and when a render is given up."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer, Signal

from qtbrot.engine.job import Job, Progress
from qtbrot.gui.work.patch import Patch, Shot
from qtbrot.gui.work.workers import Outcome, Workers
from qtbrot.scene.scene import Scene

if TYPE_CHECKING:
    from qtbrot.engine.engine import Engine
    from qtbrot.gui.work.passes import Passes

_IDLE_MS = 150
_PATIENCE_MS, _MAX_PATIENCE_MS = 200, 1600


class Renderer(QObject):
    """Keeps rendering the latest shot asked for, one job at a time.

    A job that has been overtaken may still finish its first, coarse picture. If it were stopped
    at once, continuous input would never get one.
    """

    started = Signal()
    """Work on a new picture has begun."""
    patched = Signal(object)
    """A Patch is ready."""
    resolved = Signal(object)
    """The latest Scene, with its automatic values filled in."""
    progressed = Signal(object)
    """A Progress, or None when there is nothing left to do."""
    failed = Signal(str)
    stopped = Signal()
    """The picture was given up before it was sharp."""

    def __init__(self, workers: Workers, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._workers = workers
        self._passes: Passes | None = None
        self._wanted: Shot | None = None
        self._generation = 0
        self._job: Job | None = None
        self._has_shown = False
        self._halted = False
        self._idle = QTimer(self, singleShot=True, interval=_IDLE_MS)
        self._idle.timeout.connect(partial(self._start, polish=True))
        self._patience = QTimer(self, singleShot=True, interval=_PATIENCE_MS)
        self._patience.timeout.connect(self._lose_patience)

    @property
    def busy(self) -> bool:
        return self._job is not None or self._idle.isActive()

    def request(self, shot: Shot) -> None:
        if shot != self._wanted:
            self._wanted = shot
            self._renew()

    def stop(self) -> None:
        """Give up the latest shot, until `resume` or a request for another."""
        self._halted = True
        self._idle.stop()
        if self._job:
            self._job.cancel()

    def resume(self) -> None:
        if self._halted and self._wanted:
            self._renew()

    def _renew(self) -> None:
        self._halted = False
        self._generation += 1
        self._idle.stop()
        if self._job is None:
            self._start(polish=False)
        elif self._has_shown:
            self._job.cancel()
        elif not self._patience.isActive():
            self._patience.start()

    def _start(self, *, polish: bool) -> None:
        assert self._wanted
        self._has_shown = polish
        if not polish:
            self.started.emit()
        self._job = self._workers.start(
            partial(self._work, self._wanted, self._generation, polish),
            partial(self._end, self._generation, polish),
            partial(self._report, polish),
            urgent=True,
        )

    def _work(self, shot: Shot, generation: int, polish: bool, engine: "Engine", job: Job) -> None:
        """The job itself, on its own thread."""
        from qtbrot.gui.work.passes import Passes  # Imports numba.

        if self._passes is None:
            deliver = partial(self._workers.post, self._receive)
            self._passes = Passes(engine, self._workers.tiles, deliver)
        if polish:
            self._passes.polish(shot, job)
        else:
            resolved = self._passes.resolve(shot, job)
            self._workers.post(partial(self._announce, generation), resolved)
            self._passes.draw(shot, job)

    def _announce(self, generation: int, scene: Scene) -> None:
        if generation == self._generation:
            self.resolved.emit(scene)

    def _report(self, polish: bool, progress: Progress) -> None:
        self.progressed.emit(progress._replace(stage="Refining") if polish else progress)

    def _receive(self, patch: Patch) -> None:
        if self._job is None or self._job.cancelled:
            return
        self.patched.emit(patch)
        self._has_shown = True
        if self._patience.isActive():
            self._job.cancel()
        self._patience.stop()
        self._patience.setInterval(_PATIENCE_MS)

    def _lose_patience(self) -> None:
        """Move on to the latest shot, but wait longer for that one, so that some picture comes."""
        if self._job:
            self._job.cancel()
        self._patience.setInterval(min(2 * self._patience.interval(), _MAX_PATIENCE_MS))

    def _end(self, generation: int, polished: bool, outcome: Outcome[None]) -> None:
        self._job = None
        self._patience.stop()
        overtaken = generation != self._generation
        if overtaken and not self._halted:
            self._start(polish=False)
            return
        if not (polished or outcome.error or self._halted):
            self._idle.start()
        self.progressed.emit(None)
        if self._halted and (overtaken or not polished):
            self.stopped.emit()
        elif outcome.error:
            self.failed.emit(outcome.error)
