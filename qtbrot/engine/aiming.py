"""Which of the minibrots near a point the user meant by clicking there.

Minibrots lie everywhere, and their patterns lie inside one another. The orbit of the point tells of
each one that is nearer than all of lower period: how far off it is, and by its dip how deep within
its pattern the point lies. See "The minibrot finder" in docs/theory.md.
"""

import math
from collections.abc import Iterator

from qtbrot.engine.dynamics import AIMED_DIP, CloseReturn, Dynamics

_MOST_UNAIMED = 32  # Close returns that are passed over in the hope of one that was aimed at.
_NEAR_SHARE = 0.2  # Of the radius. Whatever lies within it counts as under the pointer.
# These three are distances, in bits below that near distance.
_LEAST_PATTERN_BITS = 1  # A smaller pattern is too small to aim at.
_HIT_BITS = 1.5  # So near to the largest of those under the pointer, a click is no accident.
_FINEST_BITS = 6  # No hand aims better, so the orbit is followed no further than it must be.


def likeliest_first(dynamics: Dynamics, log_radius: float) -> Iterator[CloseReturn]:
    """The close returns within a radius. The orbit is computed only as far as they are taken.

    First come those under the pointer that were aimed at well, and then roughly. Then come those
    beside it in whose pattern the point lies, nearest first. The rest follow by period, with those
    last that are neither under the pointer nor hold it in their pattern.
    """
    log_near = log_radius + math.log2(_NEAR_SHARE)
    roughly_aimed: list[CloseReturn] = []
    beside: list[CloseReturn] = []
    tiny: list[CloseReturn] = []
    unaimed: list[CloseReturn] = []
    is_first_near = True
    for each in dynamics.close_returns(log_radius):
        is_aimed = each.dip >= AIMED_DIP
        if each.log_distance > log_near:
            (beside if is_aimed else unaimed).append(each)
            continue
        is_visible = each.log_distance + each.dip >= log_near - _LEAST_PATTERN_BITS
        is_hit = is_first_near and each.log_distance < log_near - _HIT_BITS
        is_first_near = False
        if is_aimed and (is_visible or is_hit or not (beside or roughly_aimed)):
            yield each
        elif is_hit or (is_visible and each.dip > 0):
            roughly_aimed.append(each)
        else:
            (tiny if is_aimed else unaimed).append(each)
        is_too_fine = each.log_distance < log_near - _FINEST_BITS
        if len(unaimed) >= _MOST_UNAIMED or (is_too_fine and (beside or roughly_aimed)):
            break
    unaimed.sort(key=lambda each: each.dip <= 0 and each.log_distance > log_near)
    yield from (*roughly_aimed, *reversed(beside), *tiny, *unaimed)
