"""Computing a typed formula's reference orbit a *chunk* at a time, and keeping the chunks.

A chunk is up to a few thousand states in full precision, rounded to all that the kernels need of
them. It does not depend on the view, so the frames of a dive and a rising limit can share it.
See "Offsets" and "Bases" in docs/theory.md.
"""

import math
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qtbrot.engine.job import Job
from qtbrot.engine.typed.bases import Base, Bases
from qtbrot.engine.typed.fixed_orbit import FixedPointOrbit
from qtbrot.engine.typed.linear import Array, Maps
from qtbrot.engine.typed.orbit_rows import OrbitRows, TracedOrbit
from qtbrot.engine.typed.precise import Precise, State
from qtbrot.engine.typed.rounding import Rounder, Wide, log_sizes, to_wide
from qtbrot.engine.typed.states import States
from qtbrot.kernels.derived import wide
from qtbrot.kernels.derived.layout import Integers
from qtbrot.language.perturbation.derived import Derived, Turn

LOG_HUGE = 60
"""log2 of a value so large that its power could overflow in plain doubles."""

LOG_LARGEST_IN_DOUBLES = 250
"""log2 of the largest number that a step in doubles may read. A product of four still fits."""

_LOG_NEARLY_CRITICAL = -6
"""log2 of a step's gain below which a critical point is looked for nearby."""

_MOST_NEARLY_CRITICAL = 64
"""Only so many of a chunk's steps are looked at, from the least gain up."""

_LOG_LEAVING_SHARE = -1
"""Samples leave a reference once their offsets are half its size, or half the way to a base."""

_LOG_LEAST_SIZE = -20
"""For that, a state counts as no smaller than the chunk's median one, nor than two to this."""

_LOG_LEAST_GAIN_SHARE = -3
"""log2 of the least that a sample's gain may be beside the reference's, as it nears a base."""

_LOG_CANCELLED = -8
"""A gap that is so much smaller than its base has lost too many bits in doubles."""


class Chunk(NamedTuple):
    orbit: TracedOrbit
    last: State
    has_ended: bool
    """Whether the formula's own end came with its last step."""


class ChunkCache:
    """The chunks of one point's orbits.

    Each is kept under all that decides it, so an orbit is the same whatever was traced before.
    """

    def __init__(self) -> None:
        self.kept: dict[Hashable, Chunk] = {}
        self.bytes = 0

    def keep(self, key: Hashable, chunk: Chunk) -> None:
        self.kept[key] = chunk
        self.bytes += sum(column.nbytes for column in (*chunk.orbit.rows, *chunk.orbit.stored))


class RoundedSteps(NamedTuple):
    """The nodes that a Turn names, indexed by [state, node, part]."""

    stored: Wide
    slopes: Wide
    bounds: Wide


