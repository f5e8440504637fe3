"""Deciding when the canvas's picture is rendered, and when a render is given up.

Requests can come far faster than pictures can be made. So the Renderer remembers only the latest,
runs one job at a time, and asks for less while things move. It is a state machine: read the states
and the policy in `render_state` first. What each job renders is left to `Passes`.
"""

from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer, Signal

from qtbrot.engine.job import Job, Progress
from qtbrot.gui.work.picture_request import PictureRequest, RenderedTile
from qtbrot.gui.work.render_state import RenderState
from qtbrot.gui.work.workers import Outcome, Workers
from qtbrot.motion.timeline import Moment
from qtbrot.scene.scene import Scene

if TYPE_CHECKING:
    from qtbrot.engine.engine import Engine
    from qtbrot.gui.work.passes import Passes

_MOTION_GAP_MS = 80  # Requests closer together than this are a motion.
_REFINE_DELAY_MS = 150  # Between two steps of the user's, refining would only be cancelled.
_IDLE_REFINE_DELAY_MS = 2000  # This can take minutes, so it waits until the user seems to stay.
_FIRST_GRACE_MS = 200  # Enough for a coarse picture of most places.
_MAX_GRACE_MS = 1600  # A picture that came any later would be too far behind the input.


@dataclass
class _JobFacts:
    """What the GUI thread knows of a job."""

    state: RenderState
    """The state that it was started for."""
    reports_progress: bool = False
    deserves_grace: bool = False
    """Whether cancelling it would leave the canvas without even a coarse picture."""


