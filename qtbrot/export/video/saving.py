"""A timeline in a video file."""

from collections.abc import Callable
from pathlib import Path

from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job, Progress
from qtbrot.export.settings import VideoSettings
from qtbrot.export.video.encoders import ENCODERS, Encoder
from qtbrot.export.video.ffmpeg import run_ffmpeg
from qtbrot.export.video.pipeline import make_segments
from qtbrot.export.video.plan import plan_video
from qtbrot.export.video.segments import cut, keeping_segments
from qtbrot.export.video.soundtrack import check_soundtrack
from qtbrot.motion.timeline import Timeline


def export_video(
    engine: Engine,
    timeline: Timeline,
    settings: VideoSettings,
    path: Path,
    job: Job,
    on_start: Callable[[int], None] | None = None,
) -> list[str]:
    """Render to a video of the kind that its suffix names, and return plan_video's notices.

    Blocks; call it from outside the engine's executor. If it fails, is cancelled or is killed,
    older files stay as they were, and the same call goes on from the last whole segment.
    `on_start` is told, before any rendering, how many frames are still to be made.
    """
    plan, suffix = plan_video(timeline, settings, path), path.suffix.lower()
    if suffix != ".png":
        run_ffmpeg(["-version"], job)  # A missing encoder should not cost a frame to find out.
    check_soundtrack(plan, job)
    with keeping_segments(plan, path) as folder:
        encoder, segments = ENCODERS[suffix](plan, folder), cut(plan)
        missing = [segment for segment in segments if not encoder.has(segment, job)]
        if on_start:
            on_start(sum(map(len, missing)))
        if missing:
            _make(engine, encoder, missing, job)
        job.report("Finishing")
        encoder.join(segments, path, job)
    return plan.notices


def _make(engine: Engine, encoder: Encoder, missing: list[range], job: Job) -> None:
    share = sum(map(len, missing)) / len(encoder.plan.numbers)

    def report(progress: Progress) -> None:
        stage, fraction = progress
        job.report(stage, None if fraction is None else 1 - share * (1 - fraction))

    if address := encoder.plan.settings.scheduler:
        # Dask is optional, and slow to import.
        from qtbrot.export.cluster.client import render_on_cluster

        render_on_cluster(address, encoder, missing, job.part(report))
    else:
        make_segments(engine, encoder, missing, job.part(report))
