"""The few numbers that are kept of each hundredth of a second, which is called a step."""

from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from qtbrot.motion.music import BANDS
from qtbrot.sound.decoding import SAMPLES_PER_SECOND

Series = NDArray[np.float32]
"""Indexed by step first."""

STEPS_PER_SECOND = 100
STEPS_PER_CHROMA = 10  # Harmony changes slowly, so less of it is kept.

_HOP = SAMPLES_PER_SECOND // STEPS_PER_SECOND
_WINDOW = 1024  # Samples in one spectrum: 43 ms.
_HERTZ = np.fft.rfftfreq(_WINDOW, 1 / SAMPLES_PER_SECOND)
_BAND_HERTZ = {
    "loudness": (20, 12_000),
    "bass": (20, 200),
    "middle": (200, 2500),
    "treble": (2500, 12_000),
}
_CHROMA_HERTZ = 200, 2000
_ONSET_BANDS = 40  # Evenly spaced in pitch, except that none is narrower than a spectrum's bin.
_COMPRESSION = 0.2
"""The power to which a band's energy is raised. A logarithm would make a faint hi-hat, which rises
out of nothing, count for more than a drum."""

_NEAREST_PAST = 2  # Steps. An attack takes about this long to enter the window.
_FURTHEST_PAST = 5  # A band must top all steps back to here, so that a rough tone has no onsets.


class Features(NamedTuple):
    """`onsets` is how much the spectrum rises, and `bass_onsets` how much its lowest part does.

    `fullness` is the whole spectrum in the same unit. `amplitudes` has a column for each of the
    BANDS. `chroma` has one for each note of the octave, and a row for every STEPS_PER_CHROMA.
    """

    seconds: float
    onsets: Series
    bass_onsets: Series
    fullness: Series
    amplitudes: Series
    chroma: Series


def features_of(blocks: Iterable[Series]) -> Features:
    """Every block but the last must be a whole number of seconds."""
    samples, parts = 0, []
    past = np.zeros((_FURTHEST_PAST, len(_onset_edges())), np.float32)
    bass_bands = np.searchsorted(_HERTZ[_onset_edges()], _BAND_HERTZ["bass"][1])
    for count, energy in _spectra(blocks):
        samples += count
        bands = np.add.reduceat(energy, _onset_edges(), axis=1) ** _COMPRESSION
        with_past = np.concatenate([past, bands])
        spans = sliding_window_view(with_past, _FURTHEST_PAST - _NEAREST_PAST + 1, axis=0)
        rises = np.maximum(bands - spans[: len(bands)].max(axis=-1), 0)
        past = with_past[-_FURTHEST_PAST:]
        amplitudes = np.stack([_within(energy, *_BAND_HERTZ[band]) for band in BANDS], 1) ** 0.5
        sums = rises.sum(1), rises[:, :bass_bands].sum(1), bands.sum(1)
        parts.append((*sums, amplitudes, _chroma(energy)))
    columns = (np.concatenate(column) for column in zip(*parts, strict=True))
    return Features(samples / SAMPLES_PER_SECOND, *columns)


def moving_mean(series: Series, steps: int) -> Series:
    """Over so many steps to either side, or as many as there are."""
    sums, places = np.append(0, series.cumsum(dtype=np.float64)), np.arange(len(series))
    first, last = np.maximum(places - steps, 0), np.minimum(places + steps + 1, len(series))
    return np.asarray((sums[last] - sums[first]) / (last - first), np.float32)


def peaks_near(series: Series, steps: NDArray[np.int64], reach: int = 3) -> Series:
    """The highest value within `reach` of each of some steps."""
    near = steps[:, None] + np.arange(-reach, reach + 1)
    return np.asarray(series[near.clip(0, len(series) - 1)].max(axis=1))


def _spectra(blocks: Iterable[Series]) -> Iterator[tuple[int, Series]]:
    """Each block's length, and the energy by [step, bin] of the windows that end in its steps."""
    taper = np.hanning(_WINDOW).astype(np.float32)
    taper /= taper.sum()
    before, is_empty = np.zeros(_WINDOW - _HOP, np.float32), True
    for block in blocks:
        whole = np.pad(block, (0, -len(block) % (_HOP * STEPS_PER_CHROMA)), "reflect")
        sound = np.concatenate([before, whole])
        spectra = np.fft.rfft(sliding_window_view(sound, _WINDOW)[::_HOP] * taper)
        yield len(block), (spectra.real**2 + spectra.imag**2).astype(np.float32)
        before, is_empty = sound[len(whole) :], False
    if is_empty:
        yield 0, np.zeros((STEPS_PER_CHROMA, len(_HERTZ)), np.float32)


@cache
def _onset_edges() -> NDArray[np.int64]:
    """The first bin of each band."""
    return np.unique(np.geomspace(2, len(_HERTZ), _ONSET_BANDS, endpoint=False).astype(np.int64))


def _within(energy: Series, low: float, high: float) -> Series:
    first, last = np.searchsorted(_HERTZ, (low, high))
    return np.asarray(energy[:, first:last].sum(axis=1))


def _chroma(energy: Series) -> Series:
    first, last = np.searchsorted(_HERTZ, _CHROMA_HERTZ)
    notes = np.round(12 * np.log2(_HERTZ[first:last] / 440)) % 12
    coarse = energy[:, first:last].reshape(-1, STEPS_PER_CHROMA, last - first).mean(axis=1)
    return np.stack([coarse[:, notes == note].sum(axis=1) for note in range(12)], 1)
