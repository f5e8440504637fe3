"""Iterating the samples inside a typed formula's minibrot, a whole period at a time.

Each period is one or a few legs, v -> v^order + K, which engine/typed/renormalising.py finds. A leg
costs about as much as one plain iteration, however long the period is. A sample is interior once
the derivative along its orbit is tiny. See "Minibrots of a typed formula" in docs/theory.md.
"""

from typing import Any

from qtbrot.kernels.derived import layout, stepping, waiting, wide
from qtbrot.kernels.derived.following import finish
from qtbrot.kernels.derived.layout import OFFSET_ROWS, PIXEL_ROW, STEPS, Context
from qtbrot.kernels.derived.waiting import Queue
from qtbrot.kernels.iteration.patch import Patch
from qtbrot.kernels.jit import helper, inline
from qtbrot.kernels.vector.arithmetic import broadcast, norm, smaller, times_plus
from qtbrot.kernels.vector.lanes import Complex, Real
from qtbrot.kernels.vector.memory import (
    Bytes,
    Doubles,
    bits,
    cancelled,
    first_lane,
    lane_count,
    load,
    load_pair,
    store,
)
from qtbrot.scene.field import INTERIOR, UNDECIDED

_LEGS_BETWEEN_LOOKS = 16
"""How often the derivative is tested."""

_ATTRACTED_NORM = 2.0**-80
"""The squared derivative below which a sample is interior. An orbit that escapes would have to
pass nearer to 0 than any pixel is wide."""

_LARGEST_NORM = 2.0**600
"""The squared derivative is held below this, so that it cannot overflow and stay infinite."""

_THINNEST = 0.4
"""A batch with no more than this share of its lanes left goes back to the queue to be refilled."""


@helper
def run_renormalised(
    context: Context,
    patch: Patch,
    queue: Queue,
    tables: tuple[Doubles, Doubles],
    base: int,
    live: int,
    stop: Bytes,
) -> int:
    """Iterate a batch from a base until most lanes have left the minibrot or are decided.

    Returns how many legs that took.
    """
    batch, limit, legs = tables[0], context.rule.limit, 0
    leg: Any = context.legs[base]
    scale = wide.two_to(wide.exponent_at(batch, OFFSET_ROWS) - leg.unit_exponent)
    v = load_pair(batch, OFFSET_ROWS, 0) * scale * (1 / leg.unit)
    first_counts, steps, gain = load(batch, STEPS, 0), 0, broadcast(1.0)
    room = limit - stepping.highest(live, first_counts)
    fewest = _THINNEST * lane_count(live)
    while lane_count(live) > fewest and not cancelled(stop):
        for _ in range(_LEGS_BETWEEN_LOOKS):
            leg = context.legs[base]
            outside = live & ~bits(norm(v) <= leg.most_norm)
            if outside:
                _set_aside(context, queue, tables, outside, v, first_counts + steps, base, base)
                live &= ~outside
            if steps + leg.length >= room:
                spent = live & bits(first_counts + (steps + leg.length) >= limit)
                live &= ~finish(context, patch, batch, spent, broadcast(UNDECIDED))
                room = limit - stepping.highest(live, first_counts)
            v, gain = _take_leg(leg, v, load_pair(batch, PIXEL_ROW, 0), gain)
            base, steps = leg.next_base, steps + leg.length
        legs += _LEGS_BETWEEN_LOOKS
        if legs <= len(context.legs) + _LEGS_BETWEEN_LOOKS - 1:
            # A sample may begin on the critical point, so its first period says nothing.
            gain = broadcast(1.0)
        # Orbits that creep past a parabolic point contract like 1 / n^2, and yet escape.
        attracted = live & bits(gain < _ATTRACTED_NORM / float(legs) ** 4)
        if attracted:
            live &= ~finish(context, patch, batch, attracted, broadcast(INTERIOR))
        gain = smaller(gain, _LARGEST_NORM)
    place = waiting.inside_minibrot(context, base)
    _set_aside(context, queue, tables, live, v, first_counts + steps, base, place)
    return legs


@inline
def _take_leg(leg: Any, v: Complex, places: Complex, gain: Real) -> tuple[Complex, Real]:
    """v^order + K, and the squared derivative so far."""
    lower_power = v
    for _ in range(leg.order - 2):
        lower_power = lower_power * v
    constant = times_plus(places, leg.per_place, leg.constant)
    return times_plus(lower_power, v, constant), gain * norm(lower_power) * float(leg.order**2)


@helper
def _set_aside(
    context: Context,
    queue: Queue,
    tables: tuple[Doubles, Doubles],
    lanes: int,
    v: Complex,
    counts: Real,
    base: int,
    place: int,
) -> None:
    """Queue some lanes for a place, with their offsets from a base."""
    batch, registers = tables
    leg: Any = context.legs[base]
    wide.put_normal(batch, OFFSET_ROWS, v * leg.unit, broadcast(leg.unit_exponent))
    stepping.find_values(context, batch, registers, int(context.bases[base, layout.FIRST_ROW]))
    store(batch, STEPS, 0, counts)
    while lanes:
        lane = first_lane(lanes)
        waiting.set_aside(queue, batch, lane)
        queue.places[queue.lanes[lane]] = place
        lanes &= lanes - 1
