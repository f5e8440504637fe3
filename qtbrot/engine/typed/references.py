"""A typed formula's references round a point, as the kernels take them."""

import math
from typing import NamedTuple

import numpy as np

from qtbrot.engine.job import Job
from qtbrot.engine.precise import to_mpc
from qtbrot.engine.typed import bla
from qtbrot.engine.typed.bases import Base, Bases
from qtbrot.engine.typed.linear import Array, Maps
from qtbrot.engine.typed.precise import Precise, log_modulus
from qtbrot.engine.typed.precision import bits_lost, offset_power
from qtbrot.engine.typed.renormalising import Return, legs_of, no_legs
from qtbrot.engine.typed.rounding import Wide, log_sizes
from qtbrot.engine.typed.steps import LOG_LARGEST_FLAT, Extent, Steps, one_after_another
from qtbrot.engine.typed.tracing import Chunks, Tracer
from qtbrot.kernels.derived import layout
from qtbrot.kernels.derived.emitting import row_length
from qtbrot.kernels.derived.layout import Integers
from qtbrot.language.perturbation.derived import Derived, derive
from qtbrot.language.perturbation.fixed import around_reference
from qtbrot.scene.formula import Formula
from qtbrot.scene.view import Point

_SPARE_BITS = 96
_BITS_TO_FOLLOW = 32
"""An orbit that follows its point lasts until so many bits below the view have spread. That is a
millionth of a pixel."""
_LOG_TINY = -64
"""log2 of an offset whose square is far below anything that a count could show."""
_LOG_INFINITE = 60
_LOG_MOST_OVERSHOOT = 16  # An unremarkable point of a view is seldom that much nearer to a pole.
_LOG_TOLERANCE, _LOG_TOLERANCE_WITH_FOLDS = -32, -44
"""The relative error that a BLA step may make in an offset."""


class Site(NamedTuple):
    """All that decides some references, apart from the limit."""

    formula: Formula
    point: Point
    extent: Extent
    log_stretch: int
    log_finest: float
    """log2 of the least height of any view that shares the point, which decides its precision."""
    follows_point: bool = False
    """Whether the orbits go on long after the view has spread, for the samples nearest the point.

    Those need a reference on their own side of a cut, even if they meet it after a minibrot.
    """


