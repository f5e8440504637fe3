"""Running ffmpeg so that none of its failures goes unseen. Call these off the GUI thread."""

import os
import re
import shutil
import signal
import subprocess
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import imageio_ffmpeg

from qtbrot.engine.child import APART
from qtbrot.engine.job import Job
from qtbrot.errors import QtbrotError

Arguments = Sequence[str | Path]

CANCEL_POLL_SECONDS = 0.02

_SPEAKERS = re.compile(r"^(\[[^]]* @ \w+\] )+")  # Such as "[mp4 @ 0x55d0c1a2] ".


class EncoderError(QtbrotError):
    """ffmpeg started, but did not do what was asked."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason

    def __str__(self) -> str:
        return f"the video encoder (ffmpeg) failed: {self.reason}"


def run_ffmpeg(arguments: Arguments, job: Job, folder: Path | None = None) -> str:
    """Run ffmpeg to its end and return its output. A cancel kills it.

    Paths must be absolute, or plain names in `folder`.
    """
    job.check()
    process = _start(arguments, folder)
    try:
        output, complaints = _wait_for(process, job)
    finally:
        _end(process)
    job.check()
    if process.returncode:
        raise EncoderError(_reason(complaints, process.returncode))
    return output.decode(errors="replace")


def frame_sizes(path: Path, job: Job) -> list[int]:
    """The bytes in each frame of a video, in the order of decoding. None is decoded."""
    listing = run_ffmpeg(["-i", path, "-map", "0:v:0", "-c", "copy", "-f", "framecrc", "-"], job)
    return [int(line.split(",")[4]) for line in listing.splitlines() if not line.startswith("#")]


def check_frames(path: Path, expected: int, job: Job) -> None:
    """Raise EncoderError unless a video holds so many frames."""
    count = len(frame_sizes(path, job))
    if count != expected:
        raise EncoderError(f"it wrote {count} of {expected} frames")


def _start(arguments: Arguments, folder: Path | None) -> subprocess.Popen[bytes]:
    try:
        program = imageio_ffmpeg.get_ffmpeg_exe()
        return subprocess.Popen(
            [
                Path(shutil.which(program) or program).absolute(),
                "-v",
                "error",
                "-xerror",
                "-y",
                *arguments,
            ],
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            restore_signals=False,  # So a file size limit gets words, and not a core dump.
            **APART,  # Ctrl-C is ours to handle: it is a cancel, not a failure.
        )
    except (OSError, RuntimeError) as error:
        raise QtbrotError(f"cannot start the video encoder (ffmpeg): {error}") from error


def _wait_for(process: subprocess.Popen[bytes], job: Job) -> tuple[bytes, bytes]:
    """Returns its output and its complaints."""
    while True:
        with suppress(subprocess.TimeoutExpired):
            return process.communicate(timeout=CANCEL_POLL_SECONDS)
        job.check()


def _end(process: subprocess.Popen[bytes]) -> None:
    """Kill it if it still runs, without waiting for its pipes to end.

    They stay open if another process has inherited them, as when the program is only a launcher
    of the real ffmpeg.
    """
    process.kill()
    process.wait()
    if os.name == "posix":  # On Windows, the threads that `communicate` starts close them.
        for pipe in filter(None, (process.stdout, process.stderr)):
            pipe.close()


def _reason(complaints: bytes, status: int) -> str:
    line = complaints.decode(errors="replace").strip().partition("\n")[0].strip()
    if line:
        return _SPEAKERS.sub("", line)
    return (signal.strsignal(-status) if status < 0 else None) or f"exit status {status}"
