"""Streaming frames through imageio's ffmpeg writer. Call it off the GUI thread."""

import subprocess
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing, suppress
from pathlib import Path
from traceback import walk_tb
from types import FrameType
from typing import Any, NamedTuple

import imageio.v2 as imageio

from qtbrot.engine.job import Job
from qtbrot.export.picture import Picture
from qtbrot.export.video.ffmpeg import CANCEL_POLL_SECONDS, EncoderError


class Codec(NamedTuple):
    """An encoder's name, the pixel format that it is given, and ffmpeg's other flags."""

    name: str
    pixel_format: str
    flags: Sequence[str] = ()


def write_frames(
    path: Path, pictures: Iterable[Picture], fps: float, codec: Codec, job: Job
) -> None:
    """Encode to an absolute path. The writer ignores ffmpeg's exit status, so check the file.

    `pictures` is iterated on another thread, and must end if the job is cancelled.
    """
    options: dict[str, Any] = {
        "fps": fps,
        "codec": codec.name,
        "pixelformat": codec.pixel_format,
        "output_params": list(codec.flags),
        "input_params": ["-r", str(fps)],  # The writer itself rounds to two decimals.
        "quality": None,
        "macro_block_size": 1,  # The default would stretch 1080 rows to 1088.
        "ffmpeg_log_level": "quiet",
    }
    writer = imageio.get_writer(path, format="FFMPEG", **options)

    process: subprocess.Popen[bytes] | None = None

    def pour() -> None:
        nonlocal process
        try:
            with closing(writer):  # Its own `with` would leave ffmpeg running after an error.
                for picture in pictures:
                    writer.append_data(picture)
                    process = process or _process_of(writer)
        except OSError as error:
            # If the very first frame failed, only the traceback still knows the process.
            process = process or _process_in(frame for frame, _ in walk_tb(error.__traceback__))
            raise EncoderError("it stopped early; is the disk full?") from error
        finally:
            if process and process.stdin:  # The writer leaves this open if ffmpeg ended first.
                with suppress(OSError):
                    process.stdin.close()

    with ThreadPoolExecutor(1, "qtbrot-writer") as thread:
        pouring = thread.submit(pour)
        while wait([pouring], CANCEL_POLL_SECONDS).not_done:
            if job.cancelled and (process := process or _process_of(writer)):
                process.kill()
    job.check()
    pouring.result()


def _process_of(writer: object) -> subprocess.Popen[bytes] | None:
    """imageio has no public way to stop ffmpeg, so this looks into its generator.

    Should it find none, a cancel waits for ffmpeg to flush, and test_writer.py fails.
    """
    frame = getattr(getattr(writer, "_write_gen", None), "gi_frame", None)
    return _process_in([frame] if frame else [])


def _process_in(frames: Iterable[FrameType]) -> subprocess.Popen[bytes] | None:
    values = [value for frame in frames for value in list(frame.f_locals.values())]
    return next((value for value in values if isinstance(value, subprocess.Popen)), None)
