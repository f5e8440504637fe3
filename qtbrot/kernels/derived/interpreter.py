"""Running a formula's derived steps in wide numbers, for offsets beyond the range of doubles.

Few steps need that, so they are interpreted from bytecode rather than compiled. assembling.py
writes it. An instruction is a row of whole numbers: a WideOp, the register that it writes, and up
to three operands. A register is a wide number. A truth value is 1 or 0, or a half after a
comparison with NaN. See "Three kinds of step" in docs/theory.md.
"""

import cmath
import math
from enum import IntEnum, auto

from qtbrot.kernels.derived import layout, wide
from qtbrot.kernels.derived.context import DerivedCode, stored_column
from qtbrot.kernels.jit import helper, inline
from qtbrot.kernels.vector.arithmetic import (
    broadcast,
    floor,
    join,
    larger,
    norm,
    size,
    smaller,
    sqrt,
    where,
)
from qtbrot.kernels.vector.lanes import LANES, Real
from qtbrot.kernels.vector.memory import Doubles, load, load_pair, store

INSTRUCTION_LENGTH = 5


class WideOp(IntEnum):
    """The order matters, since `run_routine` tells the groups apart by comparing."""

    READ_SLOT = auto()
    WRITE_SLOT = auto()
    """It names the slot where others name their register."""
    READ_STORED = auto()
    READ_CONSTANT = auto()
    ADD = auto()
    SUBTRACT = auto()
    WHERE = auto()

    # Arithmetic.
    MULTIPLY = auto()
    DIVIDE = auto()
    CONJ = auto()
    RE = auto()
    IM = auto()
    ABS = auto()
    FLOOR = auto()

    # These give truth values.
    IS_NEGATIVE = auto()
    IS_NOT_POSITIVE = auto()
    IS_ZERO = auto()
    NOT = auto()
    AND = auto()
    OR = auto()

    # These are computed one lane at a time.
    SQRT = auto()
    EXP = auto()
    LOG = auto()
    ARG = auto()
    COS = auto()

    # So are these, which leave a tiny number as it is.
    SIN = auto()
    TAN = auto()


_LEAST_EXPONENT = -900.0
"""A number with a lower exponent is too small to be scaled into a double."""

_GREATEST_EXPONENT = 1020.0
"""A larger argument is cut down to this, so that exp and tan keep their limits."""

_LARGEST_LOGARITHM = 1e12
"""exp of anything larger counts as an overflow, even in wide numbers."""

_TAN_LEVELS_OFF = 350.0
"""Beyond this imaginary part tan is i or -i to the last bit, and sinh squared would overflow."""


@helper
def run_routine(
    code: DerivedCode,
    routine: int,
    references: Doubles,
    row: int,
    batch: Doubles,
    registers: Doubles,
) -> None:
    """It reads and writes the batch's slots, and reads what one row of the references stores."""
    for k in range(code.routines[routine, 0], code.routines[routine, 1]):
        op, target, operand = code.bytecode[k, 0], code.bytecode[k, 1], code.bytecode[k, 2]
        result, a = wide.nth(0, target), wide.nth(0, operand)
        b, c = wide.nth(0, code.bytecode[k, 3]), wide.nth(0, code.bytecode[k, 4])
        if op == WideOp.READ_SLOT:
            wide.copy_normal(registers, result, batch, wide.nth(layout.SLOTS, operand))
        elif op == WideOp.WRITE_SLOT:
            mantissa, exponent = load_pair(registers, a, 0), wide.exponent_at(registers, a)
            wide.put(batch, wide.nth(layout.SLOTS, target), mantissa, exponent)
        elif op == WideOp.READ_STORED:
            wide.put_in_every_lane(registers, result, references, row, stored_column(code, operand))
        elif op == WideOp.READ_CONSTANT:
            wide.put_in_every_lane(registers, result, code.constants, 0, wide.nth(0, operand))
        elif op <= WideOp.SUBTRACT:
            wide.add(registers, result, a, b, 1.0 if op == WideOp.ADD else -1.0)
        elif op == WideOp.WHERE:
            _choose(registers, result, a, b, c)
        elif op <= WideOp.FLOOR:
            _arithmetic(op, registers, result, a, b)
        elif op <= WideOp.OR:
            truth = _truth_value(op, registers, a, b)
            wide.put(registers, result, join(truth, 0.0), broadcast(0.0))
        else:
            for lane in range(LANES):
                _elementary_function(op, registers, result, a, lane)
            wide.copy_normal(registers, result, registers, result)


