"""Computing a typed formula's reference orbits, each for as long as a view needs it."""

import math
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from qtbrot.engine.job import Job
from qtbrot.engine.typed.bases import Base, Bases
from qtbrot.engine.typed.fixed_orbit import FixedPointOrbit
from qtbrot.engine.typed.lengths import LOG_HUGE, EndFinder
from qtbrot.engine.typed.linear import Maps, Matrices
from qtbrot.engine.typed.precise import Precise, State
from qtbrot.engine.typed.rounding import Rounder, Wide, log_sizes, to_wide
from qtbrot.engine.typed.states import States
from qtbrot.engine.typed.steps import LOG_LARGEST_FLAT, Extent, Steps, TracedOrbit
from qtbrot.errors import QtbrotError
from qtbrot.kernels.derived.layout import Integers
from qtbrot.language.perturbation.derived import Derived, Turn

MAX_LENGTH = 1 << 21

_FIRST_CHUNK, _LONGEST_CHUNK = 64, 2048
_LOG_NEARLY_FLAT, _MOST_TRIED = -6, 64  # a step's gain, and how many such steps of a chunk
_LOG_LEAVE = -1  # Samples leave when their offsets are half the way to a base.
_LOG_MOST_FLATTENING = -3  # of a step's gain, from the reference to a sample nearer to a base
_LOG_ROUNDED_GAP, _LOG_LEAST_SCALE = -8, -20
_MOST_ENDINGS = 12
_LOG_SAMPLE = -14  # of the view


class _Chunk(NamedTuple):
    orbit: TracedOrbit
    last: State
    ended: bool


class Chunks:
    """The pieces of one point's orbits that have been computed.

    A Tracer for another extent or limit finds them here. Each is kept under all that decides it,
    so an orbit is the same whatever was traced before.
    """

    def __init__(self) -> None:
        self.kept: dict[Hashable, _Chunk] = {}
        self.bytes = 0

    def keep(self, key: Hashable, chunk: _Chunk) -> None:
        self.kept[key] = chunk
        self.bytes += sum(column.nbytes for column in (*chunk.orbit.steps, *chunk.orbit.stored))


