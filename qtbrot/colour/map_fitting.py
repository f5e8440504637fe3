"""Fitting one map from count to colour to all the pictures of a film.

A still's palette is fitted to its own counts. If each frame of a dive were, a shape would change
colour as it approached. So the film is surveyed, and each survey says how fast it would like the
palette to run at each count. The map runs at the mean of those rates, weighted by the share of each
picture that has the count. Then the map is made to agree with each
key's own look as far as the other pictures can bear it. See "Colour maps" in docs/theory.md.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from qtbrot.colour.curves import Numbers, cycles_on
from qtbrot.colour.ramps import CYCLES_PER_DOUBLING, cycles_in_still
from qtbrot.scene.colouring import MAX_COUNT, QUANTILES, ColourMap, Levels
from qtbrot.scene.scene import Scene

_CYCLES_OVER_AREA = 0.4
"""What a survey asks to have spread evenly over its picture's area, beside the usual ramp.

It brings out regions whose counts span too little for that ramp to show them.
"""

_SHARE_OF_RAMP = 0.7
"""How much of a still's logarithmic ramp a survey asks for beside that."""

_QUANTILES_PER_KNOT = 8
"""Of all surveys together, so that an interval holds about a quarter of one picture."""

_FEWEST_KNOTS = 64

_KNOTS_PER_DOUBLING = 12
"""In a key's own ramp. That many follow it to well within a level of 8 bits."""

_LEAST_SHARE_OF_RATE = 0.25
"""A key's look is kept wherever it gives the other pictures this much of the rate they ask for."""

_MOST_RATE_CHANGE = 0.35
"""The share by which the palette may be sped up or slowed between two keys, to land on both."""

_MOST_OPENING_RISE = 2.0
"""The palette may be sped up by this share to land on the first key, which opens the film."""

_USUAL_QUANTILES = QUANTILES - 3
"""A look's counts end at this quantile. The last sixteenth of a picture is the set's edge."""

_OPENING_QUANTILES = (_USUAL_QUANTILES, 24, 18)
"""In a shallow dive, the first key can have its look only on the lower part of its counts."""

_LEAST_GAP = 1e-4  # counts, between knots. Quantiles are rounded to ten times this.
_SHARES = np.linspace(0, 1, QUANTILES)


class Survey(NamedTuple):
    """The levels of one picture along a film, and the density that it is to have.

    `weight` is how much of the film it stands for, in doublings of zoom.
    """

    levels: Levels
    density: float
    weight: float


class KeyLook(NamedTuple):
    """A key's resolved scene, and the survey of its picture."""

    scene: Scene
    survey: Survey


class _Claim(NamedTuple):
    """The range of counts over which a look is kept."""

    low: float
    high: float
    look: KeyLook
    most_rise: float


def fit_map(surveys: Sequence[Survey], looks: Sequence[KeyLook]) -> ColourMap:
    """`looks` are in the order of the film. There must be at least one."""
    surveys = [*surveys, *(look.survey for look in looks)]
    claims = _claims(looks)
    knots = _knots(surveys, claims)
    asked = _mean_rises(knots, surveys)
    rises, middles = asked.copy(), (knots[:-1] + knots[1:]) / 2
    # The last look goes on top, wherever another fades out over its counts.
    for claim in sorted(claims, key=lambda claim: claim.look is looks[-1]):
        presence = _presence(claim, middles, highest=claim is claims[-1])
        own = np.diff(cycles_in_still(claim.look.scene, knots))
        shortfall = _LEAST_SHARE_OF_RATE * asked - _rises(knots, claim.look.survey)
        rises += presence * (own + np.maximum(shortfall, 0) - rises)
    last = next(index for index, claim in enumerate(claims) if claim.look is looks[-1])
    return _as_map(knots, _landed(knots, rises, claims, last))


