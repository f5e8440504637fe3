"""Whether the music that a timeline has stored is that of a sound file."""

import threading
from pathlib import Path

import numpy as np
from cachetools import LRUCache

from qtbrot.engine.job import Job
from qtbrot.motion.music import Music
from qtbrot.sound.analysis import analyse

_SAME_LENGTH_SECONDS = 0.25  # Encoders pad a sound by less than this.
_SAME_LEVELS = 12  # Of 255, on average. Another encoding of one recording differs by less.

# An export asks more than once. The key is the file's path, size and time of change.
_analysed = LRUCache[tuple[Path, int, int], Music](1)
_lock = threading.Lock()


def music_for(path: Path, stored: Music | None, job: Job) -> Music:
    """The stored music if it is of this sound, since the user may have corrected its beats.

    They are compared by how they sound, so the file may have been moved, converted or replaced.
    Music without levels was made by a script, and is trusted. Blocks.
    """
    if stored and not stored.loudness:
        return stored
    found = _analysed_once(path, job)
    return stored if stored and _sound_alike(stored, found) else found


def _analysed_once(path: Path, job: Job) -> Music:
    try:
        status = path.stat()
    except OSError:
        return analyse(path, job)  # It has the words for that.
    key = path.absolute(), status.st_size, status.st_mtime_ns
    with _lock:
        music = _analysed.get(key)
    if music is None:
        music = analyse(path, job)
        with _lock:
            _analysed[key] = music
    return music


def _sound_alike(first: Music, second: Music) -> bool:
    if abs(first.seconds - second.seconds) > _SAME_LENGTH_SECONDS:
        return False
    count = min(len(first.loudness), len(second.loudness))
    one, other = (np.frombuffer(music.loudness, np.uint8, count) for music in (first, second))
    return bool(abs(one.astype(np.int16) - other).mean() <= _SAME_LEVELS)
