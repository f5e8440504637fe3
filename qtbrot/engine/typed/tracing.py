"""Computing a typed formula's reference orbits, each for as long as a view needs it."""

import math
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from qtbrot.engine.job import Job
from qtbrot.engine.typed.bases import Base, Bases
from qtbrot.engine.typed.linear import Array, Maps, Matrices
from qtbrot.engine.typed.precise import Precise, State
from qtbrot.engine.typed.rounding import Rounder, Wide, log_sizes, to_wide
from qtbrot.errors import QtbrotError
from qtbrot.kernels.derived.layout import Integers
from qtbrot.language.perturbation.derived import Derived, Turn

MAX_LENGTH = 1 << 21

_FIRST_CHUNK, _LONGEST_CHUNK = 64, 2048
_LOG_NEARLY_FLAT, _MOST_TRIED = -6, 64  # a step's gain, and how many such steps of a chunk
_LOG_LEAVE = -1  # Samples leave when their offsets are half the way to a base.
_LOG_MOST_FLATTENING = -3  # of a step's gain, from the reference to a sample nearer to a base
_LOG_CUT = -2  # So may a reference end, when the view's image is this much of that.
_LOG_ROUNDED_GAP, _LOG_LEAST_SCALE, _LOG_HUGE = -8, -20, 60
_LOG_VERY_NEAR, _MOST_ENDINGS = -8, 12
_LOG_SAMPLE = -14  # of the view
_SETTLED_BITS = 64


class Extent(NamedTuple):
    """log2 of the least height of the views served, and of their furthest sample's offset."""

    log_least: float
    log_furthest: float


class Steps(NamedTuple):
    """A row for each state of an orbit. See kernels/derived/layout.py."""

    turns: Integers
    stored: Wide
    slopes: Wide
    log_bounds: Array
    bases: Integers
    gaps: Wide
    log_leave: Array


