"""Each band's level, stretched over the range that the band really uses."""

import numpy as np

from qtbrot.motion.music import BANDS, LEVELS_PER_SECOND
from qtbrot.sound.features import STEPS_PER_SECOND, Series

_SILENCE = 1e-4  # Of full scale: 80 dB down, which is about the dither of 16 bits.
_LOW_PERCENTILE = 15  # This much of the sound is at 0, so that a dense mix still has rests.
_HIGH_PERCENTILE = (
    98  # And the rest beyond this is at 255, so that one bang does not set the scale.
)
_HIGHEST_FLOOR = 0.6  # As a share of the top, so that the ripple of a steady tone is not enlarged.
_FAINTEST_BAND = 0.02  # As a share of the whole. A fainter band holds only leakage from the others.


def is_silent(amplitudes: Series) -> bool:
    return bool(amplitudes.max() < _SILENCE)


def levels_of(amplitudes: Series) -> dict[str, bytes]:
    """By the name of each of the BANDS, as Music stores them."""
    coarse = amplitudes.reshape(-1, STEPS_PER_SECOND // LEVELS_PER_SECOND, len(BANDS)).max(axis=1)
    if is_silent(coarse):
        return dict.fromkeys(BANDS, bytes(len(coarse)))
    audible = coarse[coarse.max(axis=1) >= _SILENCE]
    high = np.percentile(audible, _HIGH_PERCENTILE, axis=0)
    high = np.maximum(high, _FAINTEST_BAND * high.max())
    low = np.minimum(np.percentile(audible, _LOW_PERCENTILE, axis=0), _HIGHEST_FLOOR * high)
    levels = np.round(255 * ((coarse - low) / (high - low)).clip(0, 1)).astype(np.uint8)
    return {band: levels[:, column].tobytes() for column, band in enumerate(BANDS)}
