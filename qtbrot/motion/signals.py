"""How much each pulse adds at a time, from the music that a timeline has stored."""

import math
from bisect import bisect_right
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from qtbrot.motion.music import BANDS, EARLY_S, LEVELS_PER_SECOND, Music
from qtbrot.motion.pulse import BEAT, Pulse
from qtbrot.motion.pulse_targets import Timing, target_of

Signal = NDArray[np.float64]
"""LEVELS_PER_SECOND values for each second of the sound, from its start."""

_DECAYS_OF_SILENCE = 12  # After the sound's end, by when any signal has died away.
_SURGE_S = 2.0  # A surge is made up for within about this long.


def added_by(pulse: Pulse, music: Music, offset: float, time: float) -> float:
    """At a time of the film, which is `offset` seconds later in the sound."""
    first, last = pulse.time, math.inf if pulse.seconds is None else pulse.time + pulse.seconds
    timing = target_of(pulse.setting).timing
    if timing is Timing.LEVEL:
        return pulse.amount * _level(pulse, music, time + offset) if first <= time < last else 0.0
    sums = _sums(music, pulse.source, pulse.decay)
    if timing is Timing.RATE:
        reached = min(max(time, first), last)
        return pulse.amount * (_read(sums, reached + offset) - _read(sums, first + offset))
    # It begins and ends at 0, so that the picture does not jump there.
    share = min(max(min(time - first, last - time) / (_SURGE_S / 2), 0.0), 1.0)
    ahead = _read(_surges(music, pulse.source, pulse.decay), time + offset)
    return pulse.amount * ahead * share * share * (3 - 2 * share)


def peaks_of(pulse: Pulse, music: Music, times: list[float]) -> list[float]:
    """The signal's highest value from each of some rising times in the sound to the next."""
    signal = np.concatenate([[0], _signal(music, pulse.source, pulse.decay), [0]])
    places = (np.array(times) * LEVELS_PER_SECOND + 1).clip(0, len(signal) - 1).astype(int)
    return list(np.maximum.reduceat(signal, places)[:-1].tolist())


def _level(pulse: Pulse, music: Music, time: float) -> float:
    if pulse.source in BANDS:
        return _read(_signal(music, pulse.source, pulse.decay), time) if time >= 0 else 0.0
    times = _times_of(music, pulse.source)
    if not (passed := bisect_right(times, time + EARLY_S)):
        return 0.0
    return math.exp(-max(time - times[passed - 1], 0) / pulse.decay)


@lru_cache(maxsize=4)
def _times_of(music: Music, source: str) -> tuple[float, ...]:
    return music.beats if source == BEAT else music.bars


def _read(signal: Signal, time: float) -> float:
    """Its ends hold beyond it."""
    place = min(max(time * LEVELS_PER_SECOND, 0), len(signal) - 1)
    before = min(int(place), len(signal) - 2)
    return float(signal[before] + (signal[before + 1] - signal[before]) * (place - before))


@lru_cache(maxsize=16)
def _signal(music: Music, source: str, decay: float) -> Signal:
    """It rises at once with its source, and falls no faster than the decay allows."""
    peaks = np.zeros(
        math.ceil((music.seconds + _DECAYS_OF_SILENCE * decay) * LEVELS_PER_SECOND) + 2
    )
    if source in BANDS:
        levels = np.frombuffer(getattr(music, source), np.uint8)[: len(peaks)]
        peaks[: len(levels)] = levels / 255
    else:
        places = np.ceil(np.array(_times_of(music, source)) * LEVELS_PER_SECOND).astype(np.int64)
        peaks[places[places < len(peaks)]] = 1
    # In logarithms a decay is a straight line, so each moment needs only the highest line so far.
    fall = np.arange(len(peaks)) / (decay * LEVELS_PER_SECOND)
    with np.errstate(divide="ignore"):
        return np.asarray(np.exp(np.maximum.accumulate(np.log(peaks) + fall) - fall))


@lru_cache(maxsize=16)
def _sums(music: Music, source: str, decay: float) -> Signal:
    """The signal's integral from the start of the sound."""
    return np.append(0, _signal(music, source, decay).cumsum() / LEVELS_PER_SECOND)


@lru_cache(maxsize=16)
def _surges(music: Music, source: str, decay: float) -> Signal:
    """How far the integral is ahead of its own mean over the moments round it."""
    sums, reach = _sums(music, source, decay), round(_SURGE_S / 2 * LEVELS_PER_SECOND)
    weights = np.hanning(2 * reach + 1)
    return sums - np.convolve(np.pad(sums, reach, "edge"), weights / weights.sum(), "valid")