@inline
def _choose(registers: Doubles, result: int, condition: int, if_so: int, if_not: int) -> None:
    holds = load(registers, condition, 0) > 0.75  # A half does not hold.
    for part in range(wide.PARTS):
        chosen = where(holds, load(registers, if_so + part, 0), load(registers, if_not + part, 0))
        store(registers, result + part, 0, chosen)


@helper
def _arithmetic(op: int, registers: Doubles, result: int, a: int, b: int) -> None:
    z, e = load_pair(registers, a, 0), wide.exponent_at(registers, a)
    w, w_e = load_pair(registers, b, 0), wide.exponent_at(registers, b)
    if op == WideOp.MULTIPLY:
        z, e = z * w, e + w_e
    elif op == WideOp.DIVIDE:
        z, e = z * join(w.real, -w.imag) * (broadcast(1.0) / norm(w)), e - w_e
    elif op == WideOp.CONJ:
        z = join(z.real, -z.imag)
    elif op == WideOp.RE:
        z = join(z.real, 0.0)
    elif op == WideOp.IM:
        z = join(z.imag, 0.0)
    elif op == WideOp.ABS:
        z = join(sqrt(norm(z)), 0.0)
    else:  # FLOOR. A number too large to scale is whole, and keeps the rest of its exponent.
        within = smaller(larger(e, _LEAST_EXPONENT), -_LEAST_EXPONENT)
        z, e = z * wide.two_to(within), larger(e - within, 0.0)
        z = join(floor(z.real), floor(z.imag))
    wide.put_normal(registers, result, z, e)


@helper
def _truth_value(op: int, registers: Doubles, a: int, b: int) -> Real:
    """Only signs matter here, so exponents are ignored."""
    x, y = load(registers, a, 0), load(registers, b, 0)
    if op == WideOp.IS_NEGATIVE:
        return where(x < 0.0, 1.0, where(x >= 0.0, 0.0, 0.5))
    if op == WideOp.IS_NOT_POSITIVE:
        return where(x <= 0.0, 1.0, where(x > 0.0, 0.0, 0.5))
    if op == WideOp.IS_ZERO:
        return where(size(load_pair(registers, a, 0)) <= 0.0, 1.0, 0.0)
    if op == WideOp.NOT:
        return broadcast(1.0) - x
    return smaller(x, y) if op == WideOp.AND else larger(x, y)


@helper
def _elementary_function(op: int, registers: Doubles, result: int, a: int, lane: int) -> None:
    """Of z 2^e in one lane. The result is not yet normal."""
    # Adding 0 leaves no negative zero, which would be on the other side of a cut.
    z = complex(registers[a, lane], registers[a + wide.IMAGINARY, lane] + 0.0)
    e = registers[a + wide.EXPONENT, lane]
    is_like_its_argument = e <= _LEAST_EXPONENT and op >= WideOp.SIN
    if op == WideOp.SQRT:
        z, e = cmath.sqrt(z * 2.0 ** (e % 2)), e // 2
    elif op == WideOp.LOG:
        z, e = complex(math.log(abs(z)) + e * math.log(2), math.atan2(z.imag, z.real)), 0.0
    elif op == WideOp.ARG:
        z, e = complex(math.atan2(z.imag, z.real + 0.0), 0.0), 0.0
    elif not is_like_its_argument:
        scale = 2.0 ** min(e, _GREATEST_EXPONENT)
        x, y = z.real * scale, z.imag * scale
        z, e = _exp(x, y) if op == WideOp.EXP else (_trigonometric(op, x, y), 0.0)
    registers[result, lane], registers[result + wide.IMAGINARY, lane] = z.real, z.imag
    registers[result + wide.EXPONENT, lane] = e


@inline
def _exp(x: float, y: float) -> tuple[complex, float]:
    """exp(x + iy) as a mantissa and an exponent of two."""
    x = max(x, -_LARGEST_LOGARITHM) if x < _LARGEST_LOGARITHM else math.nan
    exponent = x // math.log(2)
    return complex(math.cos(y), math.sin(y)) * math.exp(x - exponent * math.log(2)), exponent


@inline
def _trigonometric(op: int, x: float, y: float) -> complex:
    """sin, cos or tan of x + iy."""
    if op == WideOp.SIN:
        return complex(math.sin(x) * math.cosh(y), math.cos(x) * math.sinh(y))
    if op == WideOp.COS:
        return complex(math.cos(x) * math.cosh(y), -math.sin(x) * math.sinh(y))
    y = math.copysign(_TAN_LEVELS_OFF, y) if abs(y) > _TAN_LEVELS_OFF else y
    numerator = complex(math.sin(x) * math.cos(x), math.sinh(y) * math.cosh(y))
    return numerator * (1 / (math.cos(x) ** 2 + math.sinh(y) ** 2))
