"""Finding the simple map that a typed formula's minibrot repeats.

Inside a minibrot, a base's orbit ends beside a base again. To a sample at a small offset u from the
first base, that whole orbit does

    u -> gap + gain u^order + shift (the pixel's offset),

and in a suitable unit for u this *return map* is v -> v^order + K. Usually it leads back to its own
base. A symmetric formula such as c sin z can go round several. kernels/derived/renormalised.py
iterates the maps. See "Minibrots of a typed formula" in docs/theory.md.
"""

import math
from typing import Any, NamedTuple

import gmpy2
import numpy as np
from gmpy2 import mpc
from numpy.typing import NDArray

from qtbrot.engine.typed.bases import Base
from qtbrot.engine.typed.bla import Skip
from qtbrot.engine.typed.linear import Matrices
from qtbrot.engine.typed.precise import Precise, log_modulus
from qtbrot.engine.typed.rounding import Wide
from qtbrot.kernels.derived.layout import RETURN_MAP_RECORD

_SPARE_BITS = 128
"""For the differences that one step makes beside a base."""

_LOG_PROBE = -64
"""log2 of the nudge by which a step's leading term, or its slope by the pixel, is measured."""

_LOG_ENTRY_RADIUS = 2
"""log2 |v| within which a sample is iterated by the maps. Every bounded orbit stays within half."""

_LOG_LARGEST_POWER = 400
"""log2 |v^order|. The square of that still fits a double."""

_LOG_LARGEST_CONSTANT = 24
"""log2 |K| at the furthest sample. If it is more, the minibrot is far smaller than a pixel."""


class ReturningOrbit(NamedTuple):
    """The orbit of a base that ends `gap` from the base numbered `target`, after `length` steps."""

    base: Base
    target: int
    length: int
    gap: Wide
    first_shift: Matrices
    """The first step's derivative by the pixel."""
    log_smooth_radius: float
    """log2 of the offset within which the first step meets no cut, pole or comparison."""
    later_steps: Skip
    """All the steps after the first."""


def no_return_maps() -> NDArray[np.void]:
    return np.zeros(0, RETURN_MAP_RECORD)


def return_maps_of(
    returns: dict[int, ReturningOrbit],
    bases: int,
    precise: Precise,
    log_unit: float,
    log_tolerance: float,
) -> NDArray[np.void]:
    """A record for each base, or none at all if no minibrot can be renormalised.

    `returns` is by the base's number. No pixel's offset is over 2^log_unit.
    """
    table = np.zeros(bases, RETURN_MAP_RECORD)
    table["log_entry"] = -np.inf
    fine = precise.at(precise.pixel, precise.bits + _SPARE_BITS)
    with fine.context():
        for cycle in _cycles({number: each.target for number, each in returns.items()}):
            maps = [_PreciseReturnMap(returns[number], fine, log_unit) for number in cycle]
            units = _units(maps)
            rows = [
                each.record(unit, next_unit, log_tolerance)
                for each, unit, next_unit in zip(maps, units, [*units[1:], units[0]], strict=True)
            ]
            if all(row is not None for row in rows):
                table[cycle] = rows
    return table if np.isfinite(table["log_entry"]).any() else no_return_maps()


def _cycles(targets: dict[int, int]) -> list[list[int]]:
    """`targets` says to which base each base leads. Returns each cycle once, from its lowest."""
    cycles = []
    for first in targets:
        path = [first]
        while targets[path[-1]] in targets and targets[path[-1]] not in path:
            path.append(targets[path[-1]])
        if targets[path[-1]] == first == min(path):
            cycles.append(path)
    return cycles


def _units(maps: list["_PreciseReturnMap"]) -> list[Any]:
    """For each map of a cycle, the unit of u in which its gain is 1.

    The whole cycle takes u to whole_gain u^whole_order, so the first unit is a fixed point of that.
    Each map takes its own unit to the next.
    """
    whole_gain, whole_order = mpc(1), 1
    for each in maps:
        whole_gain, whole_order = each.gain * whole_gain**each.order, whole_order * each.order
    units = [gmpy2.exp(-gmpy2.log(whole_gain) / (whole_order - 1))]
    for each in maps[:-1]:
        units.append(each.gain * units[-1] ** each.order)
    return units


