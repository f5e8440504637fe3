"""Deciding when the canvas's picture is rendered, and when a render is given up."""

from enum import Enum, auto
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer, Signal

from qtbrot.engine.job import Job, Progress
from qtbrot.gui.work.shot import RenderedTile, Shot
from qtbrot.gui.work.workers import Outcome, Workers
from qtbrot.motion.timeline import Moment
from qtbrot.scene.scene import Scene

if TYPE_CHECKING:
    from qtbrot.engine.engine import Engine
    from qtbrot.gui.work.passes import Passes

_QUIET_MS = 80  # Requests closer together than this are motion.
_IDLE_MS = 150
_IDLE_REFINE_MS = 2000
_PATIENCE_MS, _MAX_PATIENCE_MS = 200, 1600  # For an overtaken job's first picture.


class _Pass(Enum):
    SKETCH = auto()  # One of the pictures of a motion.
    DRAW = auto()  # The picture at full size.
    SHARPEN = auto()  # As DRAW, over a sketch that makes drafts needless.
    REFINE = auto()  # Its surroundings and anti-aliasing.
    IDLE_REFINE = auto()  # Ever more samples, behind all other work.


_REFINING = _Pass.REFINE, _Pass.IDLE_REFINE
_DISSOLVE_SAMPLES = dict(zip(_Pass, [(0,), (0, 1), (1,), (4,), ()], strict=True))
"""For each picture that a pass makes of a dissolve. 0 stands for a sketch."""


