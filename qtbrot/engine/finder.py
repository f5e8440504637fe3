"""Finding a minibrot: its period from a reference orbit, then its nucleus by Newton's method.

The orbit of a nucleus returns to 0, so that of a point near one nearly does, and the step at which
it does so is the period. Newton's method then solves for the c whose orbit returns exactly, and the
derivatives there give the minibrot's size. See "The minibrot finder" in docs/theory.md.
"""

import math
from decimal import Decimal
from functools import partial
from itertools import islice
from typing import Any

import gmpy2
from gmpy2 import mpc

from qtbrot.engine.aiming import likeliest_first
from qtbrot.engine.depth import depth_of
from qtbrot.engine.dynamics import SPARE_BITS, CloseReturn, Dynamics
from qtbrot.engine.jacobian import Jacobian
from qtbrot.engine.job import Job
from qtbrot.engine.precise import to_mpc
from qtbrot.engine.skew import Skew, dynamics_of, skew_of
from qtbrot.errors import InputError, QtbrotError
from qtbrot.scene.formula import Formula
from qtbrot.scene.minibrot import Minibrot
from qtbrot.scene.numbers import MAX_DEPTH, digits
from qtbrot.scene.view import Point, View

_SPARE_PLACES = 16
_WIDEST_RADIUS = 2.0  # view heights
_MOST_PERIODS = 8  # tried at each radius
_PERIODS_SEARCHED = 4  # If the expected period is not there, those up to so many times it are.
# In a spiral, an orbit underrates the distance to a nucleus. One that proves so many times as far
# as it seemed is not the one under the pointer.
_MOST_STRAY = 3
_MOST_ROUNDS = 40
_LARGEST_SIZE = 16  # times the plane's scale. The whole Mandelbrot set has a size of 1.
# A shape is checked at a point just outside a minibrot's cusp, in units in which it is the whole
# set. Under z^2 + 0.42, the orbit of 0 is past 1.2 after five steps.
_BEYOND_CUSP = 0.42  # That point.
_PERIODS_TO_LEAVE = 5  # How far its orbit is followed.
_LEFT = 1.2  # The modulus beyond which the orbit has left.


def find(formula: Formula, view: View, radius: float, limit: int, job: Job) -> Minibrot:
    """The minibrot of the pattern at the view's centre; `radius` is in view heights."""
    if formula.julia:
        raise InputError("a Julia set has no minibrots; leave Julia mode to find one")
    dynamics = dynamics_of(formula, view, limit, job)
    while True:
        log_radius = math.log2(radius) - depth_of(view)
        strays: list[Minibrot] = []  # These two kinds will do if there is nothing else.
        bulbs: list[Minibrot] = []
        for candidate in islice(likeliest_first(dynamics, log_radius), _MOST_PERIODS):
            search = _NucleusSearch(dynamics, candidate, formula.is_analytic)
            if not (found := search.from_point(view.centre, log_radius)):
                continue
            promised = 2 ** (candidate.log_distance + depth_of(view))
            if search.found_a_bulb():
                bulbs.append(found)
            elif _distance(view, found) > max(_MOST_STRAY * promised, radius / _MOST_STRAY):
                strays.append(found)
            else:
                return found
        if strays or bulbs:
            return min(strays, key=partial(_distance, view)) if strays else bulbs[0]
        if radius >= _WIDEST_RADIUS:
            raise QtbrotError(f"found no minibrot here; {dynamics.advice()}")
        radius *= 2


def _distance(view: View, minibrot: Minibrot) -> float:
    """From the view's centre, in its heights."""
    return abs(view.offset_of(minibrot.nucleus))


def find_of_period(formula: Formula, view: View, radius: float, period: int, job: Job) -> Minibrot:
    """As `find`, but the minibrot of a period comes before any other, if it is there."""
    dynamics = dynamics_of(formula, view, period + 1, job)
    log_radius = math.log2(radius) - depth_of(view)
    for candidate in dynamics.close_returns(log_radius):
        if candidate.period == period:
            search = _NucleusSearch(dynamics, candidate, formula.is_analytic)
            if found := search.from_point(view.centre, log_radius):
                return found
            break
    return find(formula, view, radius, _PERIODS_SEARCHED * period, job)