class ChunkMaker:
    """Use it within the context of `precise`. Making a chunk may add to the `bases`."""

    def __init__(self, derived: Derived, precise: Precise, cache: ChunkCache, job: Job) -> None:
        self._derived, self._precise, self._cache, self._job = derived, precise, cache, job
        self._variables = len(derived.program.variables)
        self._most_stored = max(len(turn.stored) for turn in (derived.start, *derived.steps))
        self._rounders = [self._rounder_of(turn) for turn in derived.steps]
        self._fixed_point = FixedPointOrbit.if_possible(precise)
        self.bases = Bases(precise, job)
        start = States.of([precise.start])
        self.start = self._rounded(start, [derived.start], [self._rounder_of(derived.start)], 0)
        """One row, for the formula's start."""

    def chunk(self, state: State, turn: int, most_steps: int) -> Chunk:
        """A state and those after it. `turn` counts the steps, from one with the first formula."""
        searches = self.bases.progress
        key = self._precise.bits, tuple(state), turn, most_steps, searches
        if found := self._cache.kept.get(key):
            self._job.check()
            return found
        if self._fixed_point:
            states, has_ended = self._fixed_point.run(state, turn, most_steps, self._job)
        else:
            listed, has_ended = self._precise.run(state, turn, most_steps, self._job)
            states = States.of(listed)
        found = Chunk(self._describe(states, turn), states.precise(states.length - 1), has_ended)
        if self.bases.progress == searches:  # Otherwise its search for a base must be made again.
            self._cache.keep(key, found)
        return found

    def _rounder_of(self, turn: Turn) -> Rounder:
        return Rounder(self._precise, [*turn.stored, *turn.slopes], turn.bounds)

    def _describe(self, states: States, first_turn: int) -> TracedOrbit:
        """All that is known of some states, and of the steps from them."""
        turns = (first_turn + np.arange(states.length)) % len(self._rounders)
        stored, slopes, bounds = self._rounded(
            states, self._derived.steps, self._rounders, first_turn
        )
        values = stored[:, : self._variables]
        self._look_for_bases(states, turns, values, slopes)
        nearest_bases, gaps = self._nearest_bases(states, turns, values)
        # A bound that could not be computed, as at a pole, allows no offset at all.
        log_bounds = np.nan_to_num(log_sizes(bounds), nan=np.inf, posinf=np.inf, neginf=-np.inf)
        log_curvatures, log_inverse_smooth_radii, log_inverse_fold_radii = log_bounds.T
        rows = OrbitRows(
            turns=turns,
            values=values,
            slopes=slopes,
            log_curvatures=log_curvatures,
            log_smooth_radii=-log_inverse_smooth_radii,
            log_fold_radii=-log_inverse_fold_radii,
            log_leaving_radii=self._log_leaving_radii(values, nearest_bases, gaps),
            nearest_bases=nearest_bases,
            gaps=gaps,
            is_wide=_needs_wide_numbers(stored, log_inverse_smooth_radii),
        )
        return TracedOrbit(rows, [stored])

    def _rounded(
        self, states: States, turns: Sequence[Turn], rounders: list[Rounder], first_turn: int
    ) -> RoundedSteps:
        """Each state by the rounder of its turn. Turns that store fewer nodes are padded with 0."""
        first_slope = self._most_stored
        first_bound = first_slope + len(turns[0].slopes)
        table = np.zeros((states.length, first_bound + len(turns[0].bounds), wide.PARTS))
        for first in range(min(len(turns), states.length)):
            turn = (first_turn + first) % len(turns)
            found = rounders[turn](states.every(len(turns), first), self._job)
            own_rows, stored = table[first :: len(turns)], len(turns[turn].stored)
            own_rows[:, :stored], own_rows[:, first_slope:] = found[:, :stored], found[:, stored:]
        return RoundedSteps(*np.split(table, [first_slope, first_bound], axis=1))

    def _look_for_bases(self, states: States, turns: Integers, values: Wide, slopes: Wide) -> None:
        """Wherever a step shrinks offsets much, a critical point is probably near."""
        log_gains = Maps.of_slopes(slopes, self._variables).A.of_z().log_most()
        chosen = np.flatnonzero(log_gains < _LOG_NEARLY_CRITICAL)
        for k in chosen[np.argsort(log_gains[chosen])[:_MOST_NEARLY_CRITICAL]].tolist():
            if log_sizes(values[k, 0]) < LOG_HUGE:
                self.bases.look_near(int(turns[k]), states.precise(k))

    def _nearest_bases(
        self, states: States, turns: Integers, values: Wide
    ) -> tuple[Integers, Wide]:
        """For each state, the number of the nearest finite base of its turn, and the gap to it."""
        nearest, gaps = np.full(states.length, -1), np.zeros_like(values)
        log_least_distances = np.full(states.length, np.inf)
        for number, base in enumerate(self.bases.found):
            if base.is_far:
                continue
            its_gaps = _gaps_to(base, states, values, turns == base.turn)
            log_distances = log_sizes(its_gaps).max(1)
            is_nearer = (turns == base.turn) & (log_distances < log_least_distances)
            nearest[is_nearer], gaps[is_nearer] = number, its_gaps[is_nearer]
            log_least_distances[is_nearer] = log_distances[is_nearer]
        return nearest, gaps

    def _log_leaving_radii(self, values: Wide, nearest_bases: Integers, gaps: Wide) -> Array:
        """The lesser of a share of each state's size, and a share of its way to a base."""
        log_values = log_sizes(values).max(1)
        log_typical = np.clip(np.median(log_values), _LOG_LEAST_SIZE, 0)
        log_distances = np.where(nearest_bases < 0, np.inf, log_sizes(gaps).max(1))
        # The index -1, for no base, picks the 0 at the end.
        log_shares = np.array([*map(_log_share_of_way, self.bases.found), 0.0])[nearest_bases]
        by_size = np.maximum(log_values, log_typical) + _LOG_LEAVING_SHARE
        return np.asarray(np.minimum(by_size, log_distances + log_shares))


def _gaps_to(base: Base, states: States, values: Wide, wanted: NDArray[np.bool_]) -> Wide:
    """The states less a base. Where doubles fall short, the `wanted` ones are done precisely."""
    own = np.array(list(map(to_wide, base.state)))
    gaps = values.copy()
    gaps[..., : wide.EXPONENT] -= own[..., : wide.EXPONENT]
    has_cancelled = log_sizes(gaps) < log_sizes(own) + _LOG_CANCELLED
    is_inexact = has_cancelled | (values[..., wide.EXPONENT] != 0)
    for k in np.flatnonzero(is_inexact.any(1) & wanted).tolist():
        gaps[k] = [to_wide(a - b) for a, b in zip(states.precise(k), base.state, strict=True)]
    return gaps


def _log_share_of_way(base: Base) -> float:
    """log2 of how far samples may go from a reference towards a base, as a share of the way.

    A sample's rounding errors are in proportion to the reference's gain, and they show in
    proportion to its own. Its own falls off sooner beside a base of high order.
    """
    nearest_share = 2 ** (_LOG_LEAST_GAIN_SHARE / (base.leading_term.order - 1))
    return min(math.log2(1 - nearest_share), _LOG_LEAVING_SHARE)


def _needs_wide_numbers(stored: Wide, log_inverse_smooth_radii: Array) -> NDArray[np.bool_]:
    """For each step, whether it reads a number beyond doubles, or lies extremely near a pole."""
    parts = abs(stored[..., : wide.EXPONENT]).reshape(len(stored), -1)
    has_huge_part = ((parts > 2.0**LOG_LARGEST_IN_DOUBLES) & (parts < np.inf)).any(1)
    is_beside_pole = np.isfinite(log_inverse_smooth_radii)
    is_beside_pole &= log_inverse_smooth_radii > LOG_LARGEST_IN_DOUBLES
    return np.asarray(has_huge_part | stored[..., wide.EXPONENT].any(1) | is_beside_pole)