class Renderer(QObject):
    """Keeps rendering the latest shot asked for, one job at a time.

    Requests in quick succession, from whatever source, are motion. They get sketches at the size
    that keeps up, with steady colours, and the full picture once they pause.

    A job that has been overtaken may still finish its first, coarse picture. If it were stopped
    at once, continuous input would never get one.
    """

    started = Signal()
    """Work on a new picture has begun."""
    tile_rendered = Signal(object)
    """A RenderedTile is ready."""
    resolved = Signal(object)
    """The latest Scene that was drawn, with its automatic values filled in."""
    drawn = Signal()
    """The latest shot is complete at full size."""
    judged = Signal(object)
    """A Shortfall, for a picture that is drawn or will take long."""
    progressed = Signal(object)
    """A Progress, or None when there is no more to report."""
    failed = Signal(str)
    stopped = Signal()
    """The picture was given up before it was sharp."""

    def __init__(self, workers: Workers, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.focus = 0.0, 0.0
        """The screen position at which refinement starts."""
        self._moment: Moment | None = None
        self._workers = workers
        self._passes: Passes | None = None
        self._wanted: Shot | None = None
        self._generation = 0
        self._job: Job | None = None
        self._stage = self._next = _Pass.DRAW
        self._has_shown = False  # The running job may be stopped without leaving the canvas bare.
        self._sketched = False  # The present motion has had a sketch.
        self._metered = False  # The last job to start reports its progress.
        self._halted = False
        self._quiet = QTimer(self, singleShot=True, interval=_QUIET_MS)
        self._quiet.timeout.connect(self.settle)
        self._idle = QTimer(self, singleShot=True)
        self._idle.timeout.connect(self._start)
        self._patience = QTimer(self, singleShot=True, interval=_PATIENCE_MS)
        self._patience.timeout.connect(self._lose_patience)

    @property
    def busy(self) -> bool:
        """Whether the picture is unfinished. A finished one may still gain samples."""
        if self._next is _Pass.IDLE_REFINE:
            return False
        moving = self._next is _Pass.SKETCH and self._quiet.isActive()
        return moving or self._job is not None or self._idle.isActive()

    def request(self, shot: Shot, moment: Moment | None = None, in_motion: bool = False) -> None:
        """`moment` says where on a timeline the shot lies, if it is a frame of one.

        `in_motion` says that more will follow at once, so that even the first gets a sketch.
        """
        self._moment = moment
        if shot != self._wanted:
            quick = in_motion or self._quiet.isActive()
            moving = quick and self._wanted and self._wanted.grid == shot.grid
            self._wanted = shot
            self._quiet.start()
            self._workers.tiles.set_motion(bool(moving))
            self._renew(_Pass.SKETCH if moving else _Pass.DRAW)

    def settle(self) -> None:
        """The motion has ended, so begin the full picture without waiting to be sure."""
        self._quiet.stop()
        self._workers.tiles.set_motion(False)
        if self._next is _Pass.SKETCH and not self._halted:
            self._stop_looking_ahead()  # The sketch may be waiting on an orbit for it.
            self._has_shown = self._has_shown or self._sketched
            self._renew(_Pass.SHARPEN if self._sketched else _Pass.DRAW)

    def stop(self) -> None:
        """Give up the latest shot, until `resume` or a request for another."""
        self._halted = True
        self._idle.stop()
        self._stop_looking_ahead()
        if self._job:
            self._job.cancel()
        elif self._next is _Pass.SKETCH:
            self.stopped.emit()

    def rest(self) -> None:
        """Give up the latest shot without a word, since its picture has come from elsewhere."""
        self._wanted, self._next, self._halted = None, _Pass.DRAW, False
        self._generation += 1
        for timer in self._idle, self._quiet:
            timer.stop()
        self._stop_looking_ahead()
        self._workers.tiles.set_motion(False)
        if self._job:
            self._job.cancel()

    def resume(self) -> None:
        if self._halted and self._wanted:
            self._renew(_Pass.DRAW)

    def _renew(self, stage: _Pass) -> None:
        self._next, self._halted = stage, False
        self._sketched = self._sketched and stage is _Pass.SKETCH
        self._generation += 1
        self._idle.stop()
        if self._job is None:
            self._start()
        elif self._has_shown:
            self._job.cancel()
        elif not self._patience.isActive():
            self._patience.start()

    def _stop_looking_ahead(self) -> None:
        if self._passes:
            self._passes.flight.halt()

    def _start(self) -> None:
        assert self._wanted
        self._stage = stage = self._next
        if stage is not _Pass.SKETCH:
            self._stop_looking_ahead()
        self._has_shown = stage not in (_Pass.SKETCH, _Pass.DRAW)
        # Sketches that keep up would only make the meter flicker.
        brisk = stage is _Pass.SKETCH and self._patience.interval() == _PATIENCE_MS
        if brisk and self._metered:
            self.progressed.emit(None)
        self._metered = not brisk and stage is not _Pass.IDLE_REFINE
        if stage not in _REFINING:
            self.started.emit()
        self._job = self._workers.start(
            partial(self._work, self._wanted, self._moment, self._generation, stage),
            partial(self._end, self._generation),
            self._report if self._metered else None,
            urgent=stage is not _Pass.IDLE_REFINE,
        )

    def _work(
        self,
        shot: Shot,
        moment: Moment | None,
        generation: int,
        stage: _Pass,
        engine: "Engine",
        job: Job,
    ) -> None:
        """The job itself, on its own thread."""
        from qtbrot.gui.work.passes import Passes  # Imports numba.

        if self._passes is None:
            deliver, judge = (
                partial(self._workers.post, f) for f in (self._receive, self.judged.emit)
            )
            self._passes = Passes(engine, deliver, judge, lambda: self._wanted)
        self._passes.tile_renderer.focus, self._passes.moment = self.focus, moment
        if shot.mix and moment:
            for samples in _DISSOLVE_SAMPLES[stage]:
                resolved = self._passes.dissolve(shot, moment, samples, job)
                self._workers.post(partial(self._announce, generation), resolved)
        elif stage is _Pass.SKETCH:
            self._workers.post(self.resolved.emit, self._passes.sketch(shot, job))
            self._workers.post(self._workers.tiles.hurry, self._passes.flight.strained)
        elif stage is _Pass.REFINE:
            self._passes.refine(shot, job)
        elif stage is _Pass.IDLE_REFINE:
            self._passes.refine_when_idle(shot, job)
        else:
            resolved = self._passes.resolve(shot, job)
            self._workers.post(partial(self._announce, generation), resolved)
            self._passes.draw(shot, resolved, job, drafts=stage is _Pass.DRAW)

    def _announce(self, generation: int, scene: Scene) -> None:
        if generation == self._generation:
            self.resolved.emit(scene)

    def _report(self, progress: Progress) -> None:
        refining = self._stage is _Pass.REFINE
        self.progressed.emit(progress._replace(stage="Refining") if refining else progress)

    def _receive(self, rendered: RenderedTile) -> None:
        if self._job is None or self._job.cancelled:
            return
        if self._stage is _Pass.SKETCH and self._would_jump(rendered):
            self._job.cancel()
            return
        self.tile_rendered.emit(rendered)
        self._has_shown = True
        if self._stage is _Pass.SKETCH:
            self._sketched = True
        if self._patience.isActive():
            self._job.cancel()
        self._patience.stop()
        self._patience.setInterval(_PATIENCE_MS)

    def _would_jump(self, sketch: RenderedTile) -> bool:
        """Whether it comes after a flight has stopped, in colours other than the last shown."""
        kept = self._wanted and self._wanted.scene.colouring.levels
        if not (kept and kept.for_this_view and sketch.resolved):
            return False
        return sketch.resolved.levels != kept.locked()

    def _lose_patience(self) -> None:
        """Move on to the latest shot, but wait longer for that one, so that some picture comes."""
        if self._job:
            self._job.cancel()
            self._stop_looking_ahead()
        self._patience.setInterval(min(2 * self._patience.interval(), _MAX_PATIENCE_MS))

    def _end(self, generation: int, outcome: Outcome[None]) -> None:
        self._job, stage = None, self._stage
        self._patience.stop()
        overtaken = generation != self._generation
        if overtaken and self._wanted and not self._halted:
            self._start()
            return
        self.progressed.emit(None)
        if not self._wanted:
            return
        if self._halted:
            if overtaken or stage not in _REFINING:
                self.stopped.emit()
        elif outcome.error:
            self._next = _Pass.DRAW
            self.failed.emit(outcome.error)
        elif stage is _Pass.REFINE:
            self._next = _Pass.IDLE_REFINE
            self._idle.start(_IDLE_REFINE_MS)
        elif stage in (_Pass.DRAW, _Pass.SHARPEN):
            self._next = _Pass.REFINE
            self._idle.start(_IDLE_MS)
            self.drawn.emit()
