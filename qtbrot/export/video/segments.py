"""Cutting a video into segments, and the folder where they outlive an export that stops."""

import errno
import hashlib
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import pairwise
from pathlib import Path

import msgspec
from filelock import FileLock, Timeout

from qtbrot.errors import QtbrotError
from qtbrot.export.text.carrying import font_digests
from qtbrot.export.video.plan import VideoPlan
from qtbrot.export.video.versions import drawing_version
from qtbrot.files.atomic import writing
from qtbrot.motion.music import SoundPlacement
from qtbrot.motion.timeline import Timeline

SEGMENT_SECONDS = 4

_FEWEST_FRAMES = 3  # With fewer, x264 stamps times in a way that no other segment can follow.
_MOST_PIXELS = 500_000_000  # A segment from a cluster passes through memory.
_LONGEST_NAME = 200  # In bytes, which leaves room for the ending on every common disk.
_ENDING = ".qtbrot-segments"
_LOCK = "lock"
_FILE_MANAGERS_NOTES = "Thumbs.db", "desktop.ini"  # Besides hidden ones, such as .DS_Store.
_NO_LOCKS = errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP, errno.EINVAL


def cut(plan: VideoPlan) -> list[range]:
    """The frame numbers of each segment. Cuts are counted from frame 0, whatever the range."""
    settings, numbers = plan.settings, plan.numbers
    most = _MOST_PIXELS // (settings.width * settings.height)
    length = max(min(round(SEGMENT_SECONDS * settings.fps), most), _FEWEST_FRAMES)
    earliest = numbers.start + _FEWEST_FRAMES
    cuts = range(earliest + -earliest % length, numbers.stop, length)
    return [range(start, stop) for start, stop in pairwise((numbers.start, *cuts, numbers.stop))]


def segments_folder(output: Path) -> Path:
    """Beside the output, so that it is on the same disk and a user can find it."""
    target = Path(os.path.realpath(output))
    name = os.fsencode(target.name)
    short = target.name if len(name) <= _LONGEST_NAME else _digest(name)
    return target.with_name(short + _ENDING)


@contextmanager
def keeping_segments(plan: VideoPlan, output: Path) -> Iterator[Path]:
    """Yield the folder for a plan's segments. They stay if the block fails, and go otherwise.

    Those of other plans for the same output stay as long, so a mistyped command loses nothing.
    """
    root = segments_folder(output)
    folder = root / _fingerprint(plan)
    with writing(output), _claimed(root, output):
        folder.mkdir(exist_ok=True)
        for leftover in folder.glob(".*"):  # What a killed export was in the middle of.
            leftover.unlink()
        try:
            yield folder
        except BaseException:
            _remove_if_bare(folder)
            raise
        _empty(root)


def discard_segments(output: Path) -> None:
    """Give up an unfinished export. Raises QtbrotError if it is under way."""
    with writing(output):
        if (root := segments_folder(output)).is_dir():
            with _claimed(root, output):
                _empty(root)


def _fingerprint(plan: VideoPlan) -> str:
    """A name for everything that decides what a segment holds."""
    settings = plan.settings.replace(
        first_frame=0, last_frame=None, soundtrack=None, scheduler=None
    )
    written = msgspec.json.encode(
        plan._replace(timeline=_as_seen(plan.timeline), settings=settings, notices=[])
    )
    # Reading it back makes 30 and 30.0 the same.
    read = msgspec.json.decode(written, type=VideoPlan)
    return _digest(msgspec.json.encode((drawing_version(), read, font_digests(plan.timeline))))


def _as_seen(timeline: Timeline) -> Timeline:
    """Without what changes no frame. Sound is added only when the segments are joined."""
    if not timeline.pulses:
        return timeline.replace(music=None, sound=SoundPlacement(), markers=())
    return timeline.replace(sound=SoundPlacement(timeline.sound.offset), markers=())


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:20]


def _empty(root: Path) -> None:
    for folder in root.iterdir():
        shutil.rmtree(folder, ignore_errors=True)  # The lock is no folder, so it stays.


@contextmanager
def _claimed(root: Path, output: Path) -> Iterator[None]:
    """Have the folder to ourselves. The system lifts the lock however this process ends."""
    root.mkdir(parents=True, exist_ok=True)
    lock = FileLock(root / _LOCK, blocking=False, fallback_to_soft=False)
    try:
        lock.acquire()
    except Timeout:
        raise QtbrotError(f"another export is writing {output}") from None
    except OSError as error:  # A disk that has no locks is used without.
        if error.errno not in _NO_LOCKS:
            raise
    try:
        yield
    finally:
        lock.release()
        _remove_if_bare(root)


def _remove_if_bare(folder: Path) -> None:
    with suppress(OSError):
        names = {each.name for each in folder.iterdir() if not each.name.startswith(".")}
        if names <= {_LOCK, *_FILE_MANAGERS_NOTES}:
            shutil.rmtree(folder)
