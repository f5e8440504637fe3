"""Deciding how long a typed formula's reference orbit has to be.

When a reference ends, each sample adds its offset to the reference's last value and goes on by
itself. That sum is rounded to doubles, so a reference may end only where the rounding moves no
sample visibly. There are four such places, and each has a method here. See "Where a reference
ends" in docs/theory.md.
"""

import math

import numpy as np
from numpy.typing import NDArray

from qtbrot.engine.typed.bases import Bases
from qtbrot.engine.typed.chunks import LOG_HUGE
from qtbrot.engine.typed.linear import Array, Maps
from qtbrot.engine.typed.orbit_rows import OrbitRows, TracedOrbit
from qtbrot.engine.typed.plans import ViewRange
from qtbrot.engine.typed.rounding import log_sizes
from qtbrot.language.perturbation.derived import Derived

_LOG_SPREAD_ENOUGH = -2
"""log2 of the share of the leaving radius over which the view must have spread."""

_SETTLED_BITS = 64
"""How much further than the finest offset an orbit must contract to count as being on a cycle."""

_LOG_VERY_NEAR = -8
"""log2 of the share of the way to a base within which samples depend on the reference."""

_MOST_ENDINGS = 12
"""How often an orbit may go on past the formula's own end."""

_USUAL_OFFSET_BITS = 5
"""The furthest sample is at most two to this many of the least views from the reference."""

_MOST_EXTRA_BITS = 17
"""How many bits larger than that the offsets may be made by ending at a minibrot outside the view.
Doubles then still place a sample within 2^-21 of a pixel."""

_MOST_EXTRA_BITS_WITH_FOLDS = 4
"""Fewer, since folds later skew the view, which uses up the other bits."""

_LINEAR_BITS = 36
"""A minibrot's period counts as linear if nothing bends within two to this many times its distance.
That is the tolerance of a BLA step, with 4 bits to spare."""


class EndFinder:
    """Reads one orbit, a chunk at a time, until it finds the row at which the orbit can end."""

    def __init__(
        self, derived: Derived, bases: Bases, views: ViewRange, limit: int, ends_at_minibrots: bool
    ) -> None:
        self._derived, self._bases, self._views, self._limit = derived, bases, views, limit
        self._variables = len(derived.program.variables)
        # In a Julia set nothing is added to the offsets, so at a base they shrink without limit.
        self._ends_at_minibrots = ends_at_minibrots and derived.steps_read_pixel
        self._log_linear_radius = math.inf
        """log2 of the distance from the point within which all the rows so far are linear."""
        self.ending_steps: list[int] = []
        """The rows whose steps have met the formula's own end."""
        self.extra_bits = 0.0
        """By how many bits the end makes offsets larger than usual. Tolerances must be that much
        stricter."""

    def end(
        self, chunks: list[TracedOrbit], totals: Maps, first: int, has_ended: bool
    ) -> int | None:
        """The row at which the orbit can end, if that is in the last of its chunks.

        That chunk begins at the row `first`, and `totals` has the derivatives of its states.
        `has_ended` says whether the formula's own end came with its last step.
        """
        chunk = chunks[-1].rows
        last = first + chunk.length - 1
        if has_ended and last > first:
            self.ending_steps.append(last - 1)
        log_stretches = totals.B.log_least()
        spread = self._where_view_has_spread(chunk, log_stretches)
        minibrot = self._where_minibrot_returns(chunk, totals, log_stretches)
        if minibrot is not None and (spread is None or minibrot[0] < spread):
            row, self.extra_bits = minibrot
            return first + row
        if spread is not None:
            return first + spread
        if first > 1 and self._is_on_a_cycle(totals):
            return self._before_least_gain(TracedOrbit.joined(chunks, last).rows, last)
        if last >= self._limit or (has_ended and not self._must_go_on(chunk, totals)):
            return last
        return None

    def _where_view_has_spread(self, chunk: OrbitRows, log_stretches: Array) -> int | None:
        """The first row at which the view covers a quarter of the radius at which samples leave.

        Its samples are then far enough apart for plain doubles, unless the values are huge.
        """
        has_spread = (
            log_stretches + self._views.log_least_height
            > chunk.log_leaving_radii + _LOG_SPREAD_ENOUGH
        )
        has_spread &= log_sizes(chunk.values).max(1) < LOG_HUGE
        return _first_after_the_start(has_spread)

    def _where_minibrot_returns(
        self, chunk: OrbitRows, totals: Maps, log_stretches: Array
    ) -> tuple[int, float] | None:
        """The first row that completes the period of a minibrot nearby, and its `extra_bits`.

        There the orbit is so near a base that the gap to it is all that gets rounded. Later periods
        would only repeat this one, as long as it is linear out to the minibrot and well beyond.
        """
        if not (self._ends_at_minibrots and self._bases.found):
            return None
        log_room = np.min(
            [chunk.log_leaving_radii, chunk.log_smooth_radii, chunk.log_fold_radii], axis=0
        )
        log_gaps = log_sizes(chunk.gaps).max(1)
        with np.errstate(invalid="ignore"):
            log_radii = log_room - totals.B.log_most()
            log_distances = log_gaps - log_stretches
        # The first row is the start, or else was the last of the chunk before.
        so_far = np.fmin.accumulate(np.append(self._log_linear_radius, log_radii[1:]))
        log_linear_radii, self._log_linear_radius = np.append(np.inf, so_far[:-1]), so_far[-1]

        extra_bits = np.maximum(
            log_distances - self._views.log_least_height - _USUAL_OFFSET_BITS, 0
        )
        most = _MOST_EXTRA_BITS if self._derived.analytic else _MOST_EXTRA_BITS_WITH_FOLDS
        log_entries = np.array(
            [*(base.leading_term.log_entry for base in self._bases.found), -np.inf]
        )
        returns = (log_gaps < log_entries[chunk.nearest_bases]) & (extra_bits <= most)
        with np.errstate(invalid="ignore"):
            returns &= log_distances + extra_bits + _LINEAR_BITS < log_linear_radii
        returns &= np.isfinite(log_linear_radii)
        row = _first_after_the_start(returns)
        return None if row is None else (row, float(extra_bits[row]))

    def _is_on_a_cycle(self, totals: Maps) -> bool:
        """Whether the orbit has contracted so much that the finest offset no longer matters."""
        order = max((base.leading_term.order for base in self._bases.found), default=2)
        return bool(totals.A.log_most()[-1] < order * self._views.log_least_height - _SETTLED_BITS)

    def _before_least_gain(self, rows: OrbitRows, last: int) -> int:
        """On a cycle, rounding does no harm there, since the next step shrinks the error most."""
        half = last // 2
        gains = Maps.of_slopes(rows.slopes[half:last], self._variables).A.of_z().log_most()
        return half + int(gains.argmin())

    def _must_go_on(self, chunk: OrbitRows, totals: Maps) -> bool:
        """Whether samples very near the reference may go on where it has just ended.

        They still need it, so then it goes on too, though not without end.
        """
        if chunk.length == 1 or len(self.ending_steps) > _MOST_ENDINGS:
            return False
        log_spread = max(totals.B.log_most()[-2], 0) + self._views.log_furthest_offset
        log_distance_to_edge = chunk.log_smooth_radii[-2]
        return bool(
            log_distance_to_edge < min(log_spread, chunk.log_leaving_radii[-2] + _LOG_VERY_NEAR)
        )


def _first_after_the_start(chosen: NDArray[np.bool_]) -> int | None:
    """A chunk's first row was the last of the chunk before, and has been looked at."""
    return 1 + int(chosen[1:].argmax()) if chosen[1:].any() else None