class Renderer(QObject):
    """Keeps rendering the latest request. GUI thread only, except where a method says otherwise."""

    started = Signal()
    """Work on a new picture has begun."""
    tile_rendered = Signal(object)
    """A RenderedTile is ready."""
    resolved = Signal(object)
    """The latest Scene that was drawn, with its automatic values filled in."""
    drawn = Signal()
    """The latest request is complete at full size."""
    limit_checked = Signal(object)
    """A LimitCheck, for a picture that is drawn or will take long."""
    progressed = Signal(object)
    """A Progress, or None when there is no more to report."""
    failed = Signal(str)
    """A message for the user."""
    paused = Signal()
    """`pause` has given up a picture before it was complete at full size."""

    def __init__(self, workers: Workers, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.focus = 0.0, 0.0
        """The screen position from which tiles spread."""
        self._workers = workers
        self._passes: Passes | None = None  # Made by the first job, since it imports numba.

        self._state = RenderState.EMPTY
        self._request: PictureRequest | None = None
        self._moment: Moment | None = None
        self._generation = 0  # A job that was started under an earlier number is outdated.
        self._motion_has_sketch = False

        self._job: Job | None = None
        self._last_started = _JobFacts(RenderState.EMPTY)  # Describes `_job` while there is one.

        self._motion_timer = QTimer(self, singleShot=True, interval=_MOTION_GAP_MS)
        self._motion_timer.timeout.connect(self.end_motion)
        self._refine_timer = QTimer(self, singleShot=True)
        self._refine_timer.timeout.connect(self._start_job)
        self._grace_timer = QTimer(self, singleShot=True, interval=_FIRST_GRACE_MS)
        self._grace_timer.timeout.connect(self._on_grace_expired)

    @property
    def busy(self) -> bool:
        """Whether work is running or due, apart from refining when idle."""
        if self._state is RenderState.IDLE_REFINING:
            return False
        if self._state is RenderState.SKETCHING:
            return True  # The end of the motion will start a job.
        return self._job is not None or self._refine_timer.isActive()

    # What the window asks for.

    def request(
        self, request: PictureRequest, moment: Moment | None = None, in_motion: bool = False
    ) -> None:
        """Render this in place of any earlier request.

        `moment` says where on a timeline the picture lies, if it is a frame of one. `in_motion`
        says that more requests will follow at once, so that even the first gets a sketch.
        """
        # The same picture can lie at another moment, as in a hold or after an edit to the timeline.
        # That needs no new render, but the jobs still to come, such as refining, read the moment.
        self._moment = moment
        if request == self._request:
            return
        same_size = self._request is not None and self._request.grid == request.grid
        moving = same_size and (in_motion or self._motion_timer.isActive())
        self._request = request
        self._motion_timer.start()
        self._workers.tiles.set_motion(moving)
        self._restart_in(RenderState.SKETCHING if moving else RenderState.DRAWING)

    def end_motion(self) -> None:
        """Begin the full-size picture. A caller who knows that a motion is over saves the wait."""
        self._motion_timer.stop()
        self._workers.tiles.set_motion(False)
        if self._state is not RenderState.SKETCHING:
            return
        self._cancel_lookahead()  # The running sketch may be waiting for an orbit on its behalf.
        if self._motion_has_sketch:
            self._last_started.deserves_grace = False
            self._restart_in(RenderState.SHARPENING)
        else:
            self._restart_in(RenderState.DRAWING)

    def pause(self) -> None:
        """Stop work on the latest request, until `resume` or another request."""
        was_sketching = self._state is RenderState.SKETCHING
        if self._state is not RenderState.EMPTY:
            self._state = RenderState.PAUSED
        self._refine_timer.stop()
        self._cancel_lookahead()
        if self._job:
            self._job.cancel()  # `paused` is emitted when it has ended.
        elif was_sketching:
            self.paused.emit()

    def resume(self) -> None:
        if self._state is RenderState.PAUSED:
            self._restart_in(RenderState.DRAWING)

    def clear(self) -> None:
        """Forget the latest request, whose picture is not needed. `paused` is not emitted."""
        self._state = RenderState.EMPTY
        self._request = None
        self._generation += 1
        self._refine_timer.stop()
        self._motion_timer.stop()
        self._cancel_lookahead()
        self._workers.tiles.set_motion(False)
        if self._job:
            self._job.cancel()

    # Starting and cancelling jobs.

    def _restart_in(self, state: RenderState) -> None:
        """Enter a state, and start its job as soon as the running job is out of the way."""
        self._state = state
        if state is not RenderState.SKETCHING:
            self._motion_has_sketch = False
        self._generation += 1
        self._refine_timer.stop()
        if self._job is None:
            self._start_job()
        elif not self._last_started.deserves_grace:
            self._job.cancel()
        elif not self._grace_timer.isActive():
            self._grace_timer.start()

    def _start_job(self) -> None:
        assert self._request
        state = self._state
        if state is not RenderState.SKETCHING:
            self._cancel_lookahead()
        # Sketches that keep up would only make the progress meter flicker.
        keeping_up = self._grace_timer.interval() == _FIRST_GRACE_MS
        is_quick_sketch = state is RenderState.SKETCHING and keeping_up
        if is_quick_sketch and self._last_started.reports_progress:
            self.progressed.emit(None)
        self._last_started = facts = _JobFacts(
            state,
            reports_progress=not is_quick_sketch and state is not RenderState.IDLE_REFINING,
            deserves_grace=state in (RenderState.SKETCHING, RenderState.DRAWING),
        )
        if not state.is_refining:
            self.started.emit()
        self._job = self._workers.start(
            partial(self._run_job, self._request, self._moment, self._generation, state),
            partial(self._on_job_ended, self._generation),
            self._on_progress if facts.reports_progress else None,
            urgent=state is not RenderState.IDLE_REFINING,
        )

    def _on_grace_expired(self) -> None:
        """Move on to the latest request, but allow that more time, so that some picture comes."""
        if self._job:
            self._job.cancel()
            self._cancel_lookahead()
        self._grace_timer.setInterval(min(2 * self._grace_timer.interval(), _MAX_GRACE_MS))

    def _cancel_lookahead(self) -> None:
        if self._passes:
            self._passes.flight.cancel_lookahead()

    # The job.

    def _run_job(
        self,
        request: PictureRequest,
        moment: Moment | None,
        generation: int,
        state: RenderState,
        engine: "Engine",
        job: Job,
    ) -> None:
        """Make the pictures that a state calls for. Job thread only."""
        post, passes = self._workers.post, self._load_passes(engine)
        on_resolved = partial(self._on_resolved, generation)
        passes.tile_renderer.focus = self.focus
        passes.moment = moment
        if request.dissolve_weights and moment:
            for resolved in passes.dissolve(request, moment, state, job):
                post(on_resolved, resolved)
        elif state is RenderState.SKETCHING:
            # Nearly every sketch is outdated when it ends, and is still the best that is known.
            post(self.resolved.emit, passes.sketch(request, job))
            post(self._workers.tiles.set_using_every_core, passes.flight.needs_every_core)
        elif state is RenderState.REFINING:
            passes.refine(request, job)
        elif state is RenderState.IDLE_REFINING:
            passes.refine_when_idle(request, job)
        else:
            resolved = passes.resolve(request, job)
            post(on_resolved, resolved)
            passes.draw(request, resolved, job, drafts=state is RenderState.DRAWING)

    def _load_passes(self, engine: "Engine") -> "Passes":
        """Job thread only."""
        if self._passes is None:
            from qtbrot.gui.work.passes import Passes  # Imports numba.

            self._passes = Passes(
                engine,
                deliver=partial(self._workers.post, self._on_tile),
                report_limit=partial(self._workers.post, self.limit_checked.emit),
                latest_request=lambda: self._request,
            )
        return self._passes

    # What comes back from the job.

    def _on_resolved(self, generation: int, scene: Scene) -> None:
        if generation == self._generation:
            self.resolved.emit(scene)

    def _on_progress(self, progress: Progress) -> None:
        if self._last_started.state is RenderState.REFINING:
            progress = progress._replace(stage="Refining")
        self.progressed.emit(progress)

    def _on_tile(self, rendered: RenderedTile) -> None:
        if self._job is None or self._job.cancelled:
            return
        is_sketch = self._last_started.state is RenderState.SKETCHING
        if is_sketch and self._would_change_final_colours(rendered):
            self._job.cancel()
            return
        self.tile_rendered.emit(rendered)
        self._last_started.deserves_grace = False
        if is_sketch:
            self._motion_has_sketch = True
        if self._grace_timer.isActive():  # The job is outdated, and was spared for this picture.
            self._job.cancel()
        self._grace_timer.stop()
        self._grace_timer.setInterval(_FIRST_GRACE_MS)

    def _would_change_final_colours(self, sketch: RenderedTile) -> bool:
        """Whether a sketch comes after its flight has stopped, and in other colours.

        A flight that stops keeps the levels that were on the screen. A late sketch with other
        levels would make the colours jump, and then jump back.
        """
        if self._request is None or sketch.resolved is None:
            return False
        final_levels = self._request.scene.colouring.levels
        if final_levels is None or not final_levels.for_this_view:
            return False
        levels = sketch.resolved.levels  # They may also have the range of a layer added since.
        return levels != final_levels.locked().with_more_ranges(levels.ranges)

    def _on_job_ended(self, generation: int, outcome: Outcome[None]) -> None:
        self._job = None
        self._grace_timer.stop()
        job_state = self._last_started.state
        outdated = generation != self._generation
        if outdated and self._state not in (RenderState.EMPTY, RenderState.PAUSED):
            self._start_job()
            return
        self.progressed.emit(None)
        if self._state is RenderState.EMPTY:
            return
        if self._state is RenderState.PAUSED:
            if outdated or not job_state.is_refining:
                self.paused.emit()
        elif outcome.error:
            self._state = RenderState.FAILED
            self.failed.emit(outcome.error)
        elif job_state in (RenderState.DRAWING, RenderState.SHARPENING):
            self._state = RenderState.REFINING
            self._refine_timer.start(_REFINE_DELAY_MS)
            self.drawn.emit()
        elif job_state is RenderState.REFINING:
            self._state = RenderState.IDLE_REFINING
            self._refine_timer.start(_IDLE_REFINE_DELAY_MS)