class _NucleusSearch:
    """Newton's method for a root of z_period(c)."""

    def __init__(self, dynamics: Dynamics, candidate: CloseReturn, analytic: bool) -> None:
        self._dynamics, self._analytic = dynamics, analytic
        self._period, self._power = candidate.period, candidate.power
        self._root: tuple[Any, Jacobian]

    def from_point(self, start: Point, log_radius: float) -> Minibrot | None:
        """None if it leaves the neighbourhood or fails to converge."""
        depth = math.ceil(max(-log_radius, 0))
        bits = depth + SPARE_BITS
        c = origin = to_mpc(start, bits)
        for attempt in range(_MOST_ROUNDS):
            c, stage = mpc(c, precision=bits), self._stage(f"round {attempt + 1}")
            if not (jacobian := self._dynamics.differentiate(c, self._period, stage)):
                return None
            with gmpy2.context(precision=bits):
                area = _cross(jacobian.by_re, jacobian.by_im)
                if area == 0 or jacobian.by_start == 0:  # gmpy2 takes any mpc for true.
                    return None
                step = (
                    mpc(_cross(jacobian.z, jacobian.by_im), _cross(jacobian.by_re, jacobian.z))
                    / area
                )
                c -= step
                strayed = abs(c - origin)
            with gmpy2.context(precision=64):
                root = abs(jacobian.by_start) ** (1 / (self._power - 1))
                size = 1 / (root * gmpy2.sqrt(abs(area)))
                size_bits = -int(gmpy2.get_exp(size))
                # No minibrot is so much smaller than the disc in which it was the first.
                if strayed > gmpy2.exp2(log_radius + 1) or size_bits > 3 * depth + SPARE_BITS:
                    return None
                # An orbit that passes where the step is nearly flat gives a vast size.
                if not size < _LARGEST_SIZE * max(abs(c), gmpy2.exp2(log_radius), 1):
                    return None
                if bits >= size_bits + SPARE_BITS // 2 + 32 and abs(step) < size * 2.0**-60:
                    found, self._root = self._described(c, size, jacobian), (c, jacobian)
                    return found if self._dynamics.has_own_period(found, bits) else None
            bits = max(bits, size_bits + SPARE_BITS)
        return None

    def found_a_bulb(self) -> bool:
        """Whether the last root is the centre of a disc on something larger.

        That is told only for an analytic square. A point a little beyond where a minibrot's cusp
        would be is still inside a disc.
        """
        if self._power != 2 or not self._analytic:
            return False
        nucleus, jacobian = self._root
        with gmpy2.context(precision=nucleus.precision[0]):
            beyond = nucleus + _BEYOND_CUSP / (jacobian.by_re * jacobian.by_start)
        stage = self._stage("checking its shape")
        later = self._dynamics.iterate(beyond, self._period, _PERIODS_TO_LEAVE, stage)
        return later is not None and bool(abs(later * jacobian.by_start) < _LEFT)

    def _stage(self, purpose: str) -> str:
        return f"Finding the nucleus of period {self._period}, {purpose}"

    def _described(self, c: Any, size: Any, jacobian: Jacobian) -> Minibrot:
        exact_size = Decimal(f"{size:.6e}")
        if exact_size.adjusted() <= -MAX_DEPTH:
            raise QtbrotError(f"this minibrot lies deeper than the greatest zoom, 1e{MAX_DEPTH}")
        places = _SPARE_PLACES - min(exact_size.adjusted(), 0)
        with digits(places + 10):
            re, im = (
                round(Decimal(str(part)), places).normalize() + 0 for part in (c.real, c.imag)
            )
        skew = Skew() if self._analytic else skew_of(jacobian)
        turn = gmpy2.phase(jacobian.by_re) + gmpy2.phase(jacobian.by_start) / (self._power - 1)
        angle = -math.degrees(turn) if self._analytic else 0.0
        return Minibrot(self._period, Point(re, im), exact_size, *skew, self._power, angle)


def _cross(a: Any, b: Any) -> Any:
    return a.real * b.imag - a.imag * b.real
