"""Beats from a user's taps.

Taps give the tempo only to within a percent or two, which would be whole beats out by the end of a
song. So they choose among the rhythms that the sound has, and the sound gives the exact figure.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from qtbrot.motion.music import LEVELS_PER_SECOND, Music
from qtbrot.sound.given_tempo import at_given_tempo, check_tempo

FEWEST_TAPS = 4

_TEMPO_ERROR = 0.04  # The share by which a tapped tempo may be out.
_COMPARED_RANGE = 0.3  # Tempos within this share of it show how strong a rhythm is by chance.
_STANDS_OUT = 4  # Times as strong as chance, for a rhythm that is really there.
_PADDING = 16  # Times the sound's length. The tempo is then right to 1/32 beat over all of it.
_TAP_ERROR_S = 0.08  # How far taps may be from the beats, on average.
_SHIFTS_TRIED = 33


def at_tapped_tempo(music: Music, taps: Sequence[float], *, in_step: bool) -> Music:
    """With even beats, or InputError. `taps` are in seconds, one for each beat.

    If they were made `in_step` with the sound they are times in it, and the first begins a bar.
    """
    gap, first = np.polyfit(np.arange(len(taps)), taps, 1)
    check_tempo(60 / gap if gap > 0 else 0)
    levels = np.frombuffer(music.loudness, np.uint8).astype(np.float64)
    rises = np.diff(levels, prepend=0).clip(0)
    exact = _rhythm_near(rises, 60 / gap)
    tempo = exact or round(60 / float(gap), 1)
    if not in_step:
        return at_given_tempo(music, tempo)
    # The middle of the taps is known best.
    downbeat = float(first + (gap - 60 / tempo) * (len(taps) - 1) / 2)
    if exact:
        downbeat += _shift_onto_rises(rises, np.array(music.at_tempo(tempo, downbeat).beats))
    return music.at_tempo(tempo, downbeat)


def _rhythm_near(rises: NDArray[np.float64], tempo: float) -> float | None:
    """The tempo near another at which the sound rises most regularly, if any stands out."""
    if not rises.any():
        return None
    length = 2 ** int(len(rises) * _PADDING).bit_length()
    strengths = abs(np.fft.rfft(rises - rises.mean(), length))
    tempos = np.fft.rfftfreq(length, 1 / LEVELS_PER_SECOND) * 60
    errors = abs(tempos / tempo - 1)
    near = np.flatnonzero(errors <= _TEMPO_ERROR)
    if not len(near):
        return None
    best = near[strengths[near].argmax()]
    chance = np.median(strengths[errors <= _COMPARED_RANGE])
    return float(tempos[best]) if strengths[best] > _STANDS_OUT * chance else None


def _shift_onto_rises(rises: NDArray[np.float64], beats: NDArray[np.float64]) -> float:
    times = np.arange(len(rises)) / LEVELS_PER_SECOND
    shifts = np.linspace(-_TAP_ERROR_S, _TAP_ERROR_S, _SHIFTS_TRIED)
    return float(max(shifts, key=lambda shift: np.interp(beats + shift, times, rises).sum()))
