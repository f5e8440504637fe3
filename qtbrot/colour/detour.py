"""Bringing out the detail on plateaus of the count.

Deep pictures are often made of a few regions, a whole period apart, whose own patterns span very
few counts. Colour runs fast across each, and makes up for that by running a little backwards on
either side. So a plateau changes no colours but those near it, and a dive does not pulse as
plateaus come and go.
"""

import numpy as np

from qtbrot.kernels.picture.shade import NO_DETOUR, Detour
from qtbrot.scene.colouring import Levels

_CYCLES = 0.08  # across a plateau of full weight
_SIDE = 0.6  # doublings
_POINTS = 1 << 14
_LEAST_WIDTH = 6e-4  # doublings


def detour_of(levels: Levels, slots_in_cycle: float) -> Detour:
    if not levels.plateaus:
        return NO_DETOUR
    lows, highs = np.array([[*map(levels.doublings, each[:2])] for each in levels.plateaus]).T
    highs = np.maximum(highs, lows + _LEAST_WIDTH)
    rises = np.array([each.weight for each in levels.plateaus]) * _CYCLES * slots_in_cycle
    # Each plateau is a steep rise less a gentle one, so the sum is straight between these corners.
    corners = np.concatenate([lows, highs, lows - _SIDE, highs + _SIDE])
    steep, gentle = rises / (highs - lows), rises / (highs - lows + 2 * _SIDE)
    order = np.argsort(corners)
    corners, slopes = (
        corners[order],
        np.concatenate([steep, -steep, -gentle, gentle])[order].cumsum(),
    )
    heights = np.concatenate([[0], (slopes[:-1] * np.diff(corners)).cumsum()])
    points, spacing = np.linspace(corners[0], corners[-1], _POINTS, retstep=True)
    slots = np.interp(points, corners, heights).astype(np.float32)
    return Detour(float(corners[0]), float(1 / spacing), slots)
