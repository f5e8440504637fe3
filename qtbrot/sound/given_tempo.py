"""Beats at a tempo that the user gives, in step with the sound."""

import numpy as np

from qtbrot.motion.music import LEVELS_PER_SECOND, MAX_TEMPO, MIN_TEMPO, Music
from qtbrot.scene.numbers import check_range

_BARS_TRIED = 32
_NEAR_SECONDS = 0.04  # A beat that was found agrees with a new one that is this near.
_AUDIBLE_LEVEL = 64  # Of 255.


def check_tempo(tempo: float) -> None:
    check_range(tempo, MIN_TEMPO, MAX_TEMPO, "the tempo in beats a minute")


def at_given_tempo(music: Music, tempo: float) -> Music:
    """A bar begins at the downbeat that keeps the most beats, or else where it is first loud."""
    check_tempo(tempo)
    if not music.bars:
        loud = (place for place, level in enumerate(music.loudness) if level >= _AUDIBLE_LEVEL)
        return music.at_tempo(tempo, next(loud, 0) / LEVELS_PER_SECOND)
    beats, gap = np.array(music.beats), 60 / tempo

    def beats_kept(downbeat: float) -> int:
        apart = abs((beats - downbeat + gap / 2) % gap - gap / 2)
        return int((apart <= _NEAR_SECONDS).sum())

    return music.at_tempo(tempo, max(music.bars[:_BARS_TRIED], key=beats_kept))
