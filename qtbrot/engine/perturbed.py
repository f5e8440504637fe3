"""Iterating a deep view as offsets from reference orbits."""

import math
from collections.abc import Callable, Sequence
from decimal import Decimal

from qtbrot.engine.job import Job
from qtbrot.engine.method import NO_EFFECTS, least_patience, rule_of
from qtbrot.engine.orbit import ReferenceOrbit
from qtbrot.engine.orbits import Orbits
from qtbrot.kernels.attraction import gain_per_step
from qtbrot.kernels.batch import Course
from qtbrot.kernels.memory import Bytes
from qtbrot.kernels.moves import near_zero
from qtbrot.kernels.patch import Patch
from qtbrot.kernels.perturbed import iterate_perturbed, new_workspace
from qtbrot.kernels.wide import NOTHING
from qtbrot.scene.effects import Effects
from qtbrot.scene.formula import Formula
from qtbrot.scene.grid import MAX_SIDE, Grid
from qtbrot.scene.numbers import digits, log2
from qtbrot.scene.view import Point, View

_ORIGIN = Point(Decimal(0), Decimal(0))
_SPARE_BITS = 64
_FURTHEST_REFERENCE = 16  # view heights
_DETAIL_BITS = 24  # from the view's height down to well below a pixel
_ANCHOR_BITS = 4
_LARGEST_GRID = Grid(MAX_SIDE, MAX_SIDE)
_MOST_PATIENCE = 1 << 25


def depth_of(view: View) -> float:
    """-log2 of the view's height along its narrowest direction."""
    return abs(math.log2(view.stretch)) - log2(view.height)


def bits_needed(formula: Formula, view: View, grid: Grid) -> int:
    """The precision that tells a pixel from the next. Small pictures are treated alike."""
    # A Julia set's offsets are raised to the power when they pass 0, with nothing added.
    pixel_depth = depth_of(view) + math.log2(max(grid.height, 1024))
    return math.ceil(max(pixel_depth, 0) * (formula.power if formula.julia else 1))


class Perturbed:
    """A Method whose patches are offsets from a reference near the view.

    Making one computes whatever part of the orbits is missing, which can take long. The
    reference is the first of `anchors` that is near, or with no anchors any kept one that is.
    """

    channels = 0

    def __init__(
        self,
        formula: Formula,
        view: View,
        limit: int,
        grid: Grid,
        orbits: Orbits,
        job: Job,
        anchors: Sequence[View] = (),
        effects: Effects = NO_EFFECTS,
    ) -> None:
        def near_enough(point: Point) -> bool:
            return math.hypot(*view.locate(point)) <= _FURTHEST_REFERENCE

        def orbit_near(point: Point, near: Callable[[Point], bool], slack: float) -> ReferenceOrbit:
            if anchors:
                return orbits.exactly(formula, point, bits, slack)
            return orbits.get(formula, point, bits, near, slack)

        depth = depth_of(view)
        anchor = next((each for each in anchors if near_enough(each.centre)), view)
        # An anchor's orbit is made precise enough for the anchor, so that one serves a whole dive.
        deepest = anchor if depth_of(anchor) + _ANCHOR_BITS >= depth else view
        bits = _SPARE_BITS + bits_needed(formula, deepest, _LARGEST_GRID)
        slack = 0.0
        if formula.julia:
            critical = orbit_near(_ORIGIN, _ORIGIN.__eq__, 0.0)
            home = critical.reference(-formula.power * (depth + _DETAIL_BITS), limit, job)
            slack = critical.peak_gain
        orbit = orbit_near(anchor.centre, near_enough, slack)
        centre, (right, up) = -view.offset_of(orbit.point), view.axes()
        # Probes lie a little outside the picture.
        extent = abs(centre) + abs(right) * grid.width / grid.height + abs(up)
        unit = math.ceil(log2(view.height) + math.log2(extent))
        with digits(30):
            height = float(view.height / Decimal(2) ** unit)
        self.centre, self.right, self.up = centre * height, right * height, up * height

        first = orbit.reference(-depth - 1, limit, job)
        # Until the reference ends the samples have not drawn apart, and none can have escaped.
        periods = 256 * first.end if first.end < limit else _MOST_PATIENCE
        self.patience = max(periods, least_patience(formula))
        rule = rule_of(formula, limit, effects)
        home, c_exponent = (home, NOTHING) if formula.julia else (first, unit)
        constants = near_zero(formula.power), gain_per_step(formula.power)
        self._course = Course(rule, first, home, unit, c_exponent, slack, *constants)

    def fill(self, patch: Patch, stop: Bytes) -> None:
        iterate_perturbed(self._course, patch, new_workspace(), stop)
