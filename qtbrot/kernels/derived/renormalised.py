"""Iterating the samples inside a typed formula's minibrot, a whole period at a time.

A period is one or a few *return maps*, v -> v^order + K, which engine/typed/renormalising.py finds.
A map costs about as much as one plain iteration, however long the period is. A sample is interior
once the derivative along its orbit is tiny. See "Minibrots of a typed formula" in docs/theory.md.
"""

from typing import Any

from qtbrot.kernels.derived import layout, offsets, queue, wide
from qtbrot.kernels.derived.context import Context, offset_row
from qtbrot.kernels.derived.workspace import DerivedWorkspace, finish
from qtbrot.kernels.iteration.patch import Patch
from qtbrot.kernels.jit import helper, inline
from qtbrot.kernels.vector.arithmetic import broadcast, norm, smaller, times_plus
from qtbrot.kernels.vector.lanes import Complex, Real
from qtbrot.kernels.vector.memory import (
    Bytes,
    bits,
    cancelled,
    first_lane,
    lane_count,
    load,
    load_pair,
    store,
)
from qtbrot.scene.field import INTERIOR, UNDECIDED

_MAPS_BETWEEN_LOOKS = 16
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
    context: Context, patch: Patch, space: DerivedWorkspace, base: int, live: int, stop: Bytes
) -> int:
    """Iterate a batch from a base, until most lanes have left the minibrot or are decided.

    Returns how many return maps that took.
    """
    batch, limit, return_maps = space.batch, context.rule.limit, context.shortcuts.return_maps
    return_map: Any = return_maps[base]
    scale = wide.two_to(wide.exponent_at(batch, offset_row(0)) - return_map.unit_exponent)
    v = load_pair(batch, offset_row(0), 0) * scale * (1 / return_map.unit)
    first_counts, derivative_norm = load(batch, layout.STEPS, 0), broadcast(1.0)
    steps_to_limit = limit - offsets.highest(live, first_counts)
    fewest_lanes = _THINNEST * lane_count(live)
    maps_taken = steps = 0
    while lane_count(live) > fewest_lanes and not cancelled(stop):
        for _ in range(_MAPS_BETWEEN_LOOKS):
            return_map = return_maps[base]
            outside = live & ~bits(norm(v) <= return_map.most_norm)
            if outside:
                to_reference = base  # A base's number is also the destination for its reference.
                _queue_lanes(context, space, outside, v, first_counts + steps, base, to_reference)
                live &= ~outside
            # No sample escapes during a map, so one that would reach the limit in it is undecided.
            if steps + return_map.length >= steps_to_limit:
                at_limit = live & bits(first_counts + (steps + return_map.length) >= limit)
                live &= ~finish(context, patch, batch, at_limit, broadcast(UNDECIDED))
                steps_to_limit = limit - offsets.highest(live, first_counts)
            pixel_offsets = load_pair(batch, layout.WIDE_PIXEL, 0)
            v, derivative_norm = _take_map(return_map, v, pixel_offsets, derivative_norm)
            base, steps = return_map.next_base, steps + return_map.length
        if maps_taken < len(return_maps):
            # A period has at most one map for each base, so this covers the first period. That
            # says nothing, since a sample may begin on the critical point.
            derivative_norm = broadcast(1.0)
        maps_taken += _MAPS_BETWEEN_LOOKS
        # Orbits that creep past a parabolic point contract like 1 / n^2, and yet escape. So the
        # squared derivative must fall faster than 1 / n^4.
        attracted = live & bits(derivative_norm < _ATTRACTED_NORM / float(maps_taken) ** 4)
        if attracted:
            live &= ~finish(context, patch, batch, attracted, broadcast(INTERIOR))
        derivative_norm = smaller(derivative_norm, _LARGEST_NORM)
    destination = queue.to_return_map(context, base)
    _queue_lanes(context, space, live, v, first_counts + steps, base, destination)
    return maps_taken


@inline
def _take_map(
    return_map: Any, v: Complex, places: Complex, derivative_norm: Real
) -> tuple[Complex, Real]:
    """v^order + K, and the squared derivative so far."""
    lower_power = v
    for _ in range(return_map.order - 2):
        lower_power = lower_power * v
    constant = times_plus(places, return_map.per_place, return_map.constant)
    derivative_norm = derivative_norm * norm(lower_power) * float(return_map.order**2)
    return times_plus(lower_power, v, constant), derivative_norm


@helper
def _queue_lanes(
    context: Context,
    space: DerivedWorkspace,
    lanes: int,
    v: Complex,
    counts: Real,
    base: int,
    destination: int,
) -> None:
    """Turn v back into offsets from a base and into values, and queue some lanes."""
    batch = space.batch
    return_map: Any = context.shortcuts.return_maps[base]
    base_record: Any = context.bases[base]
    wide.put_normal(batch, offset_row(0), v * return_map.unit, broadcast(return_map.unit_exponent))
    offsets.find_values(context, batch, space.registers, base_record.first_row)
    store(batch, layout.STEPS, 0, counts)
    while lanes:
        lane = first_lane(lanes)
        queue.save_lane(space.queue, batch, lane)
        space.queue.destinations[space.queue.in_lanes[lane]] = destination
        lanes &= lanes - 1
