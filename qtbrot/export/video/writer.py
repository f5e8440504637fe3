"""Streaming frames to and from ffmpeg through imageio. Call these off the GUI thread."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing, suppress
from pathlib import Path
from typing import Any, NamedTuple

import imageio.v2 as imageio
import imageio_ffmpeg
import numpy as np
import psutil

from qtbrot.colour.spaces import Picture
from qtbrot.engine.job import Job
from qtbrot.export.video.ffmpeg import CANCEL_POLL_SECONDS, EncoderError
from qtbrot.kernels.picture.srgb import to_yuv420
from qtbrot.scene.grid import Grid


class Codec(NamedTuple):
    """An encoder's name, the pixel format that it is given, and ffmpeg's other flags."""

    name: str
    pixel_format: str
    flags: Sequence[str] = ()
    raw_format: str = "rgb24"
    """The form in which pictures pass to ffmpeg: one of RAW_FORMATS."""


def _as_yuv420(picture: Picture) -> Picture:
    """BT.709's three planes, one after another. ffmpeg would take three times as long."""
    height, width, _ = picture.shape
    planes = np.empty((height * 3 // 2, width), np.uint8)
    u, v = planes[height:].reshape(2, height // 2, width // 2)
    to_yuv420(np.ascontiguousarray(picture).reshape(height, -1), planes[:height], u, v)
    return planes


RAW_FORMATS: dict[str, Callable[[Picture], Picture]] = {
    "rgb24": lambda picture: picture,
    "rgb48le": lambda picture: picture.view(np.uint8).reshape(len(picture), -1, 3),
    "rgba64le": lambda picture: picture.view(np.uint8).reshape(len(picture), -1, 4),
    "yuv420p": _as_yuv420,
}
"""By ffmpeg's name for each, what turns a picture into an array of bytes that imageio takes."""


def write_frames(
    path: Path, pictures: Iterable[Picture], grid: Grid, fps: float, codec: Codec, job: Job
) -> None:
    """Encode to an absolute path. The writer ignores ffmpeg's exit status, so check the file.

    `pictures` is iterated on another thread, and must end if the job is cancelled.
    """
    # The writer would guess these from the array's shape, and round the rate to two decimals.
    raw = ["-pix_fmt", codec.raw_format, "-s", f"{grid.width}x{grid.height}", "-r", str(fps)]
    options: dict[str, Any] = {
        "fps": fps,
        "codec": codec.name,
        "pixelformat": codec.pixel_format,
        "output_params": list(codec.flags),
        "input_params": raw,
        "quality": None,
        "macro_block_size": 1,  # The default would stretch 1080 rows to 1088.
        "ffmpeg_log_level": "quiet",
    }
    writer = imageio.get_writer(path, format="FFMPEG", **options)

    def pour() -> None:
        try:
            with closing(writer):  # Its own `with` would leave ffmpeg running after an error.
                for picture in pictures:
                    writer.append_data(RAW_FORMATS[codec.raw_format](picture))
        except OSError as error:
            raise EncoderError("it stopped early; is the disk full?") from error

    with ThreadPoolExecutor(1, "qtbrot-writer") as thread:
        pouring = thread.submit(pour)
        while wait([pouring], CANCEL_POLL_SECONDS).not_done:
            if job.cancelled:
                _kill_writer_of(path)
    job.check()
    pouring.result()


def read_frames(path: Path, job: Job) -> Iterator[Picture]:
    """Each frame of a video once, in 8 bits."""
    frames = imageio_ffmpeg.read_frames(str(path), output_params=["-fps_mode", "passthrough"])
    with closing(frames):
        width, height = next(frames)["size"]
        for data in frames:
            job.check()
            yield np.frombuffer(data, np.uint8).reshape(height, width, 3)


def _kill_writer_of(path: Path) -> None:
    """imageio can only wait for ffmpeg to encode the frames that it holds, which takes seconds."""
    for child in psutil.Process().children():
        with suppress(psutil.Error):
            if child.cmdline()[-1:] == [str(path)]:
                child.kill()