class References:
    """The orbit of a point, and that of each base. None is longer than `limit`."""

    def __init__(self, site: Site, limit: int, chunks: Chunks, job: Job) -> None:
        derived = derive(site.formula.program)
        precise = _precise_for(site, derived, job)
        with precise.context():
            tracer = _tracer_for(site, derived, precise, limit, chunks, job)
            self.bases = bases = tracer.bases.found
            still = not tracer.start[1][..., :2].any()
            at_base = (
                still and bool(bases) and (bases[0].turn, bases[0].state) == (0, precise.start)
            )
            orbits = [] if at_base else [tracer.from_start()]
            orbits += (tracer.from_base(base) for base in bases)  # The list grows meanwhile.
        self.inputs = _plain_inputs(precise)
        self.passes_a_singularity = tracer.log_overshoot > _LOG_MOST_OVERSHOOT
        """Whether the point is so near a pole or a cut, beside the view, that it serves badly."""
        self.longest = max(len(orbit.steps.turns) for orbit in orbits) - 1
        self.order = max((base.flatness.order for base in bases), default=2)
        firsts = np.cumsum([0, *(len(orbit.steps.turns) for orbit in orbits)])
        own_firsts = firsts[len(orbits) - len(bases) : -1]
        entries = np.array([base.flatness.log_entry for base in bases])
        self.base_table = np.column_stack([own_firsts, entries]).astype(float)
        self.at_infinity = {h.turn: k for k, h in enumerate(bases) if _is_at_infinity(h)}

        steps, stored = one_after_another(orbits)
        maps = tracer.maps(steps.slopes)
        log_pixel = site.extent.log_furthest if derived.steps_read_pixel else -math.inf
        bounds = _Bounds(steps, maps, firsts, entries, log_pixel)
        self.rows = _rows(derived, steps, stored, bounds, firsts)
        self.rows[-1, -tracer.start[0].size :] = tracer.start[0].ravel()
        far_rows = own_firsts[[base.far for base in bases]]
        self.rows[far_rows, layout.KIND] = layout.FAR
        self.rows[far_rows, layout.LOG_WIDE_QUIET] = -np.inf
        tolerance: float = _LOG_TOLERANCE if derived.analytic else _LOG_TOLERANCE_WITH_FOLDS
        tolerance -= 2 * site.log_stretch + tracer.extra_bits
        self.extra_bits = tracer.extra_bits
        """By how many bits offsets are larger than the view, since a minibrot lies outside it."""
        self.skips = bla.new_table(maps, bounds.linear(tolerance), log_pixel)
        self.legs = no_legs()
        if derived.analytic and len(derived.program.variables) == 1:
            rows = zip(own_firsts.tolist(), firsts[len(firsts) - len(bases) :] - 1, strict=True)
            returns = {
                number: found
                for number, (first, last) in enumerate(rows)
                if (found := self._return(number, first, int(last), steps, maps, log_pixel))
            }
            self.legs = legs_of(returns, len(bases), precise, site.extent.log_furthest, tolerance)

    def _return(
        self, number: int, first: int, last: int, steps: Steps, maps: Maps, log_pixel: float
    ) -> Return | None:
        """The orbit of a base, which has these rows, if it ends beside a base."""
        base, target, gap = self.bases[number], int(steps.bases[last]), steps.gaps[last, 0]
        if base.far or base.flatness.order % 1 or target < 0 or last < first + 2:
            return None
        if not log_sizes(gap) < self.bases[target].flatness.log_entry:
            return None
        rest = bla.skip_between(self.skips, 1, first + 1, last, log_pixel)
        if rest.log_radius == -math.inf:
            return None
        log_smooth_radius = -float(steps.log_bounds[first, 1])
        return Return(base, target, last - first, gap, maps.B.cut([first]), log_smooth_radius, rest)

    @property
    def bytes(self) -> int:
        return int(self.rows.nbytes + self.skips[0].nbytes)


def _tracer_for(
    site: Site, derived: Derived, precise: Precise, limit: int, chunks: Chunks, job: Job
) -> Tracer:
    if not site.follows_point:
        return Tracer(derived, precise, site.extent, limit, job, chunks, ends_at_minibrots=True)
    extent = site.extent._replace(log_least=site.extent.log_least - _BITS_TO_FOLLOW)
    return Tracer(derived, precise, extent, limit, job, chunks)


def _precise_for(site: Site, derived: Derived, job: Job) -> Precise:
    depth = max(-site.log_finest, 0)
    depth += bits_lost(site.formula, site.point, depth, job)

    def with_order(order: float) -> Precise:
        bits = _SPARE_BITS + math.ceil(order * depth)
        return Precise(site.formula, derived.program, to_mpc(site.point, bits), bits, job)

    if derived.steps_read_pixel:
        return with_order(1)
    # With nothing added to them, offsets are raised to a power when they pass a base.
    with (rough := with_order(0)).context():
        orders = [base.flatness.order for base in Bases(rough, job).found]
    return with_order(max([offset_power(site.formula, job), *orders]))


def _plain_inputs(precise: Precise) -> dict[str, complex]:
    """Those of the program that samples follow while they need no reference."""
    _, source, inputs = around_reference(precise.formula.program)
    at_point = Precise(precise.formula, source, precise.pixel, precise.bits)
    with at_point.context():
        return {name: complex(at_point.fixed(node)) for name, node in inputs.items()}


def _is_at_infinity(base: Base) -> bool:
    return base.far and log_modulus(base.state[0]) > _LOG_INFINITE