class _Chunk(NamedTuple):
    steps: Steps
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
        self.bytes += sum(column.nbytes for column in chunk.steps)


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
    ) -> None:
        self._derived, self._precise, self._extent = derived, precise, extent
        self._limit, self._job, self._chunks = limit, job, chunks or Chunks()
        self.log_overshoot = -math.inf
        """log2 of how many times larger than the way to a pole or a cut the view has been."""
        self._variables = len(derived.program.variables)
        self._width = max(len(turn.stored) for turn in (derived.start, *derived.steps))
        self._rounders = [self._rounder(turn) for turn in derived.steps]
        self.bases = Bases(precise, job)
        self.start = self._rows([precise.start], [derived.start], [self._rounder(derived.start)], 0)

    def from_start(self) -> Steps:
        return self._trace(self._precise.start, 0, self.maps(self.start[1]).B, None)

    def from_base(self, base: Base) -> Steps:
        still = Matrices.normal(np.zeros((1, 2 * self._variables, 2)), np.zeros(1))
        return self._trace(base.state, base.turn, still, base)

    def maps(self, slopes: Wide) -> Maps:
        return Maps.of_slopes(slopes, self._variables)

    def _rounder(self, turn: Turn) -> Rounder:
        return Rounder(self._precise, [*turn.stored, *turn.slopes], turn.bounds)

    def _trace(self, state: State, turn: int, spread: Matrices, base: Base | None) -> Steps:
        """`spread` is the derivative of the first state by the pixel."""
        identity = Matrices.normal(np.eye(2 * self._variables)[None], np.zeros(1))
        so_far, chunks, length = Maps(identity, spread), list[Steps](), 0
        endings = list[int]()
        while length <= MAX_LENGTH:
            self._job.report("Computing the reference orbit", None)
            most = min(max(length // 2, _FIRST_CHUNK), _LONGEST_CHUNK, self._limit - length)
            chunk, state, ended = self._next_chunk(state, turn + length, most)
            chunks.append(chunk)
            taken = len(chunk.turns) - 1
            maps = self.maps(chunks[-1].slopes).cut(slice(-1))
            if base and not length:
                maps = Maps.joined([self._entry(base, identity, maps), maps.cut(slice(1, None))])
            totals = Maps.joined([so_far, maps]).accumulated()
            if (end := self._end(chunks, totals, ended, length)) is None and ended:
                end = length + taken if len(endings) == _MOST_ENDINGS else None
            self._note_overshoot(chunk, totals, taken if end is None else end - length)
            if end is not None:
                steps = _joined(chunks)
                steps.log_bounds[endings, 1] = np.inf  # No sample may pass one unnoticed.
                return Steps._make(column[: end + 1] for column in steps)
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
        states, ended = self._precise.run(state, turn, most, self._job)
        found = _Chunk(self._chunk(states, turn), states[-1], ended)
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

    def _end(self, chunks: list[Steps], totals: Maps, ended: bool, first: int) -> int | None:
        """Where an orbit can end, if it can by the last of its chunks, which begins at `first`."""
        chunk, (log_least, log_furthest) = chunks[-1], self._extent
        last = first + len(chunk.turns) - 1
        drawn_apart = totals.B.log_least() + log_least > chunk.log_leave + _LOG_CUT
        drawn_apart &= log_sizes(chunk.stored[:, : self._variables]).max(1) < _LOG_HUGE
        if drawn_apart[1:].any():
            return first + 1 + int(drawn_apart[1:].argmax())
        order = max((base.flatness.order for base in self.bases.found), default=2)
        if first > 1 and totals.A.log_most()[-1] < order * log_least - _SETTLED_BITS:
            # It is on a cycle. Rounding does no harm just before the cycle's flattest step.
            gains = self.maps(_joined(chunks).slopes[last // 2 : last]).A.of_z().log_most()
            return last // 2 + int(gains.argmin())
        if ended and last > first:  # It goes on if samples very near it may not have ended.
            reach = max(totals.B.log_most()[-2], 0) + log_furthest
            ended = not -chunk.log_bounds[-2, 1] < min(reach, chunk.log_leave[-2] + _LOG_VERY_NEAR)
        return last if ended or last >= self._limit else None

    def _chunk(self, states: list[State], turn: int) -> Steps:
        turns = (turn + np.arange(len(states))) % len(self._rounders)
        stored, slopes, bounds = self._rows(states, self._derived.steps, self._rounders, turn)
        gains = self.maps(slopes).A.of_z().log_most()
        for k in np.argsort(gains)[:_MOST_TRIED]:
            if gains[k] < _LOG_NEARLY_FLAT and log_sizes(stored[k, 0]) < _LOG_HUGE:
                self.bases.look_near(int(turns[k]), states[k])
        variables = stored[:, : self._variables]
        bases, gaps = self._nearest_bases(states, turns, variables)
        sizes = log_sizes(variables).max(1)
        scale = np.maximum(sizes, np.clip(np.median(sizes), _LOG_LEAST_SCALE, 0))
        distances = np.where(bases < 0, np.inf, log_sizes(gaps).max(1))
        shares = np.array([*map(_log_share_to_leave, self.bases.found), 0.0])[bases]
        log_leave = np.minimum(scale + _LOG_LEAVE, distances + shares)
        log_bounds = np.nan_to_num(log_sizes(bounds), nan=np.inf, posinf=np.inf, neginf=-np.inf)
        return Steps(turns, stored, slopes, log_bounds, bases, gaps, log_leave)

    def _rows(
        self, states: list[State], turns: Sequence[Turn], rounders: list[Rounder], first: int
    ) -> tuple[Wide, Wide, Wide]:
        """The stored values, the slopes and the bounds."""
        slopes, bounds = len(turns[0].slopes), len(turns[0].bounds)
        rows = np.zeros((len(states), self._width + slopes + bounds, 3))
        for k in range(min(len(turns), len(states))):
            which = (first + k) % len(turns)
            found, count = (
                rounders[which](states[k :: len(turns)], self._job),
                len(turns[which].stored),
            )
            rows[k :: len(turns), :count] = found[:, :count]
            rows[k :: len(turns), self._width :] = found[:, count:]
        return rows[:, : self._width], rows[:, self._width : -bounds], rows[:, -bounds:]

    def _nearest_bases(
        self, states: list[State], turns: Integers, variables: Wide
    ) -> tuple[Integers, Wide]:
        bases, gaps, least = (
            np.full(len(states), -1),
            np.zeros_like(variables),
            np.full(len(states), np.inf),
        )
        for number, base in enumerate(self.bases.found):
            if base.far:
                continue
            own = np.array(list(map(to_wide, base.state)))
            theirs = variables - own * [1, 1, 0]
            doubtful = (log_sizes(theirs) < log_sizes(own) + _LOG_ROUNDED_GAP) | (
                theirs[..., 2] != 0
            )
            for k in np.flatnonzero(doubtful.any(1) & (turns == base.turn)):
                theirs[k] = [to_wide(a - b) for a, b in zip(states[k], base.state, strict=True)]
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


def _joined(chunks: list[Steps]) -> Steps:
    """Each chunk begins with the last state of the one before."""
    pieces = zip(*chunks, strict=True)
    return Steps(
        *(np.concatenate([first, *(each[1:] for each in rest)]) for first, *rest in pieces)
    )
