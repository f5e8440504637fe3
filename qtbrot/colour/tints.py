"""Colours for the families whose samples fall into regions: a run of shades for each region.

Each function takes depths, and gives linear light indexed by [region, depth, channel]. Depths run
up to 1, and fall below 0 for the few samples under the picture's low level.
"""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from qtbrot.colour.gradient import pick, ring
from qtbrot.colour.spaces import Colours, from_oklab, to_oklab
from qtbrot.scene.formula import Kind
from qtbrot.scene.palette import Palette
from qtbrot.scene.polynomial import roots
from qtbrot.scene.scene import Scene

Depths = NDArray[np.float64]

_VIVID_STOPS = 512
_SOFTENING = 16  # stops either side
_FIRST_ROOT = 0.2  # The place of the root 1 on the ring.
_TURNS_PER_E_FOLD = 0.4  # Parts roots that lie in the same direction.
_GREY_RADIUS = 0.2


def _root_tints(scene: Scene, depths: Depths) -> Colours:
    """Each root's colour, from a glow where it is found at once to dark where that takes long.

    The colour depends continuously on where the root lies, and not on its number, so it cannot
    jump as the roots move. For that it must fade to grey at 0, which has no direction.
    """
    found = np.array(roots(scene.formula.polynomial))
    outwards = _TURNS_PER_E_FOLD * np.log((1 + abs(found)) / 2)
    places = np.angle(found) / (2 * np.pi) + outwards + _FIRST_ROOT + scene.colouring.offset
    lab = pick(_vivid(scene.colouring.palette), places)
    grey = np.array([0.8, 0, 0])
    lab = (grey + (lab - grey) * np.tanh(abs(found) / _GREY_RADIUS)[:, None])[:, None]
    depth = depths[None, :, None]
    glow = 1 / (1 + np.exp((depth - 0.12) / 0.14))
    light = 1 - 0.92 * np.maximum(depth, 0) ** 3
    return from_oklab((lab + (np.array([1.0, 0, 0]) - lab) * glow) * light)


@lru_cache(maxsize=4)
def _vivid(palette: Palette) -> Colours:
    """The palette in Oklab, hurried through its greys and lifted out of its darks."""
    lab = to_oklab(ring(palette))
    weights = np.cumsum(np.hypot(lab[:, 1], lab[:, 2]) ** 2 + 1e-4)
    lab = lab[np.searchsorted(weights, np.arange(_VIVID_STOPS) / _VIVID_STOPS * weights[-1])]
    lab[:, 0] = 0.3 + 0.65 * lab[:, 0]
    # Without this, a moving root would flick from one hue to the next.
    shifts = range(-_SOFTENING, _SOFTENING + 1)
    return np.asarray(np.mean([np.roll(lab, shift, axis=0) for shift in shifts], axis=0))


def _stability_tints(scene: Scene, depths: Depths) -> Colours:
    """Order runs through the palette's second half, and chaos dimly back through its first."""
    colours, offset = ring(scene.colouring.palette), scene.colouring.offset
    depths = np.maximum(depths, 0)
    stable = pick(colours, offset + 0.5 + 0.5 * depths**1.3)
    chaotic = pick(colours, offset + 0.2 * (1 - depths)) * 0.6
    return np.array([stable, chaotic])


TINTS: dict[Kind, Callable[[Scene, Depths], Colours]] = {
    Kind.NEWTON: _root_tints,
    Kind.LYAPUNOV: _stability_tints,
}
