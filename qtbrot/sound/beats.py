"""The steps at which beats fall.

They are the chain with the strongest onsets, less a penalty for each gap that differs from the
period, found by dynamic programming as in Ellis's beat tracker.
"""

import numpy as np
from numpy.typing import NDArray

from qtbrot.engine.job import Job
from qtbrot.sound.features import STEPS_PER_SECOND, Features, Series, moving_mean, peaks_near
from qtbrot.sound.tempo import FASTEST_TEMPO, TempoCurve, tempo_curve

Steps = NDArray[np.int64]

_TIGHTNESS = 200  # The penalty on the square of the logarithm of a gap over the period.
_SURE_CLARITY = 0.24  # A passage has a beat if it reaches this. Noise and speech stay below.
_LEAST_CLARITY = 0.1  # The beat then goes on to either side while it stays above this.
_SURE_SECONDS = 3  # To either side. The clarity must be sure on average for this long.
_FEWEST_BEATS = 4  # In a passage.
_FAINT = 0.2  # A beat is not heard if its onset is less than this share of the usual one.
_MOST_UNHEARD = 8  # Beats in a row. A longer rest ends the passage.
_EVEN_BASS = 0.85  # Bass between the beats is itself a beat if it has this share of their strength.
_SHARP_BASS = 5  # But only if it is a drum's, which is this many times the mean.
_TICK_ONSET = 0.45  # Every other beat goes if it has less than this share of the rest's onset,
_TICK_BASS = 0.1  # and less than this share of their bass.
_SLOWEST_HALVED_TEMPO = 65  # Beats a minute.
_SOFTEST_ATTACK = 0.08  # As a share of the spectrum's fullness. A drone that throbs rises by less.


def passages_of_beats(features: Features, job: Job) -> list[Steps]:
    """The beats of each passage that has any."""
    curve, strengths = tempo_curve(features, job), _strengths(features.onsets)
    chain = _best_chain(strengths, curve.periods, job)
    return [
        heard
        for clear in _clear_passages(chain, curve)
        for heard in _heard_passages(_at_the_drums_pace(clear, features), features.onsets)
        if _has_attacks(heard, features)
    ]


def _strengths(onsets: Series) -> Series:
    """In units of the onsets around them, so that a soft passage is followed like a loud one."""
    smooth = moving_mean(onsets, 1)
    usual = np.sqrt(np.maximum(moving_mean(smooth**2, 4 * STEPS_PER_SECOND), 0))
    return np.asarray(smooth / (usual + 0.1 * usual.mean() + np.finfo(np.float32).tiny))


def _best_chain(strengths: Series, periods: NDArray[np.float64], job: Job) -> Steps:
    totals, previous = strengths.astype(np.float64), np.full(len(strengths), -1, np.int32)
    start = 0
    while start < len(totals):
        job.check()
        period = periods[start // STEPS_PER_SECOND]
        gaps = np.arange(round(period / 2), round(period * 2))
        # Steps that are closer than the shortest gap cannot follow each other, so go together.
        steps = np.arange(start, min(start + gaps[0], len(totals)))
        earlier = steps[:, None] - gaps
        ways = np.where(earlier >= 0, totals[earlier.clip(0)], 0)
        ways -= _TIGHTNESS * np.log(gaps / period) ** 2
        previous[steps] = steps - gaps[ways.argmax(axis=1)]
        totals[steps] += ways.max(axis=1)
        start += len(steps)
    ending = max(len(totals) - round(periods[-1]), 0)
    chain = [ending + int(totals[ending:].argmax())]
    while previous[chain[-1]] >= 0:
        chain.append(int(previous[chain[-1]]))
    return np.array(chain[::-1], np.int64)


def _clear_passages(chain: Steps, curve: TempoCurve) -> list[Steps]:
    """The chain runs through anything, so keep only the parts where the sound does repeat."""
    clarity = moving_mean(curve.clarity.astype(np.float32), _SURE_SECONDS)
    at_beats = clarity[chain // STEPS_PER_SECOND]
    runs = _runs(np.flatnonzero(at_beats >= _LEAST_CLARITY), 1)
    sure = (run for run in runs if at_beats[run].max() >= _SURE_CLARITY)
    return [chain[run] for run in sure if len(run) >= _FEWEST_BEATS]


def _heard_passages(beats: Steps, onsets: Series) -> list[Steps]:
    """Without the beats in silence at either end, or in a long rest."""
    peaks = peaks_near(onsets, beats)
    heard = np.flatnonzero(peaks > _FAINT * np.percentile(peaks, 75))
    runs = _runs(heard, _MOST_UNHEARD + 1)
    return [beats[run[0] : run[-1] + 1] for run in runs if len(run) >= _FEWEST_BEATS]


def _runs(numbers: Steps, widest_gap: int) -> list[Steps]:
    cuts = np.flatnonzero(np.diff(numbers) > widest_gap) + 1
    return np.split(numbers, cuts) if len(numbers) else []


def _at_the_drums_pace(beats: Steps, features: Features) -> Steps:
    """The tempo was chosen near 120, which doubles that of slow music and halves that of fast."""
    tempo = 60 * STEPS_PER_SECOND / np.median(np.diff(beats))
    if 2 * tempo <= FASTEST_TEMPO and _has_bass_drum_between(beats, features.bass_onsets):
        around = np.array([2 * beats[0] - beats[1], *beats, 2 * beats[-1] - beats[-2]])
        doubled = np.sort(np.append(beats, (around[:-1] + around[1:]) // 2))
        return doubled[(doubled >= 0) & (doubled < len(features.onsets))]
    if tempo / 2 >= _SLOWEST_HALVED_TEMPO:
        for kept, others in (beats[::2], beats[1::2]), (beats[1::2], beats[::2]):
            if _are_mere_ticks(others, kept, features):
                return kept
    return beats


def _has_bass_drum_between(beats: Steps, bass_onsets: Series) -> bool:
    between = _usual_peak(bass_onsets, (beats[:-1] + beats[1:]) // 2)
    is_drum = between > _SHARP_BASS * bass_onsets[beats[0] : beats[-1]].mean()
    return bool(is_drum and between >= _EVEN_BASS * _usual_peak(bass_onsets, beats))


def _are_mere_ticks(steps: Steps, beats: Steps, features: Features) -> bool:
    """Whether they are much weaker than some beats and have no bass, as a hi-hat's are."""
    shares = (features.onsets, _TICK_ONSET), (features.bass_onsets, _TICK_BASS)
    return all(
        _usual_peak(onsets, steps) < share * _usual_peak(onsets, beats) for onsets, share in shares
    )


def _has_attacks(beats: Steps, features: Features) -> bool:
    rises = _usual_peak(features.onsets, beats)
    return rises >= _SOFTEST_ATTACK * float(np.median(features.fullness[beats]))


def _usual_peak(onsets: Series, steps: Steps) -> float:
    return float(np.median(peaks_near(onsets, steps)))