def mixed_map(colour_map: ColourMap, scene: Scene, share: float, at_join: Scene) -> ColourMap:
    """What lies a share of the way from a resolved scene's own colours to those of a map.

    Whole cycles make no difference to the map, so it is taken the way round that is shortest for
    the scene `at_join`. That must be the same for all frames of a fade, or the fade could jump.
    """
    median = np.array([_median(at_join.levels)])
    whole = round(float((cycles_on(colour_map, median) - cycles_in_still(at_join, median))[0]))
    knots = _distinct(np.concatenate([colour_map.counts, _knots_of_ramp(scene.levels)]))
    own, mapped = cycles_in_still(scene, knots), cycles_on(colour_map, knots) - whole
    return _as_map(knots, own + share * (mapped - own))


def _claims(looks: Sequence[KeyLook]) -> list[_Claim]:
    """By rising count. The last look is served first, then the first, and then any that fit."""
    claims: list[_Claim] = []
    for index in dict.fromkeys([len(looks) - 1, 0, *range(len(looks) - 2, 0, -1)]):
        look, opens = looks[index], index == 0 and len(looks) > 1
        quantiles = look.survey.levels.spelled_out().quantiles
        low, most_rise = quantiles[0], _MOST_RATE_CHANGE
        if opens:  # A palette that has been slowed to suit its colours must stay slow.
            most_rise = max(most_rise, _MOST_OPENING_RISE * min(look.survey.density, 1))
        for top in _OPENING_QUANTILES if opens else (_USUAL_QUANTILES,):
            # The first key leaves as many counts again for the palette to catch up in.
            leaves_room = opens and top != _OPENING_QUANTILES[-1]
            reach = 2 * quantiles[top] - low if leaves_room else quantiles[top]
            if all(reach < other.low or low > other.high for other in claims):
                claims.append(_Claim(low, quantiles[top], look, most_rise))
                break
    return sorted(claims, key=lambda claim: claim.low)