class _Bounds:
    """log2 of how large offsets may be at each row, for this or that to hold."""

    def __init__(
        self, steps: Steps, maps: Maps, firsts: Integers, entries: Array, log_pixel: float
    ) -> None:
        self._steps, self._maps, self._log_pixel = steps, maps, log_pixel
        base_firsts = firsts[len(firsts) - 1 - len(entries) : -1]
        self.calm = self._beyond_pixel(-steps.log_bounds[:, 1])
        self.leave = steps.log_leave.copy()
        # Samples that start nearer to a base than the reference does must move to it at once.
        self.leave[base_firsts], self.leave[firsts[1:] - 1] = np.inf, -np.inf
        self.gains, self.pixel_shifts = maps.A.log_most(), maps.B.log_most() + log_pixel
        self.quiet = np.minimum(self.calm, self.leave)
        # The two steps before a sample can end are full ones, so that its count can be smoothed.
        baseward = log_sizes(steps.gaps).max(1) < np.append(entries, -np.inf)[steps.bases]
        later = np.where(baseward, self.calm, self.quiet)
        for _ in range(2):
            with np.errstate(invalid="ignore"):
                later = np.append(later[1:], np.inf) - self.gains
            later[firsts[1:] - 1] = np.inf
            self.quiet = np.fmin(self.quiet, later)
        # Those bounds are from slopes, which at a base tell nothing except of tiny offsets.
        self.wide_quiet = np.minimum(self.quiet, _LOG_TINY)
        self.quiet[firsts[:-1]] = -np.inf

    def linear(self, log_tolerance: float) -> Array:
        """For a step to be as good as its derivatives."""
        curvature, _, creasing = self._steps.log_bounds.T
        with np.errstate(invalid="ignore"):
            second = log_tolerance + self._maps.A.of_z().log_least() - curvature
        third = log_tolerance / 2 + np.minimum(self.calm, self._steps.log_leave)
        return self._beyond_pixel(np.min([self.quiet, -creasing, second, third], axis=0))

    def _beyond_pixel(self, log_radii: Array) -> Array:
        """The pixel's offset must be within a radius too."""
        return np.where(log_radii > self._log_pixel, log_radii, -np.inf)


def _rows(
    derived: Derived, steps: Steps, stored: list[Wide], bounds: _Bounds, firsts: Integers
) -> Array:
    """With one to spare, for the start."""
    table = np.zeros((len(steps.turns) + 1, row_length(derived)))
    rows, wide = table[:-1], steps.is_wide.copy()
    wide |= np.isfinite(steps.log_bounds[:, 1]) & (steps.log_bounds[:, 1] > LOG_LARGEST_FLAT)
    # Columns are written side by side first, since each pass over the whole table is slow.
    head = np.empty((layout.GAPS, len(rows)))
    head[layout.KIND] = np.where(wide, layout.WIDE, layout.FLAT)
    head[layout.KIND, firsts[1:] - 1] = layout.END
    head[layout.QUIET] = np.where(wide, 0, np.exp2(np.clip(bounds.quiet, -1100, LOG_LARGEST_FLAT)))
    head[layout.LOG_WIDE_QUIET] = bounds.wide_quiet
    head[layout.CALM], head[layout.LEAVE] = bounds.calm, bounds.leave
    head[layout.LOG_GAIN], head[layout.LOG_PIXEL_SHIFT] = bounds.gains, bounds.pixel_shifts
    head[layout.TURN], head[layout.BASE] = steps.turns, steps.bases
    rows[:, : layout.GAPS] = head.T
    first_stored = layout.GAPS + steps.gaps[0].size
    rows[:, layout.GAPS : first_stored] = steps.gaps.reshape(len(rows), -1)
    row = 0
    for piece in filter(len, stored):
        rows[row : row + len(piece), first_stored:] = piece.reshape(len(piece), -1)
        row += len(piece)
    return table
