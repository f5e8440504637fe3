"""A sound file as a stream of samples, from ffmpeg. Call these off the GUI thread.

Playing, analysing and exporting all read a file here, so they agree on its length and on whether
it is damaged.
"""

import os
import re
import subprocess
import tempfile
from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import IO, NamedTuple

import imageio_ffmpeg
import numpy as np
from numpy.typing import NDArray

from qtbrot.engine.child import APART
from qtbrot.engine.job import Job
from qtbrot.errors import InputError, QtbrotError
from qtbrot.motion.key import MAX_SECONDS
from qtbrot.sound.ogg import links_of

SAMPLES_PER_SECOND = 24_000

_STAGE = "Listening to the soundtrack"
_BLOCK_SECONDS = 10
_SAMPLE_BYTES = 4  # Of a 32-bit float.
_LOUDEST_SAMPLE = 16.0  # Full scale is 1, but a file of floats may hold anything.
_LEAST_SHARE = 0.9  # Of the length that its header states. With less, an MP3 has lost some sound.
_HEAD_OF_LOG_BYTES = 1 << 20
_DURATION = re.compile(rb"^  Duration: (\d+):(\d\d):(\d\d\.\d+)", re.MULTILINE)
_MP3 = re.compile(rb"^Input #0, mp3,", re.MULTILINE)
_ESTIMATED = b"Estimating duration from bitrate"
_BAD_FRAME = b"Invalid data found"

Blocks = Generator[NDArray[np.float32], None, None]


class SampleFormat(NamedTuple):
    per_second: int
    channels: int


class _SoundHeader(NamedTuple):
    """What ffmpeg tells of a file before it decodes any. It may only have estimated `seconds`."""

    is_mp3: bool
    seconds: float | None
    is_estimate: bool


def mono_blocks(path: Path, job: Job) -> Blocks:
    """As `sound_blocks`, in one dimension and as far as the longest film."""
    with closing(sound_blocks(path, SampleFormat(SAMPLES_PER_SECOND, 1), MAX_SECONDS, job)) as each:
        for block in each:
            yield block[:, 0]


def sound_blocks(path: Path, form: SampleFormat, seconds: float, job: Job) -> Blocks:
    """Up to so many seconds, a few at a time, as [sample, channel]. Closing it ends ffmpeg.

    Raises InputError if the file is damaged or not sound.
    """
    sources = _sources(path)
    job.report(_STAGE)
    left = round(seconds * form.per_second)
    for number, source in enumerate(sources):
        header, done = _header_of(source), 0
        with closing(_decoded(source, header, form, path)) as blocks:
            for block in blocks:
                job.check()
                done += len(block)
                share = min(done / form.per_second / header.seconds, 1) if header.seconds else None
                job.report(_STAGE, None if share is None else (number + share) / len(sources))
                yield np.nan_to_num(block[:left].clip(-_LOUDEST_SAMPLE, _LOUDEST_SAMPLE))
                if (left := left - len(block)) <= 0:
                    return
    job.check()


def _sources(path: Path) -> list[str]:
    """ffmpeg's name for each recording in a file. It cannot itself follow every Ogg chain."""
    if not os.path.isfile(path):  # noqa: PTH113 - Path's raises for a name that is too long.
        raise InputError(f"cannot read the soundtrack {path}: there is no such file")
    try:
        links = links_of(path)
    except OSError as error:
        raise InputError(f"cannot read the soundtrack {path}: {error.strerror}") from error
    name = str(path.absolute())  # An absolute path cannot be taken for a flag or a protocol.
    if len(links) == 1:
        return [name]
    return [f"subfile,,start,{link.start},end,{link.stop},,:{name}" for link in links]


def _header_of(source: str) -> _SoundHeader:
    with tempfile.TemporaryFile() as log:
        with _running(source, [], log) as process:
            process.wait()
        told = _head_of(log)
    found = _DURATION.search(told)
    seconds = int(found[1]) * 3600 + int(found[2]) * 60 + float(found[3]) if found else None
    return _SoundHeader(bool(_MP3.search(told)), seconds, _ESTIMATED in told)


def _decoded(source: str, header: _SoundHeader, form: SampleFormat, path: Path) -> Blocks:
    """Any error refuses a file, except an MP3.

    An MP3 may have tags, pictures or junk between its frames, which ffmpeg counts as errors.
    """
    flags = [] if header.is_mp3 else ["-xerror"]
    flags += ["-map", "0:a:0", "-af", "asetpts=N/SR/TB"]  # Joined files each count time from 0.
    flags += ["-ac", str(form.channels), "-ar", str(form.per_second), "-f", "f32le", "-"]
    instant_bytes, seconds = form.channels * _SAMPLE_BYTES, 0.0
    # The log goes to a file, since a pipe that nobody reads would fill and stall ffmpeg.
    with tempfile.TemporaryFile() as log:
        with _running(source, flags, log) as process:
            assert process.stdout
            while data := process.stdout.read(_BLOCK_SECONDS * form.per_second * instant_bytes):
                count = len(data) // instant_bytes
                seconds += count / form.per_second
                yield np.frombuffer(data, "<f4", count * form.channels).reshape(-1, form.channels)
            process.wait()
        if process.returncode or (_BAD_FRAME in _head_of(log) and _falls_short(seconds, header)):
            raise InputError(f"cannot read the soundtrack {path}: it is damaged or not sound")


def _falls_short(seconds: float, header: _SoundHeader) -> bool:
    stated = 0 if header.is_estimate else header.seconds or 0
    return seconds <= _LEAST_SHARE * stated


@contextmanager
def _running(source: str, flags: list[str], log: IO[bytes]) -> Iterator[subprocess.Popen[bytes]]:
    # A playlist could otherwise send ffmpeg out on the network.
    reading = ["-protocol_whitelist", "file,subfile", "-i", source]
    try:
        process = subprocess.Popen(
            [imageio_ffmpeg.get_ffmpeg_exe(), "-nostats", *reading, *flags],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=log,
            **APART,  # Ctrl-C is ours to handle: it is a cancel, not a failure.
        )
    except (OSError, RuntimeError) as error:
        raise QtbrotError(f"cannot start the sound decoder (ffmpeg): {error}") from error
    with process:
        try:
            yield process
        finally:
            process.kill()


def _head_of(log: IO[bytes]) -> bytes:
    log.seek(0)
    return log.read(_HEAD_OF_LOG_BYTES)