def _median(levels: Levels) -> float:
    return levels.spelled_out().quantiles[QUANTILES // 2]


def _knots(surveys: Sequence[Survey], claims: Sequence[_Claim]) -> Numbers:
    pooled = np.sort(np.concatenate([each.levels.spelled_out().quantiles for each in surveys]))
    every = min(max(len(pooled) // _FEWEST_KNOTS, 1), _QUANTILES_PER_KNOT)
    parts = [pooled[::every], pooled[-1:], np.array([-1.0, MAX_COUNT])]
    lowest = min((each.levels for each in surveys), key=lambda levels: levels.low)
    below = _knots_of_ramp(lowest)
    parts.append(below[below < pooled[0]])
    for claim in claims:
        own = _knots_of_ramp(claim.look.scene.levels)
        parts.append(own[_presence(claim, own, highest=claim is claims[-1]) > 0])
    above = _knots_of_ramp(max((each.levels for each in surveys), key=_median))
    parts.append(above[above > pooled[-1]])
    return _distinct(np.concatenate(parts))


def _knots_of_ramp(levels: Levels) -> Numbers:
    """Counts that are close enough together to follow a still's colours."""
    first, last = levels.doublings(-1), levels.doublings(MAX_COUNT)
    doublings = np.arange(math.floor(first), last, 1 / _KNOTS_PER_DOUBLING)
    even = levels.low + levels.spread * np.sinh(doublings * math.log(2))
    # Colour changes pace abruptly at each end of a plateau, so those get knots on both sides.
    corners = [
        low + (high - low) * share
        for low, high, _ in levels.plateaus
        for share in (-0.05, 0, 0.05, 0.95, 1, 1.05)
    ]
    own = levels.colour_map.counts if levels.colour_map else ()
    return np.concatenate([even, corners, levels.quantiles, own])


def _distinct(counts: Numbers) -> Numbers:
    counts = np.sort(np.clip(counts, -1, MAX_COUNT))
    return counts[np.diff(counts, prepend=-np.inf) >= _LEAST_GAP]


def _doublings(levels: Levels, counts: Numbers) -> Numbers:
    return np.arcsinh((counts - levels.low) / levels.spread) / math.log(2)


def _shares(knots: Numbers, levels: Levels) -> Numbers:
    """The share of a picture that lies between each two knots."""
    marks = _doublings(levels, np.array(levels.spelled_out().quantiles))
    return np.diff(np.interp(_doublings(levels, knots), marks, _SHARES))


def _rises(knots: Numbers, survey: Survey) -> Numbers:
    """The cycles that one survey asks for between each two knots."""
    levels = survey.levels
    ramp = _SHARE_OF_RAMP * CYCLES_PER_DOUBLING * np.diff(_doublings(levels, knots))
    return survey.density * (ramp + _CYCLES_OVER_AREA * _shares(knots, levels))


def _mean_rises(knots: Numbers, surveys: Sequence[Survey]) -> Numbers:
    """The cycles between each two knots that the surveys ask for together."""
    totals, weights = np.zeros((2, len(knots) - 1))
    askers = np.full(len(knots) - 1, -1)
    for number, survey in enumerate(surveys):
        quantiles = survey.levels.spelled_out().quantiles
        first, last = np.searchsorted(knots, [quantiles[0], quantiles[-1]])
        first, last = max(first - 1, 0), min(last, len(knots) - 1)
        near = knots[first : last + 1]
        shares = survey.weight * _shares(near, survey.levels)
        totals[first:last] += shares * _rises(near, survey)
        weights[first:last] += shares
        askers[first:last][shares > 0] = number
    rises = np.divide(totals, weights, out=np.zeros(len(totals)), where=weights > 0)
    # Counts that no survey saw go on as the nearest survey below them would, or else the lowest.
    seen = np.flatnonzero(askers >= 0)
    edges = np.flatnonzero(np.diff(askers < 0, prepend=False, append=False))
    for first, last in zip(edges[::2], edges[1::2], strict=True):
        nearest = askers[first - 1 if first else seen[0]] if len(seen) else -1
        rises[first:last] = _rises(knots[first : last + 1], surveys[nearest])
    return rises


def _presence(claim: _Claim, counts: Numbers, *, highest: bool) -> Numbers:
    """From 0 to 1, how far a key's look decides the rate at some counts.

    It fades in and out over a doubling, so that the rate changes without a crease. The `highest`
    look also has all counts above its own.
    """
    levels = claim.look.survey.levels
    low, high = levels.doublings(claim.low), levels.doublings(claim.high)
    doublings = _doublings(levels, counts)
    inside = doublings - low if highest else np.minimum(doublings - low, high - doublings)
    return _smoothstep(1 + inside)


def _landed(knots: Numbers, rises: Numbers, claims: Sequence[_Claim], last: int) -> Numbers:
    """The cycles at each knot, such that each look's median count has the colour of its still.

    The film's `last` look is met by shifting the whole map. Each other one, outwards from that, is
    met by changing the rate over the counts between it and the nearest that has been met.
    """
    cycles = np.concatenate([[0], np.cumsum(rises)])
    cycles += _miss(knots, cycles, claims[last].look)
    for step in -1, 1:
        met = claims[last]
        for claim in claims[last::step][1:]:
            gap = (met.high, claim.low) if step > 0 else (met.low, claim.high)
            near, far = np.interp(gap, knots, cycles)
            room = (far - near) * step
            # The further cycles that the gap needs, taken the way round that it can bear.
            extra = _miss(knots, cycles, claim.look) * step
            if extra < -_MOST_RATE_CHANGE * room:
                extra += 1
            if room > 0 and extra <= claim.most_rise * room:
                beyond = (knots - gap[0]) * step > 0
                shares = np.where((knots - gap[1]) * step > 0, 1, (cycles - near) / (far - near))
                cycles += np.where(beyond, step * extra * _smoothstep(shares), 0)
                met = claim
    return cycles


def _miss(knots: Numbers, cycles: Numbers, look: KeyLook) -> float:
    """The least shift that would give a look's median count the colour of its still."""
    median = _median(look.survey.levels)
    miss = cycles_in_still(look.scene, np.array([median]))[0] - np.interp(median, knots, cycles)
    return float(miss - round(miss))


def _smoothstep(shares: Numbers) -> Numbers:
    shares = np.clip(shares, 0, 1)
    return shares * shares * (3 - 2 * shares)


def _as_map(knots: Numbers, cycles: Numbers) -> ColourMap:
    return ColourMap(tuple(knots.tolist()), tuple(cycles.tolist()))
