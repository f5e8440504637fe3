"""A timeline in a video file."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job, Progress
from qtbrot.export.settings import VideoSettings
from qtbrot.export.video.encoders import ENCODERS, Encoder
from qtbrot.export.video.estimate import Estimate, estimate
from qtbrot.export.video.ffmpeg import run_ffmpeg
from qtbrot.export.video.flashes import flash_warning
from qtbrot.export.video.pipeline import make_segments
from qtbrot.export.video.plan import plan_video
from qtbrot.export.video.segments import cut, keeping_segments
from qtbrot.export.video.soundtrack import check_soundtrack, with_music
from qtbrot.motion.timeline import Timeline

_FRAMES_FOR_A_TRIAL = 100  # For fewer, the progress tells the time as soon as a trial would.
_EQUAL_COSTS = Estimate((1.0,))


def export_video(
    engine: Engine,
    timeline: Timeline,
    settings: VideoSettings,
    path: Path,
    job: Job,
    on_start: Callable[[int], None] | None = None,
    on_estimate: Callable[[int, float], None] | None = None,
    on_flashing: Callable[[str], None] | None = None,
) -> list[str]:
    """Render to a video of the kind that its suffix names, and return plan_video's notices.

    Blocks; call it from outside the engine's executor. If it fails, is cancelled or is killed,
    older files stay as they were, and the same call goes on from the last whole segment.
    `on_start` is told, before any rendering, how many frames are still to be made. For a long
    export on this computer, `on_estimate` is then told that and how many seconds they should take.
    If there is an `on_flashing`, the film is first checked for flashes, and it is told any warning.
    """
    plan, suffix = plan_video(timeline, settings, path), path.suffix.lower()
    if suffix != ".png":
        run_ffmpeg(["-version"], job)  # A missing encoder should not cost a frame to find out.
    check_soundtrack(plan, job)
    if timeline.pulses:
        plan = plan_video(with_music(timeline, settings.soundtrack, job), settings, path)
    with keeping_segments(plan, path) as folder:
        if on_flashing and (warning := flash_warning(engine, plan, job)):
            on_flashing(warning)
        encoder, segments = ENCODERS[suffix](plan, folder), cut(plan)
        missing = [segment for segment in segments if not encoder.has(segment, job)]
        frames, costs = sum(map(len, missing)), _EQUAL_COSTS
        if on_start:
            on_start(frames)
        if frames >= _FRAMES_FOR_A_TRIAL and not plan.settings.scheduler:
            job.report("Estimating the time")
            costs = estimate(engine, plan, job)
            if on_estimate:
                on_estimate(frames, sum(costs.seconds_for(each, plan.frames) for each in missing))
        if missing:
            _make(engine, encoder, missing, costs, job)
        job.report("Finishing")
        encoder.join(segments, path, job)
    return plan.notices


def _make(
    engine: Engine, encoder: Encoder, missing: list[range], costs: Estimate, job: Job
) -> None:
    """Progress is the share of the time, since deep frames can take a hundred times as long."""
    plan = encoder.plan
    frames = np.cumsum([0, *map(len, missing)])
    seconds = np.cumsum([0, *(costs.seconds_for(segment, plan.frames) for segment in missing)])
    whole = costs.seconds_for(plan.numbers, plan.frames)

    def report(progress: Progress) -> None:
        stage, fraction = progress
        if fraction is not None:
            left = seconds[-1] - np.interp(fraction * frames[-1], frames, seconds)
            fraction = max(1 - float(left) / whole, 0.0)
        job.report(stage, fraction)

    if address := encoder.plan.settings.scheduler:
        # Dask is optional, and slow to import.
        from qtbrot.export.cluster.client import render_on_cluster

        render_on_cluster(address, encoder, missing, job.part(report))
    else:
        make_segments(engine, encoder, missing, job.part(report))
