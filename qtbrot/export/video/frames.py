"""Where a video's pictures come from. Encoders see only the iterator that this module gives."""

from collections import deque
from collections.abc import Iterator
from concurrent.futures import wait

from qtbrot.colour.spaces import Picture
from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job, Progress, Stage
from qtbrot.export.video.frame_maker import Frame, FrameMaker
from qtbrot.export.video.plan import VideoPlan
from qtbrot.motion.timeline import Moment

_STAGE = "Rendering frames"
_FRAMES_AHEAD = 2


def render_frames(engine: Engine, plan: VideoPlan, numbers: range, job: Job) -> Iterator[Picture]:
    """Some or all of a video's frames, each the same whichever others are asked for.

    A picture may be yielded twice, so leave it unchanged. Iterate from outside the engine's
    executor.
    """
    done = 0

    def report(progress: Progress) -> None:
        """Whatever a frame is waiting for, the share of the frames that are done stays in view."""
        stage, fraction = progress
        if stage is Stage.FITTING and fraction is not None:
            words = f"{stage} ({fraction:.0%})"
        else:
            words = stage if stage is Stage.COMPILING else _STAGE
        job.report(words, done / len(numbers))

    maker = FrameMaker(engine, plan.settings, job.part(report), plan.bit_depth, plan.alpha)
    started: deque[Frame] = deque()
    try:
        for done in range(len(numbers)):
            for number in numbers[done + len(started) : done + 1 + _FRAMES_AHEAD]:
                job.check()
                started.append(maker.start(Moment(plan.timeline, plan.time_of(number))))
            picture = started[0].finish()
            started.popleft()
            job.report(_STAGE, (done + 1) / len(numbers))
            yield picture
    finally:
        wait([part for frame in started for part in frame.parts if not part.cancel()])
