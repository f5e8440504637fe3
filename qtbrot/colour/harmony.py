"""Making up palettes.

Colours chosen independently look muddy, so these follow the plan of the built-in ones: up from
near black to near white in one family of hues, and down again in a contrasting family.
"""

from random import Random

import numpy as np

from qtbrot.colour.spaces import from_oklab, in_gamut, to_hex
from qtbrot.scene.palette import Palette

_RISE = 0.16, 0.36, 0.58, 0.8  # The Oklab lightness of each stop in the first family of hues.
_FALL = 0.97, 0.82, 0.62, 0.36  # The same in the second.
_YELLOW = 105.0  # degrees of hue
_CLEAR_OF_YELLOW = 62.0  # Dark yellow is olive drab.
_MOST_CHROMA = 0.21


def random_palette(chance: Random) -> Palette:
    # Hues are measured from yellow, so that one family is warm and the other cool.
    warm, cool = -chance.uniform(_CLEAR_OF_YELLOW, 150), chance.uniform(_CLEAR_OF_YELLOW, 195)
    families = chance.sample([warm, cool], 2)
    colours: list[str] = []
    for shadow, lightnesses in zip(families, (_RISE, _FALL), strict=True):
        vividness, drift = chance.uniform(0.65, 0.98), chance.uniform(0.3, 1.0)
        for lightness in lightnesses:
            # As in sunlight, highlights lean towards yellow.
            lean = drift * min(abs(shadow), 100) * max(lightness - 0.36, 0) / 0.6
            hue = _YELLOW + shadow - np.copysign(lean, shadow)
            colours.append(_colour(lightness + chance.uniform(-0.025, 0.025), hue, vividness))
    return Palette("random", tuple((i / len(colours), c) for i, c in enumerate(colours)))


def _colour(lightness: float, hue: float, vividness: float) -> str:
    """`vividness` is a share of the most chroma that sRGB has at this lightness and hue."""
    # Tapering keeps the lightest greens and yellows, which have room for more, from glaring.
    chromas = np.linspace(0, min(_MOST_CHROMA, 0.02 + 0.7 * (1 - lightness)), 64)
    direction = np.array([0, np.cos(np.radians(hue)), np.sin(np.radians(hue))])
    grey = np.array([lightness, 0, 0])
    most = chromas[in_gamut(grey + chromas[:, None] * direction)].max()
    return to_hex(from_oklab(grey + vividness * most * direction))
