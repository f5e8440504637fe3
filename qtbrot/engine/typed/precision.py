"""How many bits a typed formula needs, which its text can make far more than the zoom suggests.

A formula can scale the pixel down before it adds it, and a critical point raises a Julia set's
offsets to a power. Both are measured here by trying the formula. See "Precision" in docs/theory.md.
"""

import math
import threading
from decimal import Decimal
from typing import Any

from cachetools import LRUCache, cached
from gmpy2 import mpc, mpfr

from qtbrot.engine.job import Job
from qtbrot.engine.precise import to_mpc
from qtbrot.engine.typed.bases import Bases
from qtbrot.engine.typed.plans import ReferencePlan
from qtbrot.engine.typed.precise import Precise, State, log_modulus
from qtbrot.language.depth import steps_read_pixel
from qtbrot.language.perturbation.derived import Derived
from qtbrot.language.program import Op
from qtbrot.scene.formula import Formula
from qtbrot.scene.view import Point

_SPARE_BITS = 96
"""A reference has so many more bits than it takes to tell one view from the next."""

_LEAST_ORDER = 2.0
"""It is assumed even if no critical point is found, since the search can miss one."""

_SEARCH_BITS = 96
"""The precision at which critical points are looked for only to learn their orders."""

_SEARCH_FROM = mpc(0.83, 0.47)
"""The pixel for that search. Any point that no formula would treat specially will do."""

_DOUBLE_BITS = 53

_PROBE_BITS = 256
"""The precision that stands for the truth has so many bits beyond the depth and the constants."""

_MOST_BITS_FOR_CONSTANTS = 4096

_LEAST_PROBE_STEPS = 4

_HARMLESS_BITS = 8
"""Any formula's rounding can be this much worse than a double's."""


def precise_for(plan: ReferencePlan, derived: Derived, job: Job) -> Precise:
    """The derived program at a plan's point, with enough bits for its references."""
    depth = max(-plan.log_finest_height, 0)
    depth += bits_lost(plan.formula, plan.point, depth, job)

    def for_offsets_to_the(power: float) -> Precise:
        bits = _SPARE_BITS + math.ceil(power * depth)
        return Precise(plan.formula, derived.program, to_mpc(plan.point, bits), bits, job)

    if derived.steps_read_pixel:
        return for_offsets_to_the(1)
    # With nothing added to them, offsets are raised to a power when they pass a base.
    with (rough := for_offsets_to_the(0)).context():
        orders = [base.leading_term.order for base in Bases(rough, job).found]
    return for_offsets_to_the(max([offset_power(plan.formula, job), *orders]))


@cached(LRUCache(64), key=lambda formula, job: formula, lock=threading.Lock())
def offset_power(formula: Formula, job: Job) -> float:
    """The highest power to which a pixel's offset is raised, with nothing added to it.

    That happens at a critical point, unless the steps add the pixel's offset anew.
    """
    if steps_read_pixel(formula.program):
        return 1.0
    precise = Precise(formula, formula.program, _SEARCH_FROM, _SEARCH_BITS, job)
    with precise.context():
        return max([_LEAST_ORDER, *(base.leading_term.order for base in Bases(precise, job).found)])


def bits_lost(formula: Formula, point: Point, depth: float, job: Job) -> int:
    """How many more bits than its `depth` it takes to tell a point from one 2^-depth away.

    `z^2 + c/1e20 - 1` loses 66. The start of the orbit is computed with a double's bits beyond the
    depth, and its error is compared with how far the other point's orbit is. A term that is rounded
    away altogether shows no more error than its own size, so that is repeated with the bits added.
    """
    true_bits = _PROBE_BITS + math.ceil(depth) + _bits_of_constants(formula)
    pixel = to_mpc(point, true_bits)
    here = _first_states(formula, pixel, true_bits, job)
    with Precise(formula, formula.program, pixel, true_bits).context():
        beside = _first_states(formula, pixel + mpc(0.8, 0.6) * mpfr(2) ** -depth, true_bits, job)
        log_moves = list(map(_log_distance, beside, here))
        lost = 0
        while (bits := _DOUBLE_BITS + math.ceil(depth) + lost) < true_bits:
            log_errors = map(_log_distance, _first_states(formula, pixel, bits, job), here)
            shortfalls = [
                log_error - log_move + _DOUBLE_BITS - _HARMLESS_BITS
                for log_error, log_move in zip(log_errors, log_moves, strict=False)
                if log_move > -math.inf
            ]
            # Later states can forget the pixel by falling into a cycle, which does no harm.
            if (shortfall := min(shortfalls, default=0)) <= 0:
                break
            lost += math.ceil(shortfall)
    return lost


def _first_states(formula: Formula, pixel: Any, bits: int, job: Job) -> list[State]:
    precise = Precise(formula, formula.program, pixel, bits, job)
    steps = max(2 * len(precise.steps), _LEAST_PROBE_STEPS)
    with precise.context():
        states, _ = precise.run(precise.start, 0, steps, job)
    return states


def _log_distance(first: State, second: State) -> float:
    return max(log_modulus(a - b) for a, b in zip(first, second, strict=True))


def _bits_of_constants(formula: Formula) -> int:
    """As many as all of them together could scale a number by."""
    numbers: list[Any] = [node.label for node in formula.program.nodes if node.op is Op.NUMBER]
    numbers += (part for each in formula.parameters for part in (each.re, each.im))
    decades = sum(abs(Decimal(number).adjusted()) for number in numbers if number)
    return min(math.ceil(decades * math.log2(10)), _MOST_BITS_FOR_CONSTANTS)
