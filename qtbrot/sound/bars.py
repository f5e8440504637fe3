"""Which beats begin bars: those where the bass is strongest and the harmony changes most."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qtbrot.sound.beats import Steps
from qtbrot.sound.features import STEPS_PER_CHROMA, Features, peaks_near

Accents = NDArray[np.float64]

_USUAL_BAR = 4
_WALTZ_BAR = 3
_WALTZ_MARGIN = 0.15  # By which accents must correlate better in threes, since fours are commoner.
_SLIGHT_BASS = 0.1  # Differences below this share of the mean onset are taken for chance.
_SLIGHT_CHANGE = 0.05  # The same for a change of harmony, which is from 0 to 1.


class BarredBeats(NamedTuple):
    steps: Steps
    beats_in_bar: int = _USUAL_BAR
    first_downbeat: int = 0


def barred(passages: list[Steps], features: Features) -> BarredBeats:
    """Bars are counted straight through, so a later passage may lose its first few beats."""
    if not passages:
        return BarredBeats(np.zeros(0, np.int64))
    accents = [_accents(passage, features) for passage in passages]
    length = _bar_length(max(accents, key=len))
    downbeats = [_first_downbeat(each, length) for each in accents]
    kept: list[int] = []
    for passage, downbeat in zip(passages, downbeats, strict=True):
        kept.extend(passage[(len(kept) + downbeat - downbeats[0]) % length :])
    return BarredBeats(np.array(kept, np.int64), length, downbeats[0])


def _accents(beats: Steps, features: Features) -> Accents:
    """How much each beat is like a downbeat, about a mean of 0."""
    bass = peaks_near(features.bass_onsets, beats).astype(np.float64)
    rows = np.append(beats, 2 * beats[-1] - beats[-2]) // STEPS_PER_CHROMA
    harmony = np.sqrt(np.add.reduceat(features.chroma[: rows[-1]], rows[:-1]), dtype=np.float64)
    harmony /= np.linalg.norm(harmony, axis=1, keepdims=True) + np.finfo(np.float32).tiny
    changes = 1 - (harmony[1:] * harmony[:-1]).sum(axis=1)
    changes = np.append(changes.mean(), changes)
    return _standard(bass, _SLIGHT_BASS * bass.mean()) + _standard(changes, _SLIGHT_CHANGE)


def _standard(values: Accents, slight: float) -> Accents:
    return np.asarray((values - values.mean()) / (np.hypot(values.std(), slight) or 1))


def _bar_length(accents: Accents) -> int:
    def likeness(length: int) -> float:
        products = [(accents[lag:] * accents[:-lag]).sum() for lag in (length, 2 * length)]
        return float(np.mean(products) / max((accents**2).sum(), len(accents)))

    is_waltz = likeness(_WALTZ_BAR) > max(likeness(_USUAL_BAR), 0) + _WALTZ_MARGIN
    return _WALTZ_BAR if is_waltz else _USUAL_BAR


def _first_downbeat(accents: Accents, length: int) -> int:
    return max(range(length), key=lambda first: accents[first::length].mean())
