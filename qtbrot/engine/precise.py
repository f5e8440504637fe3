"""Iterating one point in arbitrary precision.

The kernels work on fixed-point numbers, held as rows of limbs. This module sizes those for a
precision, and runs the kernel in short slices, so that a long orbit reports its progress and can be
cancelled. See "Computing a reference" in docs/theory.md.
"""

import math
from typing import Any

import gmpy2
import numpy as np

from qtbrot.engine.fixed_point import read_limbs, write_limbs
from qtbrot.engine.job import Job
from qtbrot.engine.method import rule_of
from qtbrot.errors import QtbrotError
from qtbrot.kernels.reference import fft, precise
from qtbrot.kernels.reference.limbs import GUARD_LIMBS, PADDING, Numbers, limb_width
from qtbrot.kernels.reference.orbit import Iterates, Orbit
from qtbrot.kernels.reference.reach import OrbitState
from qtbrot.kernels.vector.lanes import LANES
from qtbrot.scene.formula import Formula
from qtbrot.scene.view import Point

MAX_ORBIT_LENGTH = 100_000_000

_SLICE_SECONDS = 0.02  # between two reports of progress
_FIRST_ROOM = 1024  # Iterates. The room doubles whenever it is full.
_ITERATE_BYTES = 20  # An iterate as two doubles, and its reach as a single.
_POWER_BYTES = 16  # Its power, which is kept too if a fold follows that.
_MOST_DIRECT_BITS = 11_000  # Beyond, transforms gain more than their narrower limbs lose.


def to_mpc(point: Point, bits: int) -> Any:
    return gmpy2.mpc(gmpy2.mpfr(str(point.re), bits), gmpy2.mpfr(str(point.im), bits), bits)


def iteration_seconds(bits: int, power: int) -> float:
    """Roughly how long one iteration takes at a precision."""
    limbs = _limbs_for(bits)[1]
    product_seconds = 2e-7 + 5e-11 * limbs * min(limbs, 600)
    return product_seconds * (power - 1).bit_length()


def empty_orbit() -> Orbit:
    return Orbit(_new_iterates(0), _new_iterates(0))


class PreciseOrbit:
    """The iterates of a point so far, rounded to doubles. One thread at a time may extend it.

    The point is c, or in Julia mode the start. The orbit is that of a point within about 2^-bits
    of it, and does not depend on the slices in which it was computed.
    """

    def __init__(self, formula: Formula, point: Any, bits: int, state: OrbitState) -> None:
        self.state = state
        self.reaches = np.empty(0, np.float32)
        """For each iterate, `state.reach` after it."""
        self.rounded = empty_orbit()
        self._has_powers = any(formula.after)
        self._numbers = _new_numbers(bits)
        c = to_mpc(formula.julia, bits + 64) if formula.julia else point
        self._set(precise.C_ROW, c)
        if formula.julia:
            self._set(precise.Z_ROW, point)
        # From beyond this radius an orbit never returns.
        radius = (4 + abs(complex(c))) ** (1 / (formula.power - 1))
        self._rule = rule_of(formula, MAX_ORBIT_LENGTH)._replace(bailout_squared=radius**2)
        self._slice = math.ceil(_SLICE_SECONDS / iteration_seconds(bits, formula.power))

    @property
    def length(self) -> int:
        return self.state.m

    @property
    def bytes(self) -> int:
        each = _ITERATE_BYTES + (_POWER_BYTES if self._has_powers else 0)
        return self.reaches.size * each

    @property
    def following(self) -> Any:
        """The iterate after the last, unrounded."""
        rows, width, length, *_ = self._numbers
        parts = rows[precise.Z_ROW : precise.Z_ROW + 2, PADDING : PADDING + length]
        with gmpy2.context(precision=width * length):
            return gmpy2.mpc(*(read_limbs(limbs, width) for limbs in parts))

    def extend(self, length: int, log_radius: float, job: Job, stage: str) -> None:
        """Go on to a length, unless the orbit escapes or its reach falls below a radius first."""
        while self.length < length and self.state.reach >= log_radius and not self.state.escaped:
            if self.length > MAX_ORBIT_LENGTH:  # The start is no iteration.
                raise QtbrotError(
                    f"this place needs a reference orbit of over {MAX_ORBIT_LENGTH:,} "
                    "iterations; lower the iteration limit"
                )
            most = min(length, MAX_ORBIT_LENGTH + 1)
            if self.length == self.reaches.size:
                self._make_room(min(max(2 * self.length, _FIRST_ROOM), MAX_ORBIT_LENGTH + 1))
            end = min(self.length + self._slice, most)
            arguments = self._rule, self._numbers, self.rounded, self.reaches[:end], self.state
            self.state = precise.extend_orbit(*arguments, float(log_radius), job.flag)
            job.check()
            depth = self.state.reach / min(log_radius, -1) if log_radius > -math.inf else 0
            job.report(stage, min(max(self.length / most, depth), 1))

    def _set(self, row: int, z: Any) -> None:
        rows, width, length, *_ = self._numbers
        for limbs, part in zip(rows[row:], (z.real, z.imag), strict=False):
            write_limbs(limbs[PADDING : PADDING + length], width, part)

    def _make_room(self, length: int) -> None:
        """Other threads may go on reading the old arrays."""
        iterates = _lengthened(self.rounded.Z, length)
        powers = _lengthened(self.rounded.F, length) if self._has_powers else iterates
        self.rounded = Orbit(iterates, powers)
        self.reaches = np.pad(self.reaches, (0, length - self.reaches.size))


def _limbs_for(bits: int) -> tuple[int, int]:
    """The bits in each limb of a number, and how many limbs it has."""
    width = fft.fft_limb_width(bits) if bits > _MOST_DIRECT_BITS else limb_width(bits)
    return width, bits // width + 1 + GUARD_LIMBS


def _new_numbers(bits: int) -> Numbers:
    by_fft, (width, length) = bits > _MOST_DIRECT_BITS, _limbs_for(bits)
    spectra = fft.new_spectra(length) if by_fft else (np.empty((0, 0)), np.empty(0, np.complex128))
    rows = np.zeros((precise.ROWS, PADDING + length + LANES))
    return Numbers(rows, width, length, *spectra)


def _new_iterates(length: int) -> Iterates:
    return Iterates(np.empty(length, np.complex128), np.zeros((length, 2), np.int32))


def _lengthened(iterates: Iterates, length: int) -> Iterates:
    longer, known = _new_iterates(length), len(iterates.values)
    longer.values[:known] = iterates.values
    shifted = np.flatnonzero(iterates.shifts)  # Pages that stay zero take no memory.
    longer.shifts.flat[shifted] = iterates.shifts.flat[shifted]
    return longer
