"""Finding a minibrot: its period from a reference orbit, then its nucleus by Newton's method."""

import math
from collections.abc import Iterator
from decimal import Decimal
from itertools import islice
from typing import Any

import gmpy2
from gmpy2 import mpc

from qtbrot.engine.jacobian import Jacobian, differentiate, iterate
from qtbrot.engine.job import Job
from qtbrot.engine.orbit import ReferenceOrbit
from qtbrot.engine.perturbed import depth_of
from qtbrot.engine.precise import to_mpc
from qtbrot.engine.skew import Skew, skew_of
from qtbrot.errors import InputError, QtbrotError
from qtbrot.kernels.reference.reach import SETTLED
from qtbrot.scene.formula import Formula
from qtbrot.scene.minibrot import Minibrot
from qtbrot.scene.numbers import MAX_DEPTH, digits, log2
from qtbrot.scene.view import Point, View

_SPARE_BITS = 128
_SPARE_PLACES = 16
_WIDEST_RADIUS = 2.0  # view heights
_MOST_PERIODS = 8  # tried at each radius
_MOST_BYSTANDERS = 32
_AIMED_DIP = 3  # bits
_CLOSER = 0.25  # bits
_MOST_ROUNDS = 40
# Under z^2 + 0.42, the orbit of 0 is past 1.2 after five steps.
_BEYOND_CUSP, _PERIODS_TO_LEAVE, _LEFT = 0.42, 5, 1.2


def find(formula: Formula, view: View, radius: float, limit: int, job: Job) -> Minibrot:
    """The most prominent minibrot near the view's centre; `radius` is in view heights."""
    if formula.julia:
        raise InputError("a Julia set has no minibrots; leave Julia mode to find one")
    depth = max(depth_of(view), 0)
    orbit = ReferenceOrbit(formula, view.centre, math.ceil(depth) + _SPARE_BITS)
    while True:
        log_radius = math.log2(radius) - depth_of(view)
        found: Minibrot | None = None
        bulb: Minibrot | None = None  # It will do if there is nothing else.
        for period in islice(_periods(orbit, log_radius, limit, job), _MOST_PERIODS):
            search = _NucleusSearch(formula, period, job)
            found = search.from_point(view.centre, log_radius)
            if found and not search.found_a_bulb():
                break
            bulb, found = bulb or found, None
        if result := found or bulb:
            job.report("Found a minibrot", 1.0)
            return result
        if radius >= _WIDEST_RADIUS:
            raise QtbrotError("found no minibrot here; try nearer the middle of a pattern")
        radius *= 4


def _periods(orbit: ReferenceOrbit, log_radius: float, limit: int, job: Job) -> Iterator[int]:
    """The periods of nuclei within a radius, lowest first, but favouring patterns aimed at.

    A point well inside the pattern round a nucleus comes far closer to 0 at its period than ever
    before. Near a nucleus that merely happens to lie within the radius, it does not.
    """
    bystanders: list[int] = []
    while len(bystanders) < _MOST_BYSTANDERS:
        if not (candidate := orbit.first_return(log_radius, limit, job)):
            break
        period, log_radius = candidate[0], candidate[1] - _CLOSER
        aimed = orbit.dip(period) >= _AIMED_DIP
        if aimed:
            yield period
        if log_radius <= SETTLED:
            break
        if not aimed:
            bystanders.append(period)
    yield from bystanders


class _NucleusSearch:
    """Newton's method for a root of z_period(c)."""

    def __init__(self, formula: Formula, period: int, job: Job) -> None:
        self._formula, self._period, self._job = formula, period, job
        self._root: tuple[Any, Jacobian]

    def from_point(self, start: Point, log_radius: float) -> Minibrot | None:
        """None if it leaves the neighbourhood or fails to converge."""
        depth = math.ceil(max(-log_radius, 0))
        bits = depth + _SPARE_BITS
        c = origin = to_mpc(start, bits)
        for attempt in range(_MOST_ROUNDS):
            c, stage = mpc(c, precision=bits), self._stage(f"round {attempt + 1}")
            if not (jacobian := differentiate(self._formula, c, self._period, self._job, stage)):
                return None
            with gmpy2.context(precision=bits):
                area = _cross(jacobian.by_re, jacobian.by_im)
                if not area or not jacobian.by_start:
                    return None
                step = (
                    mpc(_cross(jacobian.z, jacobian.by_im), _cross(jacobian.by_re, jacobian.z))
                    / area
                )
                c -= step
                strayed = abs(c - origin)
            with gmpy2.context(precision=64):
                root = abs(jacobian.by_start) ** (1 / (self._formula.power - 1))
                size = 1 / (root * gmpy2.sqrt(abs(area)))
                size_bits = -int(gmpy2.get_exp(size))
                # No minibrot is so much smaller than the disc in which it was the first.
                if strayed > gmpy2.exp2(log_radius + 1) or size_bits > 3 * depth + _SPARE_BITS:
                    return None
                if bits >= size_bits + _SPARE_BITS // 2 + 32 and abs(step) < size * 2.0**-60:
                    found, self._root = self._described(c, size, jacobian), (c, jacobian)
                    return found if self._has_own_period(found, bits) else None
            bits = max(bits, size_bits + _SPARE_BITS)
        return None

    def found_a_bulb(self) -> bool:
        """Whether the last root is the centre of a disc on something larger. Told only for z^2 + c.

        A point a little beyond where a minibrot's cusp would be is still inside a disc.
        """
        if self._formula.power != 2 or self._formula.folds:
            return False
        nucleus, jacobian = self._root
        with gmpy2.context(precision=nucleus.precision[0]):
            beyond = nucleus + _BEYOND_CUSP / (jacobian.by_re * jacobian.by_start)
        steps, stage = _PERIODS_TO_LEAVE * self._period, self._stage("checking its shape")
        later = iterate(self._formula, beyond, steps, self._job, stage)
        return later is not None and bool(abs(later.z * jacobian.by_start) < _LEFT)

    def _stage(self, purpose: str) -> str:
        return f"Finding the nucleus of period {self._period}, {purpose}"

    def _has_own_period(self, found: Minibrot, bits: int) -> bool:
        """Nuclei of the period's divisors are roots too, and their sizes come out as nonsense."""
        orbit = ReferenceOrbit(self._formula, found.nucleus, bits)
        first = orbit.first_return(log2(found.size) - 20, self._period, self._job)
        return first is not None and first[0] == self._period

    def _described(self, c: Any, size: Any, jacobian: Jacobian) -> Minibrot:
        exact_size = Decimal(f"{size:.6e}")
        if exact_size.adjusted() <= -MAX_DEPTH:
            raise QtbrotError(f"this minibrot lies deeper than the greatest zoom, 1e{MAX_DEPTH}")
        places = _SPARE_PLACES - min(exact_size.adjusted(), 0)
        with digits(places + 10):
            re, im = (
                round(Decimal(str(part)), places).normalize() + 0 for part in (c.real, c.imag)
            )
        skew = skew_of(jacobian) if self._formula.folds else Skew()
        return Minibrot(self._period, Point(re, im), exact_size, *skew)


def _cross(a: Any, b: Any) -> Any:
    return a.real * b.imag - a.imag * b.real