class Tracer:
    """Use it within the context of `precise`. Tracing an orbit may add to the `bases`."""

    def __init__(
        self,
        derived: Derived,
        precise: Precise,
        extent: Extent,
        limit: int,
        job: Job,
        chunks: Chunks | None = None,
        ends_at_minibrots: bool = False,
    ) -> None:
        self._derived, self._precise, self._extent = derived, precise, extent
        self._limit, self._job, self._chunks = limit, job, chunks or Chunks()
        self._ends_at_minibrots = ends_at_minibrots
        self.extra_bits = 0.0
        """The most that the EndFinder of any orbit has given."""
        self.log_overshoot = -math.inf
        """log2 of how many times larger than the way to a pole or a cut the view has been."""
        self._variables = len(derived.program.variables)
        self._width = max(len(turn.stored) for turn in (derived.start, *derived.steps))
        self._rounders = [self._rounder(turn) for turn in derived.steps]
        self.bases = Bases(precise, job)
        self._fixed_point = FixedPointOrbit.if_possible(precise)
        start = States.of([precise.start])
        self.start = self._rows(start, [derived.start], [self._rounder(derived.start)], 0)

    def from_start(self) -> TracedOrbit:
        return self._trace(self._precise.start, 0, self.maps(self.start[1]).B, None)

    def from_base(self, base: Base) -> TracedOrbit:
        still = Matrices.zero(2 * self._variables, 2)
        return self._trace(base.state, base.turn, still, base)

    def maps(self, slopes: Wide) -> Maps:
        return Maps.of_slopes(slopes, self._variables)

    def _rounder(self, turn: Turn) -> Rounder:
        return Rounder(self._precise, [*turn.stored, *turn.slopes], turn.bounds)

    def _trace(self, state: State, turn: int, spread: Matrices, base: Base | None) -> TracedOrbit:
        """`spread` is the derivative of the first state by the pixel."""
        identity = Matrices.identity(2 * self._variables)
        so_far, chunks, length = Maps(identity, spread), list[TracedOrbit](), 0
        endings = list[int]()
        finder = EndFinder(
            self._derived, self.bases, self._extent, self._limit, self._ends_at_minibrots
        )
        while length <= MAX_LENGTH:
            self._job.report("Computing the reference orbit", None)
            most = min(max(length // 2, _FIRST_CHUNK), _LONGEST_CHUNK, self._limit - length)
            piece, state, ended = self._next_chunk(state, turn + length, most)
            chunks.append(piece)
            chunk = piece.steps
            taken = len(chunk.turns) - 1
            maps = self.maps(chunk.slopes).cut(slice(-1))
            if base and not length:
                maps = Maps.joined([self._entry(base, identity, maps), maps.cut(slice(1, None))])
            totals = Maps.joined([so_far, maps]).accumulated()
            if (end := finder.end(chunks, totals, length, ended)) is None and ended:
                end = length + taken if len(endings) == _MOST_ENDINGS else None
            self._note_overshoot(chunk, totals, taken if end is None else end - length)
            if end is not None:
                self.extra_bits = max(self.extra_bits, finder.extra_bits)
                orbit = TracedOrbit.joined(chunks, end + 1)
                passed = [row for row in endings if row <= end]
                orbit.steps.log_bounds[passed, 1] = np.inf  # No sample may pass one unnoticed.
                return orbit
            so_far = totals.cut(slice(-1, None))
            if not length:  # An early step may be flat for every pixel, with no cycle.
                so_far = so_far._replace(A=identity)
            length += taken
            endings += [length - 1] * ended
        raise QtbrotError(f"a typed formula's reference orbit can have {MAX_LENGTH:,} steps")

    def _next_chunk(self, state: State, turn: int, most: int) -> _Chunk:
        progress = self.bases.progress
        key = self._precise.bits, tuple(state), turn, most, progress
        if found := self._chunks.kept.get(key):
            self._job.check()
            return found
        if self._fixed_point:
            states, ended = self._fixed_point.run(state, turn, most, self._job)
        else:
            listed, ended = self._precise.run(state, turn, most, self._job)
            states = States.of(listed)
        found = _Chunk(self._chunk(states, turn), states.precise(states.length - 1), ended)
        if self.bases.progress == progress:  # Otherwise its search must be made again.
            self._chunks.keep(key, found)
        return found

    def _note_overshoot(self, chunk: Steps, totals: Maps, rows: int) -> None:
        """For the first so many rows of a chunk."""
        if rows > 0:
            image = totals.B.log_most()[:rows] + self._extent.log_furthest
            with np.errstate(invalid="ignore"):
                overshoots = np.minimum(image, 0) + chunk.log_bounds[:rows, 1]
            # A step from a critical point can have no bound, though it is not singular.
            finite = overshoots[np.isfinite(overshoots)]
            self.log_overshoot = float(finite.max(initial=self.log_overshoot))

    def _entry(self, base: Base, identity: Matrices, maps: Maps) -> Maps:
        """What stands for a base's first step, in judging how long its orbit must be."""
        if self._derived.steps_read_pixel:
            return Maps(identity, maps.B.cut(slice(1)))
        (order, log_factor), least = base.flatness, self._extent.log_least
        gain = math.floor(log_factor + order * (least + _LOG_SAMPLE) - least)
        return Maps(identity, Matrices(identity.mantissas[:, :, :2], identity.e + gain))

    def _chunk(self, states: States, turn: int) -> TracedOrbit:
        turns = (turn + np.arange(states.length)) % len(self._rounders)
        stored, slopes, bounds = self._rows(states, self._derived.steps, self._rounders, turn)
        gains = self.maps(slopes).A.of_z().log_most()
        nearly_flat = np.flatnonzero(gains < _LOG_NEARLY_FLAT)
        for k in nearly_flat[np.argsort(gains[nearly_flat])[:_MOST_TRIED]]:
            if log_sizes(stored[k, 0]) < LOG_HUGE:
                self.bases.look_near(int(turns[k]), states.precise(k))
        variables = stored[:, : self._variables]
        bases, gaps = self._nearest_bases(states, turns, variables)
        sizes = log_sizes(variables).max(1)
        scale = np.maximum(sizes, np.clip(np.median(sizes), _LOG_LEAST_SCALE, 0))
        distances = np.where(bases < 0, np.inf, log_sizes(gaps).max(1))
        shares = np.array([*map(_log_share_to_leave, self.bases.found), 0.0])[bases]
        log_leave = np.minimum(scale + _LOG_LEAVE, distances + shares)
        log_bounds = np.nan_to_num(log_sizes(bounds), nan=np.inf, posinf=np.inf, neginf=-np.inf)
        parts = abs(stored[..., :2])
        is_huge = (parts > 2.0**LOG_LARGEST_FLAT) & (parts < np.inf)
        is_wide = np.asarray(is_huge.reshape(states.length, -1).any(1) | stored[..., 2].any(1))
        steps = Steps(turns, variables, slopes, log_bounds, bases, gaps, log_leave, is_wide)
        return TracedOrbit(steps, [stored])

    def _rows(
        self, states: States, turns: Sequence[Turn], rounders: list[Rounder], first: int
    ) -> tuple[Wide, Wide, Wide]:
        """The stored values, the slopes and the bounds."""
        slopes, bounds = len(turns[0].slopes), len(turns[0].bounds)
        rows = np.zeros((states.length, self._width + slopes + bounds, 3))
        for k in range(min(len(turns), states.length)):
            which = (first + k) % len(turns)
            found, count = (
                rounders[which](states.every(len(turns), k), self._job),
                len(turns[which].stored),
            )
            rows[k :: len(turns), :count] = found[:, :count]
            rows[k :: len(turns), self._width :] = found[:, count:]
        return rows[:, : self._width], rows[:, self._width : -bounds], rows[:, -bounds:]

    def _nearest_bases(
        self, states: States, turns: Integers, variables: Wide
    ) -> tuple[Integers, Wide]:
        bases, gaps, least = (
            np.full(states.length, -1),
            np.zeros_like(variables),
            np.full(states.length, np.inf),
        )
        for number, base in enumerate(self.bases.found):
            if base.far:
                continue
            own = np.array(list(map(to_wide, base.state)))
            theirs = variables - own * [1, 1, 0]
            doubtful = (log_sizes(theirs) < log_sizes(own) + _LOG_ROUNDED_GAP) | (
                theirs[..., 2] != 0
            )
            for k in np.flatnonzero(doubtful.any(1) & (turns == base.turn)).tolist():
                pairs = zip(states.precise(k), base.state, strict=True)
                theirs[k] = [to_wide(a - b) for a, b in pairs]
            distances = log_sizes(theirs).max(1)
            nearer = (turns == base.turn) & (distances < least)
            bases[nearer], gaps[nearer], least[nearer] = number, theirs[nearer], distances[nearer]
        return bases, gaps


def _log_share_to_leave(base: Base) -> float:
    """log2 of how far samples may go from a reference towards a base, as a share of the way.

    Their errors are in proportion to the reference's gain, and show in proportion to their own.
    That falls off sooner beside a base of high order.
    """
    nearest = 2 ** (_LOG_MOST_FLATTENING / (base.flatness.order - 1))
    return min(math.log2(1 - nearest), _LOG_LEAVE)
