"""A timeline in a video file."""

from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job
from qtbrot.export.encoders import ENCODERS
from qtbrot.export.ffmpeg import Write
from qtbrot.export.frames import render_frames
from qtbrot.export.picture import Picture
from qtbrot.export.plan import plan_video
from qtbrot.export.settings import VideoSettings
from qtbrot.motion.timeline import Timeline


def export_video(
    engine: Engine, timeline: Timeline, settings: VideoSettings, path: Path, job: Job
) -> list[str]:
    """Render to a video of the kind that its suffix names, and return plan_video's notices.

    Blocks; call it from outside the engine's executor. If it fails or is cancelled, older files
    stay as they were.
    """
    plan = plan_video(timeline, settings, path)
    with ENCODERS[path.suffix.lower()](path, plan, job) as write:
        _overlap(render_frames(engine, plan, range(plan.frames), job), write)
        job.report("Finishing")
    return plan.notices


def _overlap(frames: Iterable[Picture], write: Write) -> None:
    """Write each frame while the next is being made, with never more than those two in memory."""
    with ThreadPoolExecutor(1, "qtbrot-encoder") as encoder:
        previous = None
        for frame in frames:
            if previous:
                previous.result()
            previous = encoder.submit(write, frame)
        if previous:
            previous.result()
