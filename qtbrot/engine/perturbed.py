"""Iterating a deep view as offsets from reference orbits."""

import math
from collections.abc import Callable, Sequence
from decimal import Decimal

from qtbrot.engine.job import Job
from qtbrot.engine.method import least_patience, rule_of
from qtbrot.engine.orbit import ReferenceOrbit
from qtbrot.engine.orbits import Orbits
from qtbrot.kernels.attraction import gain_per_step
from qtbrot.kernels.batch import Course, Tolerance
from qtbrot.kernels.bla import LOOSEST_TOLERANCE, TOLERANCE_WITH_FOLDS
from qtbrot.kernels.burst import near_zero
from qtbrot.kernels.memory import Bytes
from qtbrot.kernels.patch import Patch
from qtbrot.kernels.perturbed import iterate_perturbed, new_workspace
from qtbrot.kernels.wide import NOTHING
from qtbrot.scene.formula import Formula
from qtbrot.scene.grid import MAX_SIDE, Grid
from qtbrot.scene.numbers import digits, log2
from qtbrot.scene.scene import Scene
from qtbrot.scene.view import Point, View

_ORIGIN = Point(Decimal(0), Decimal(0))
_SPARE_BITS = 64
_FURTHEST_REFERENCE = 16  # view heights
_DETAIL_BITS = 24  # from the view's height down to well below a pixel
_ANCHOR_BITS = 4
_LARGEST_GRID = Grid(MAX_SIDE, MAX_SIDE)
_MOST_PATIENCE = 1 << 25
_ERROR_BITS = (
    17  # One iteration in a BLA step moves a sample by less than two to minus this pixels.
)
_FURTHEST_NUCLEUS_BITS = 32  # Doubles resolve a pixel well at two to this many pixels' distance.
_NO_BLA = Tolerance(NOTHING, NOTHING, 0.0)


def depth_of(view: View) -> float:
    """-log2 of the view's height along its narrowest direction."""
    return abs(math.log2(view.stretch)) - log2(view.height)


def pixel_depth(view: View, grid: Grid) -> float:
    """-log2 of a pixel's narrowest width. Small pictures are treated alike."""
    return depth_of(view) + math.log2(max(grid.height, 1024))


def bits_needed(formula: Formula, view: View, grid: Grid) -> int:
    """The precision that tells a pixel from the next."""
    # A Julia set's offsets are raised to the power when they pass 0, with nothing added.
    return math.ceil(max(pixel_depth(view, grid), 0) * (formula.power if formula.julia else 1))


class Perturbed:
    """A Method whose patches are offsets from a reference near the view.

    Making one computes whatever part of the orbits is missing, which can take long. The
    reference is the first of `anchors` that is near, or with no anchors any kept one that is.
    Without `shortcuts`, every iteration of the reference and of each sample is computed.
    """

    channels = 0

    def __init__(
        self,
        scene: Scene,
        grid: Grid,
        orbits: Orbits,
        job: Job,
        anchors: Sequence[View] = (),
        shortcuts: bool = True,
    ) -> None:
        formula, view, limit = scene.formula, scene.view, scene.iterations
        assert limit is not None

        def near_enough(point: Point) -> bool:
            return math.hypot(*view.locate(point)) <= _FURTHEST_REFERENCE

        def orbit_near(point: Point, near: Callable[[Point], bool], slack: float) -> ReferenceOrbit:
            if anchors or not shortcuts:
                return orbits.exactly(formula, point, bits, slack)
            return orbits.get(formula, point, bits, near, slack)

        depth, rule = depth_of(view), rule_of(formula, limit, scene.effects)
        anchor = next((each for each in anchors if near_enough(each.centre)), view)
        # An anchor's orbit is made precise enough for the anchor, so that one serves a whole dive.
        deepest = anchor if depth_of(anchor) + _ANCHOR_BITS >= depth else view
        bits = (_SPARE_BITS + bits_needed(formula, deepest, _LARGEST_GRID)) * (2 - shortcuts)
        slack, log_radius = (0.0, math.floor(-depth - 1)) if shortcuts else (math.inf, -math.inf)
        if formula.julia:
            critical = orbit_near(_ORIGIN, _ORIGIN.__eq__, slack)
            end = critical.end_for(formula.power * (log_radius - _DETAIL_BITS), limit, job)
            home, slack = critical.reference(rule, end, job), critical.peak_gain
        orbit = orbit_near(anchor.centre, near_enough, slack)
        centre, (right, up) = -view.offset_of(orbit.point), view.axes()
        # Probes lie a little outside the picture.
        extent = abs(centre) + abs(right) * grid.width / grid.height + abs(up)
        unit = math.ceil(log2(view.height) + math.log2(extent))
        with digits(30):
            height = float(view.height / Decimal(2) ** unit)
        self.centre, self.right, self.up = centre * height, right * height, up * height

        log_pixel = -pixel_depth(view, grid)
        period = _period_nearby(orbit, log_pixel, limit, job) if shortcuts else None
        end = period or orbit.end_for(log_radius, limit, job)
        first = orbit.reference(rule, end, job)
        log_offset = log2(view.height) + math.log2(extent) - 1
        if period:
            log_offset = max(log_offset, orbit.reach_at(period))
        tolerance = _tolerance(formula, log_offset, log_pixel) if shortcuts else _NO_BLA
        # Until the reference ends the samples have not drawn apart, and none can have escaped.
        periods = 256 * first.end if first.end < limit else _MOST_PATIENCE
        self.patience = max(periods, least_patience(formula))
        home, c_exponent = (home, NOTHING) if formula.julia else (first, unit)
        constants = shortcuts, near_zero(formula.power), gain_per_step(formula.power)
        self._course = Course(rule, first, home, unit, c_exponent, slack, tolerance, *constants)

    def fill(self, patch: Patch, stop: Bytes) -> int:
        return iterate_perturbed(self._course, patch, new_workspace(patch.counts.size), stop)


def _period_nearby(orbit: ReferenceOrbit, log_pixel: float, limit: int, job: Job) -> int | None:
    """The period of a minibrot of which the view is a close-up, if it can be renormalised.

    The reference can end there although the nucleus is outside the view, as long as doubles
    resolve the pixels that far from it, and one BLA step over the period does too.
    """
    if orbit.formula.folds or orbit.formula.julia:
        return None
    log_distance = math.floor(log_pixel) + _FURTHEST_NUCLEUS_BITS
    if not (found := orbit.first_return(log_distance, limit, job)):
        return None
    period, reach = found
    # The step's relative error is the ratio of the reach at its end to the least before.
    log_error = 2 * reach - orbit.reach_at(period - 1) + 2 * orbit.formula.power
    return period if period > 1 and log_error < log_pixel - _ERROR_BITS else None


def _tolerance(formula: Formula, log_offset: float, log_pixel: float) -> Tolerance:
    """For samples whose offsets start below 2^log_offset."""
    log_error = log_pixel - _ERROR_BITS
    strictest = math.floor(log_error - log_offset)
    if formula.folds:
        # A lane's gain does not tell how close samples stay in the narrowest direction.
        strictest = min(strictest, TOLERANCE_WITH_FOLDS)
        return Tolerance(strictest, strictest, log_error)
    return Tolerance(min(strictest, LOOSEST_TOLERANCE), LOOSEST_TOLERANCE, log_error)
