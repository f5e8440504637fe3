"""Where a video's pictures come from. Encoders see only the iterator that this module gives."""

from collections.abc import Iterator

from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job, Progress
from qtbrot.export.picture import Picture, render_picture
from qtbrot.export.plan import VideoPlan
from qtbrot.export.steady import SteadyScenes

_STAGE = "Rendering frames"


def render_frames(engine: Engine, plan: VideoPlan, numbers: range, job: Job) -> Iterator[Picture]:
    """Some or all of a video's frames, each the same whichever others are asked for.

    A picture may be yielded twice, so leave it unchanged. Iterate from outside the engine's
    executor.
    """
    done = 0

    def report(progress: Progress) -> None:
        if progress.fraction is None:  # Such as compiling, which is no part of any one frame.
            job.report(*progress)
        else:
            job.report(_STAGE, (done + progress.fraction) / len(numbers))

    frame_job = job.part(report)
    scenes = SteadyScenes(engine, plan.timeline, frame_job)
    shown = None
    for number in numbers:
        job.check()
        scene = scenes.at(plan.time_of(number))
        if scene != shown:  # A hold is rendered once.
            shown, picture = scene, render_picture(engine, scene, plan.settings.grid, frame_job)
        done += 1
        job.report(_STAGE, done / len(numbers))
        yield picture
