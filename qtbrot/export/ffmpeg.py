"""Running ffmpeg so that none of its failures goes unseen. Call these off the GUI thread."""

import subprocess
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

import imageio.v2 as imageio
import imageio_ffmpeg

from qtbrot.engine.job import Job
from qtbrot.errors import QtbrotError
from qtbrot.export.picture import Picture
from qtbrot.export.plan import VideoPlan

Write = Callable[[Picture], None]

_CANCEL_POLL_SECONDS = 0.05
_FAILED = "the video encoder (ffmpeg) failed"


@contextmanager
def streaming(path: Path, plan: VideoPlan, job: Job, **options: Any) -> Iterator[Write]:
    """Yield a function that encodes a plan's next frame. `options` are for imageio's writer."""
    run_ffmpeg(["-version"], job)  # A missing encoder should not cost a frame to find out.
    writer = imageio.get_writer(
        path,
        format="FFMPEG",
        fps=plan.settings.fps,
        quality=None,
        macro_block_size=1,  # The default would stretch 1080 rows to 1088.
        ffmpeg_log_level="error",
        **options,
    )

    def write(picture: Picture) -> None:
        try:
            writer.append_data(picture)
        except OSError as error:
            raise QtbrotError(f"{_FAILED}: it stopped early; is the disk full?") from error

    with closing(writer):  # Its own `with` would leave ffmpeg running after an error.
        yield write
    # The writer ignores ffmpeg's exit status, so only the file can tell whether all went well.
    if (count := count_frames(path, job)) != plan.frames:
        raise QtbrotError(f"{_FAILED}: it wrote {count} of {plan.frames} frames")


def count_frames(path: Path, job: Job) -> int:
    """How many frames a video holds. They are read but not decoded."""
    listing = run_ffmpeg(["-i", path, "-map", "0:v:0", "-c", "copy", "-f", "framecrc", "-"], job)
    return sum(not line.startswith("#") for line in listing.splitlines())


def run_ffmpeg(arguments: Sequence[str | Path], job: Job) -> str:
    """Run ffmpeg to its end and return its output. Paths must be absolute."""
    try:
        process = subprocess.Popen(
            [imageio_ffmpeg.get_ffmpeg_exe(), "-v", "error", "-xerror", "-y", *arguments],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            errors="replace",
            start_new_session=True,  # Ctrl-C is ours to handle: it is a cancel, not a failure.
        )
    except (OSError, RuntimeError) as error:
        raise QtbrotError(f"cannot start the video encoder (ffmpeg): {error}") from error
    with process:
        try:
            output, complaints = _wait(process, job)
        finally:
            process.kill()
    if process.returncode:
        reason = complaints.strip().partition("\n")[0] or f"exit status {process.returncode}"
        raise QtbrotError(f"{_FAILED}: {reason}")
    return output


def _wait(process: subprocess.Popen[str], job: Job) -> tuple[str, str]:
    while True:
        job.check()
        with suppress(subprocess.TimeoutExpired):
            return process.communicate(timeout=_CANCEL_POLL_SECONDS)
