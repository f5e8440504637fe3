"""Computing a typed formula's reference orbits, each for as long as some views need it.

An orbit is computed a chunk at a time. Beside it go the derivatives of its states by the pixel,
which tell how far the view has *spread*, and from which an EndFinder decides where it can end.
See "Where a reference ends" in docs/theory.md.
"""

import math

import numpy as np

from qtbrot.engine.job import Job
from qtbrot.engine.typed.bases import Base
from qtbrot.engine.typed.chunks import ChunkCache, ChunkMaker
from qtbrot.engine.typed.lengths import EndFinder
from qtbrot.engine.typed.linear import Maps, Matrices
from qtbrot.engine.typed.orbit_rows import OrbitRows, TracedOrbit
from qtbrot.engine.typed.plans import ViewRange
from qtbrot.engine.typed.precise import Precise, State
from qtbrot.engine.typed.rounding import Wide
from qtbrot.errors import QtbrotError
from qtbrot.language.perturbation.derived import Derived

MAX_LENGTH = 1 << 21
"""A row takes a kilobyte or two, so this is a few gigabytes."""

_FIRST_CHUNK = 64
"""In steps. Chunks grow with the orbit, so that a short one is not computed far past its end."""

_LONGEST_CHUNK = 2048
"""Its arrays then stay in the processor's cache."""

_SAMPLE_BITS = 14
"""Neighbouring samples are taken to be at least two to minus this of a view apart."""


class Tracer:
    """Use it within the context of `precise`. Tracing an orbit may add to the `bases`."""

    def __init__(
        self,
        derived: Derived,
        precise: Precise,
        views: ViewRange,
        limit: int,
        job: Job,
        cache: ChunkCache | None = None,
        ends_at_minibrots: bool = False,
    ) -> None:
        self._derived, self._precise, self._views = derived, precise, views
        self._limit, self._job, self._ends_at_minibrots = limit, job, ends_at_minibrots
        self._size = 2 * len(derived.program.variables)
        """The real numbers in a state."""
        self._maker = ChunkMaker(derived, precise, cache or ChunkCache(), job)
        self.bases, self.start = self._maker.bases, self._maker.start
        self.extra_bits = 0.0
        """The most that the EndFinder of any orbit has given."""
        self.log_overshoot = -math.inf
        """log2 of the most by which the spread view has exceeded the way to a pole or a cut."""

    def maps(self, slopes: Wide) -> Maps:
        return Maps.of_slopes(slopes, len(self._derived.program.variables))

    def from_start(self) -> TracedOrbit:
        return self._trace(self._precise.start, 0, self.maps(self.start.slopes).B)

    def from_base(self, base: Base) -> TracedOrbit:
        """In a Julia set, the orbit must last until the least offset past the base has spread."""
        order, log_factor = base.leading_term
        log_least_offset = log_factor + order * (self._views.log_least_height - _SAMPLE_BITS)
        spread = self._spread_of(log_least_offset)
        return self._trace(base.state, base.turn, Matrices.zero(self._size, 2), past_base=spread)

    def from_nudged_state(self, state: State, turn: int, log_nudge: float) -> TracedOrbit:
        """For samples whose offsets are at least as large as the nudge was."""
        return self._trace(state, turn, self._spread_of(log_nudge - _SAMPLE_BITS))

    def _spread_of(self, log_offset: float) -> Matrices:
        """A derivative by the pixel that makes the least view as large as an offset.

        It is 0 if the steps read the pixel, since those then spread the view by themselves.
        """
        if self._derived.steps_read_pixel:
            return Matrices.zero(self._size, 2)
        exponent = math.floor(log_offset - self._views.log_least_height)
        return Matrices(np.eye(self._size, 2)[None], np.full(1, float(exponent)))

    def _trace(
        self, state: State, turn: int, spread: Matrices, past_base: Matrices | None = None
    ) -> TracedOrbit:
        """`spread` is the derivative of the first state by the pixel.

        The step from a base has no slope, so then `past_base` is the spread that it leaves.
        """
        identity = Matrices.identity(self._size)
        so_far, chunks, length = Maps(identity, spread), list[TracedOrbit](), 0
        finder = EndFinder(
            self._derived, self.bases, self._views, self._limit, self._ends_at_minibrots
        )
        while length <= MAX_LENGTH:
            self._job.report("Computing the reference orbit", None)
            most = min(max(length // 2, _FIRST_CHUNK), _LONGEST_CHUNK, self._limit - length)
            chunk, state, has_ended = self._maker.chunk(state, turn + length, most)
            chunks.append(chunk)
            steps = chunk.rows.length - 1
            maps = self.maps(chunk.rows.slopes).cut(slice(steps))
            if past_base and not length:
                shift = maps.B.cut(slice(1)) if self._derived.steps_read_pixel else past_base
                maps = Maps.joined([Maps(identity, shift), maps.cut(slice(1, None))])
            totals = Maps.joined([so_far, maps]).accumulated()

            end = finder.end(chunks, totals, length, has_ended)
            self._note_overshoot(chunk.rows, totals, steps if end is None else end - length)
            if end is not None:
                self.extra_bits = max(self.extra_bits, finder.extra_bits)
                orbit = TracedOrbit.joined(chunks, end + 1)
                # Samples must take these in full, or they would not notice that they end too.
                ending_steps = [row for row in finder.ending_steps if row <= end]
                orbit.rows.log_smooth_radii[ending_steps] = -np.inf
                return orbit
            so_far = totals.cut(slice(-1, None))
            if not length:  # An early step may be critical for every pixel, which is no cycle.
                so_far = so_far._replace(A=identity)
            length += steps
        raise QtbrotError(f"a typed formula's reference orbit can have {MAX_LENGTH:,} steps")

    def _note_overshoot(self, chunk: OrbitRows, totals: Maps, rows: int) -> None:
        """Raise `log_overshoot` to that of the first so many rows of a chunk."""
        if rows <= 0:
            return
        log_spreads = totals.B.log_most()[:rows] + self._views.log_furthest_offset
        with np.errstate(invalid="ignore"):
            overshoots = np.minimum(log_spreads, 0) - chunk.log_smooth_radii[:rows]
        # A step from a critical point can have no smooth radius, though it is not singular.
        finite = overshoots[np.isfinite(overshoots)]
        self.log_overshoot = float(finite.max(initial=self.log_overshoot))
