"""The time from beat to beat, second by second, and how clearly the sound keeps to it.

Each second's onsets, with those around it, are correlated with themselves at the multiples of each
period. The Viterbi algorithm then finds the best way through those scores that changes slowly.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qtbrot.engine.job import Job
from qtbrot.sound.features import STEPS_PER_SECOND, Features, Series, moving_mean

FASTEST_TEMPO = 200  # Beats a minute.
_SLOWEST_TEMPO = 55
_LIKELIEST_TEMPO = 120  # Of the tempos that fit, listeners tap the one that is nearest to this.
_LIKELY_OCTAVES = 0.9  # The standard deviation about it.
_TEMPOS = np.geomspace(_SLOWEST_TEMPO, FASTEST_TEMPO, 260)  # Half a percent apart.
_PERIODS = 60 * STEPS_PER_SECOND / _TEMPOS

_WINDOW_STEPS = 12 * STEPS_PER_SECOND
_TRANSFORM_STEPS = 2048  # More than a window and the longest lag, so that nothing wraps round.
_MULTIPLES = 1, 2, 3, 4
_DRIFT_COST = 6.0  # For each octave by which the tempo changes, in seconds of perfect correlation.
_JUMP_COST = 3.0  # The most that any change costs, as when another piece begins.
_FAINTEST_ONSETS = 0.004
"""As a share of the spectrum's fullness. Fainter ones, such as a drone's ripple, count for less."""


class TempoCurve(NamedTuple):
    """For each second: the period in steps, and the correlation at it, which is at most 1."""

    periods: NDArray[np.float64]
    clarity: NDArray[np.float64]


def tempo_curve(features: Features, job: Job) -> TempoCurve:
    smooth = moving_mean(moving_mean(features.onsets, 1), 1)  # Players are not exact.
    varying = smooth - moving_mean(smooth, STEPS_PER_SECOND // 2)
    seconds = len(varying) // STEPS_PER_SECOND + 1
    scores = np.empty((seconds, len(_PERIODS)), np.float32)
    for second in range(seconds):
        job.check()
        first = second * STEPS_PER_SECOND - _WINDOW_STEPS // 2
        first = max(min(first, len(varying) - _WINDOW_STEPS), 0)
        window = slice(first, first + _WINDOW_STEPS)
        scores[second] = _correlations(varying[window], float(features.fullness[window].mean()))
    path = _best_path(scores, job)
    return TempoCurve(_PERIODS[path], scores[np.arange(seconds), path].astype(np.float64))


def _correlations(onsets: Series, fullness: float) -> NDArray[np.float64]:
    """For each of the periods, the mean over its multiples."""
    energy = abs(np.fft.rfft(onsets.astype(np.float64), _TRANSFORM_STEPS)) ** 2
    by_lag = np.fft.irfft(energy)
    scale = by_lag[0] + len(onsets) * (_FAINTEST_ONSETS * fullness) ** 2
    if not scale:
        return np.zeros(len(_PERIODS))
    lags = np.outer(_MULTIPLES, _PERIODS)
    return np.asarray(np.interp(lags, np.arange(len(by_lag)), by_lag).mean(axis=0) / scale)


def _best_path(scores: Series, job: Job) -> NDArray[np.int64]:
    """The index of each second's period."""
    octaves = np.log2(_TEMPOS / _LIKELIEST_TEMPO)
    likelihood = np.exp(-0.5 * (octaves / _LIKELY_OCTAVES) ** 2)
    costs = np.minimum(_DRIFT_COST * abs(octaves[:, None] - octaves), _JUMP_COST)
    totals, came_from = np.zeros(len(octaves)), np.empty(scores.shape, np.int16)
    for second, row in enumerate(scores):
        job.check()
        ways = totals - costs
        came_from[second] = ways.argmax(axis=1)
        totals = ways[np.arange(len(octaves)), came_from[second]] + likelihood * row
    path = np.full(len(scores), totals.argmax(), np.int64)
    for second in range(len(scores) - 1, 0, -1):
        path[second - 1] = came_from[second, path[second]]
    return path
