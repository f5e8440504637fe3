"""Running derived steps in wide numbers. They are rare, so they are interpreted, not compiled.

An instruction is a code, the register that it writes, and three operands. A truth value is 1 or 0,
or a half after a comparison with NaN.
"""

import cmath
import math

from qtbrot.kernels.derived import wide
from qtbrot.kernels.derived.layout import GAPS, SLOTS, Code
from qtbrot.kernels.jit import helper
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

READ, WRITE, STORED, CONSTANT, ADD, SUBTRACT, WHERE = range(7)
MULTIPLY, DIVIDE, CONJ, RE, IM, ABS, FLOOR = range(7, 14)
NEGATIVE, NOT_POSITIVE, ZERO, NOT, AND, OR = range(14, 20)
SQRT, EXP, LOG, ARG, SIN, COS, TAN = range(20, 27)

_LEAST_EXPONENT = -900.0
_GREATEST_EXPONENT = (
    1020.0  # An argument is cut down to this, so that exp and tan keep their limits.
)
_LARGEST_LOGARITHM = 1e12
_TAN_LEVELS_OFF = 350.0  # as in typed/operations.py


@helper
def run_tape(
    code: Code, span: int, rows: Doubles, row: int, batch: Doubles, registers: Doubles
) -> None:
    """One routine, on a batch's slots and with what a row of the references stores."""
    for k in range(code.spans[span, 0], code.spans[span, 1]):
        op, result = code.tape[k, 0], 3 * code.tape[k, 1]
        a, b, c = 3 * code.tape[k, 2], 3 * code.tape[k, 3], 3 * code.tape[k, 4]
        if op == READ:
            wide.copy_normal(registers, result, batch, SLOTS + a)
        elif op == WRITE:
            wide.put(batch, SLOTS + result, load_pair(registers, a, 0), load(registers, a + 2, 0))
        elif op == STORED:
            wide.spread(registers, result, rows, row, GAPS + 3 * code.variables + a)
        elif op == CONSTANT:
            wide.spread(registers, result, code.constants, 0, a)
        elif op <= SUBTRACT:
            wide.add(registers, result, a, b, 1.0 if op == ADD else -1.0)
        elif op == WHERE:
            holds = _truth(registers, a) > 0.75
            for part in range(3):
                parts = load(registers, b + part, 0), load(registers, c + part, 0)
                store(registers, result + part, 0, where(holds, parts[0], parts[1]))
        elif op <= FLOOR:
            _arithmetic(op, registers, result, a, b)
        elif op <= OR:
            wide.put(registers, result, join(_logic(op, registers, a, b), 0.0), broadcast(0.0))
        else:
            for lane in range(LANES):
                _elementary(op, registers, result, a, lane)
            wide.copy_normal(registers, result, registers, result)


@helper
def _truth(registers: Doubles, row: int) -> Real:
    return load(registers, row, 0)


@helper
def _arithmetic(op: int, registers: Doubles, result: int, a: int, b: int) -> None:
    z, e = load_pair(registers, a, 0), wide.exponent_at(registers, a)
    w, w_e = load_pair(registers, b, 0), wide.exponent_at(registers, b)
    if op == MULTIPLY:
        z, e = z * w, e + w_e
    elif op == DIVIDE:
        z, e = z * join(w.real, -w.imag) * (broadcast(1.0) / norm(w)), e - w_e
    elif op == CONJ:
        z = join(z.real, -z.imag)
    elif op == FLOOR:
        within = smaller(larger(e, _LEAST_EXPONENT), -_LEAST_EXPONENT)  # Any larger is whole.
        z, e = z * wide.two_to(within), larger(e - within, 0.0)
        z = join(floor(z.real), floor(z.imag))
    else:
        z = join(z.real if op == RE else z.imag if op == IM else sqrt(norm(z)), 0.0)
    wide.put_normal(registers, result, z, e)


@helper
def _logic(op: int, registers: Doubles, a: int, b: int) -> Real:
    x, y = _truth(registers, a), _truth(registers, b)
    if op == NEGATIVE:
        return where(x < 0.0, 1.0, where(x >= 0.0, 0.0, 0.5))
    if op == NOT_POSITIVE:
        return where(x <= 0.0, 1.0, where(x > 0.0, 0.0, 0.5))
    if op == ZERO:
        return where(size(load_pair(registers, a, 0)) <= 0.0, 1.0, 0.0)
    return broadcast(1.0) - x if op == NOT else smaller(x, y) if op == AND else larger(x, y)


@helper
def _elementary(op: int, registers: Doubles, result: int, a: int, lane: int) -> None:
    # Adding 0 leaves no negative zero, which would be on the other side of a cut.
    z, e = complex(registers[a, lane], registers[a + 1, lane] + 0.0), registers[a + 2, lane]
    if op == SQRT:
        z, e = cmath.sqrt(z * 2.0 ** (e % 2)), e // 2
    elif op == LOG:
        z, e = complex(math.log(abs(z)) + e * math.log(2), math.atan2(z.imag, z.real)), 0.0
    elif op == ARG:
        z, e = complex(math.atan2(z.imag, z.real + 0.0), 0.0), 0.0
    elif op in (EXP, COS) or e > _LEAST_EXPONENT:  # sin and tan leave a tiny number as it is.
        scale = 2.0 ** min(e, _GREATEST_EXPONENT)
        x, y, e = z.real * scale, z.imag * scale, 0.0
        if op == EXP:
            x = max(x, -_LARGEST_LOGARITHM) if x < _LARGEST_LOGARITHM else math.nan
            e = x // math.log(2)
            z = complex(math.cos(y), math.sin(y)) * math.exp(x - e * math.log(2))
        elif op == TAN:
            y = math.copysign(_TAN_LEVELS_OFF, y) if abs(y) > _TAN_LEVELS_OFF else y
            above = complex(math.sin(x) * math.cos(x), math.sinh(y) * math.cosh(y))
            z = above * (1 / (math.cos(x) ** 2 + math.sinh(y) ** 2))
        elif op == SIN:
            z = complex(math.sin(x) * math.cosh(y), math.cos(x) * math.sinh(y))
        else:
            z = complex(math.cos(x) * math.cosh(y), -math.sin(x) * math.sinh(y))
    registers[result, lane], registers[result + 1, lane] = z.real, z.imag
    registers[result + 2, lane] = e
