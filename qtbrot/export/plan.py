"""What a video will be, once its format has had its say. Quick, and no numba."""

import os
from pathlib import Path
from typing import NamedTuple

from qtbrot.errors import InputError
from qtbrot.export.pattern import FramePattern
from qtbrot.export.settings import VideoSettings, check_output
from qtbrot.motion.timeline import Timeline

MAX_GIF_FPS = 50  # Browsers show a frame of less than 20 ms for 100 ms.
MAX_MP4_SIDE = 16_384  # The most that x264 takes.


class VideoPlan(NamedTuple):
    """Settings that the format can meet, and a line for the user about each change to them."""

    timeline: Timeline
    settings: VideoSettings
    frames: int
    notices: list[str]

    def time_of(self, frame: int) -> float:
        """The first frame is at the very start of the timeline and the last at its very end."""
        return self.timeline.duration * (frame / max(self.frames - 1, 1))


def plan_video(timeline: Timeline, settings: VideoSettings, path: Path) -> VideoPlan:
    """Check an export and learn its notices. Raises InputError if it could not work."""
    check_output(path, "video")
    suffix, notices = path.suffix.lower(), []
    width, height = settings.width, settings.height
    if suffix == ".mp4" and max(width, height) > MAX_MP4_SIDE:
        raise InputError(f"an MP4 can be at most {MAX_MP4_SIDE} pixels wide and high")
    if suffix == ".mp4" and (width % 2 or height % 2):
        settings = settings.replace(width=width + width % 2, height=height + height % 2)
        even = f"{settings.width}x{settings.height}"
        notices.append(f"MP4 needs an even size, so {width}x{height} becomes {even}.")
    if suffix == ".gif" and settings.fps > MAX_GIF_FPS:
        notices.append(f"GIF plays at most {MAX_GIF_FPS} fps, so that replaces {settings.fps:g}.")
        settings = settings.replace(fps=float(MAX_GIF_FPS))
    frames = round(timeline.duration * settings.fps)
    if not frames:
        raise InputError(f"{timeline.duration:g} s at {settings.fps:g} fps is less than one frame")
    if suffix == ".png" and os.path.lexists(older := FramePattern(path).path(frames)):
        notices.append(f"{older} and any later frames are older, and stay as they are.")
    return VideoPlan(timeline, settings, frames, notices)
