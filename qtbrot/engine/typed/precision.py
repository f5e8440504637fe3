"""How many bits a typed formula needs, which its text can make far more than the zoom suggests."""

import math
import threading
from decimal import Decimal
from typing import Any

from cachetools import LRUCache, cached
from gmpy2 import mpc, mpfr

from qtbrot.engine.job import Job
from qtbrot.engine.precise import to_mpc
from qtbrot.engine.typed.bases import Bases
from qtbrot.engine.typed.precise import Precise, State, log_modulus
from qtbrot.language.depth import steps_read_pixel
from qtbrot.language.program import Op
from qtbrot.scene.formula import Formula
from qtbrot.scene.view import Point

_LEAST_ORDER = 2.0  # It is assumed even if no critical point is found, since the search can miss.
_SEARCH_BITS = 96
_SEARCH_FROM = mpc(0.83, 0.47)  # Any point that no formula would treat specially.
_DOUBLE_BITS = 53
_PROBE_BITS = 256  # beyond those of the depth, and of the formula's constants
_MOST_PROBE_BITS = 4096  # for constants
_LEAST_PROBE_STEPS = 4
_HARMLESS_BITS = 8  # Any formula's rounding can be this much worse than a double's.


@cached(LRUCache(64), key=lambda formula, job: formula, lock=threading.Lock())
def offset_power(formula: Formula, job: Job) -> float:
    """The highest power to which a pixel's offset is raised, with nothing added to it.

    That happens at a critical point, unless the steps add the pixel's offset anew.
    """
    if steps_read_pixel(formula.program):
        return 1.0
    precise = Precise(formula, formula.program, _SEARCH_FROM, _SEARCH_BITS, job)
    with precise.context():
        return max([_LEAST_ORDER, *(base.flatness.order for base in Bases(precise, job).found)])


def bits_lost(formula: Formula, point: Point, depth: float, job: Job) -> int:
    """How many more bits than its `depth` it takes to tell a point from one 2^-depth away.

    `z^2 + c/1e20 - 1` loses 66. The start of the orbit is computed in doubles and precisely, and
    the error of the first is compared with how far the other point's orbit is.
    """
    bits = _PROBE_BITS + math.ceil(depth) + _bits_of_constants(formula)
    pixel = to_mpc(point, bits)
    here = _first_states(formula, pixel, bits, job)
    with Precise(formula, formula.program, pixel, bits).context():
        beside = _first_states(formula, pixel + mpc(0.8, 0.6) * mpfr(2) ** -depth, bits, job)
        rounded = _first_states(formula, pixel, _DOUBLE_BITS, job)
        losses = [
            _log_distance(rough, state) + _DOUBLE_BITS - (moved + depth)
            for state, other, rough in zip(here, beside, rounded, strict=False)
            if (moved := _log_distance(other, state)) > -math.inf
        ]
    # Later states can forget the pixel by falling into a cycle, which does no harm.
    return math.ceil(max(min(losses, default=0) - _HARMLESS_BITS, 0))


def _first_states(formula: Formula, pixel: Any, bits: int, job: Job) -> list[State]:
    precise = Precise(formula, formula.program, pixel, bits, job)
    with precise.context():
        return precise.run(precise.start, 0, max(2 * len(precise.steps), _LEAST_PROBE_STEPS), job)[
            0
        ]


def _log_distance(first: State, second: State) -> float:
    return max(log_modulus(a - b) for a, b in zip(first, second, strict=True))


def _bits_of_constants(formula: Formula) -> int:
    """As many as all of them together could scale a number by."""
    numbers: list[Any] = [node.label for node in formula.program.nodes if node.op is Op.NUMBER]
    numbers += (part for each in formula.parameters for part in (each.re, each.im))
    decades = sum(abs(Decimal(number).adjusted()) for number in numbers if number)
    return min(math.ceil(decades * math.log2(10)), _MOST_PROBE_BITS)
