"""A sound file as a stream of samples, from ffmpeg. Call these off the GUI thread."""

import os
import re
import subprocess
import tempfile
from collections.abc import Generator
from pathlib import Path

import imageio_ffmpeg
import numpy as np
from numpy.typing import NDArray

from qtbrot.engine.child import APART
from qtbrot.engine.job import Job
from qtbrot.errors import InputError, QtbrotError
from qtbrot.motion.key import MAX_SECONDS

SAMPLES_PER_SECOND = 24_000

_STAGE = "Listening to the soundtrack"
_BLOCK_BYTES = 10 * SAMPLES_PER_SECOND * 4  # Ten seconds of 32-bit floats.
_LOUDEST_SAMPLE = 16.0  # Full scale is 1, but a file of floats may hold anything.
_HEAD_OF_LOG_BYTES = 1 << 20
_DURATION = re.compile(rb"^  Duration: (\d+):(\d\d):(\d\d\.\d+)", re.MULTILINE)


def sound_input(path: Path) -> list[str | Path]:
    """ffmpeg's flags that read a user's file."""
    # A playlist could otherwise send ffmpeg out on the network. An absolute path cannot be
    # taken for a flag or a protocol.
    return ["-protocol_whitelist", "file", "-i", path.absolute()]


def unreadable(path: Path | str) -> InputError:
    return InputError(f"cannot read the soundtrack {path}: it is damaged or not sound")


def mono_blocks(path: Path, job: Job) -> Generator[NDArray[np.float32], None, None]:
    """Ten seconds at a time, as far as the longest film. Closing the iterator ends ffmpeg."""
    if not os.path.isfile(path):  # noqa: PTH113 - Path's raises for a name that is too long.
        raise InputError(f"cannot read the soundtrack {path}: there is no such file")
    job.report(_STAGE)
    # The log goes to a file, since a pipe that nobody reads would fill and stall ffmpeg.
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "log")
        with _start(path, log) as process:
            try:
                assert process.stdout
                done, seconds = 0.0, None
                while data := process.stdout.read(_BLOCK_BYTES):
                    job.check()
                    block = np.frombuffer(data, "<f4", len(data) // 4)
                    seconds = seconds if done else _stated_seconds(log)
                    done += len(block) / SAMPLES_PER_SECOND
                    job.report(_STAGE, min(done / seconds, 1.0) if seconds else None)
                    yield np.nan_to_num(block.clip(-_LOUDEST_SAMPLE, _LOUDEST_SAMPLE))
                process.wait()
            finally:
                process.kill()
    job.check()
    if process.returncode:
        raise unreadable(path)


def _start(path: Path, log: Path) -> subprocess.Popen[bytes]:
    form = ["-t", str(MAX_SECONDS), "-ac", "1", "-ar", str(SAMPLES_PER_SECOND), "-f", "f32le"]
    arguments = ["-nostats", "-xerror", *sound_input(path), "-map", "0:a:0", *form, "-"]
    try:
        with log.open("wb") as messages:
            return subprocess.Popen(
                [imageio_ffmpeg.get_ffmpeg_exe(), *arguments],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=messages,
                **APART,  # Ctrl-C is ours to handle: it is a cancel, not a failure.
            )
    except (OSError, RuntimeError) as error:
        raise QtbrotError(f"cannot start the sound decoder (ffmpeg): {error}") from error


def _stated_seconds(log: Path) -> float | None:
    """What the file says of its length, which is good enough for a progress bar."""
    with log.open("rb") as messages:
        found = _DURATION.search(messages.read(_HEAD_OF_LOG_BYTES))
    return int(found[1]) * 3600 + int(found[2]) * 60 + float(found[3]) if found else None