class _PreciseReturnMap:
    """The return map of one orbit, in full precision. Use it within the context of `precise`."""

    def __init__(self, orbit: ReturningOrbit, precise: Precise, log_unit: float) -> None:
        self._orbit, self._precise = orbit, precise
        self._furthest = gmpy2.exp2(log_unit)
        self.order = int(orbit.base.leading_term.order)
        self._image = self._first_step(precise, 0)
        self._first_gain = self._leading_term()
        self._first_shift = _as_complex(orbit.first_shift)
        later_gain, later_shift = map(_as_complex, orbit.later_steps.maps)
        self.gain = later_gain * self._first_gain
        self._shift = later_gain * self._first_shift + later_shift

    def record(self, unit: Any, next_unit: Any, log_tolerance: float) -> NDArray[np.void] | None:
        """Its record, unless it is too inexact for the samples that lie in the minibrot."""
        re, im, exponent = self._orbit.gap
        constant = mpc(re, im) * gmpy2.exp2(exponent) / next_unit
        per_place = self._shift * self._furthest / next_unit
        if not max(log_modulus(constant), log_modulus(per_place)) < _LOG_LARGEST_CONSTANT:
            return None
        log_radius = self._log_valid_radius(unit, log_tolerance)
        if log_radius < _LOG_ENTRY_RADIUS:
            return None
        unit_exponent = math.floor(log_modulus(unit))
        row = np.zeros((), RETURN_MAP_RECORD)
        row["next_base"], row["length"] = self._orbit.target, self._orbit.length
        row["order"] = self.order
        row["unit"], row["unit_exponent"] = complex(unit / gmpy2.exp2(unit_exponent)), unit_exponent
        row["constant"], row["per_place"] = complex(constant), complex(per_place)
        row["log_entry"] = log_modulus(unit) + _LOG_ENTRY_RADIUS - 1  # Sizes are rough.
        row["most_norm"] = 4.0**log_radius
        return row

    def _log_valid_radius(self, unit: Any, log_tolerance: float) -> float:
        """log2 |v| up to which the map is within the tolerance, or -inf."""
        orbit, log_unit = self._orbit, log_modulus(unit)
        # Half of the later steps' radius is for the pixel's offset, and half for u^order.
        log_half = orbit.later_steps.log_radius - 1
        if not log_modulus(self._first_shift * self._furthest) < log_half:
            return -math.inf
        log_radius = min(
            (log_half - log_modulus(self._first_gain)) / self.order - log_unit,
            orbit.log_smooth_radius - log_unit,
            _LOG_LARGEST_POWER / self.order,
        )
        moved = self._precise.at(self._precise.pixel + self._furthest, self._precise.bits)
        # Terms that mix u with the pixel weigh most for small v, and higher powers for large v.
        if not self._first_step_holds(moved, unit, log_tolerance):
            return -math.inf
        while log_radius >= _LOG_ENTRY_RADIUS:
            if self._first_step_holds(moved, unit * gmpy2.exp2(log_radius), log_tolerance):
                return log_radius
            log_radius = math.floor(0.75 * log_radius)
        return -math.inf

    def _first_step_holds(self, moved: Precise, u: Any, log_tolerance: float) -> bool:
        """Whether the step from the base is as the map has it, for the furthest pixel.

        Two directions are tried, since errors can cancel in one.
        """
        for offset in u, u * gmpy2.exp(mpc(0, 1)):
            power = self._first_gain * offset**self.order
            expected = self._image + power + self._pixel_term(moved)
            error = self._first_step(moved, offset) - expected
            if not log_modulus(error) < log_modulus(power) + log_tolerance:
                return False
        return True

    def _pixel_term(self, moved: Precise) -> Any:
        """What the furthest pixel adds in the first step if that is linear, to all the bits."""
        share = gmpy2.exp2(_LOG_PROBE)
        near = self._precise.at(self._precise.pixel + self._furthest * share, moved.bits)
        return (self._first_step(near, 0) - self._image) / share

    def _leading_term(self) -> Any:
        """The coefficient of u^order in the first step."""
        probe = gmpy2.exp2(_LOG_PROBE)
        bits = max(self._precise.bits, _SPARE_BITS - self.order * _LOG_PROBE)
        finer = self._precise.at(self._precise.pixel, bits)
        with finer.context():
            change = self._first_step(finer, probe) - self._first_step(finer, 0)
            return change / probe**self.order

    def _first_step(self, precise: Precise, offset: Any) -> Any:
        """z after the step from the base plus an offset."""
        base = self._orbit.base
        return precise.steps[base.turn]([base.state[0] + offset])[0]


def _as_complex(matrix: Matrices) -> Any:
    """One derivative of an analytic formula with one variable."""
    re, im = matrix.mantissas[0, :, 0]
    return mpc(re, im) * gmpy2.exp2(matrix.e[0]) if re or im else mpc(0)
