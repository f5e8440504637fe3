"""Running a typed formula's sums, products and folds on fixed-point numbers of any length.

engine/typed/fixed_code.py turns a step into instructions on real numbers. Each names an operation,
the row of limbs that it writes, and the rows that it reads.

See "Perturbing a typed formula" in docs/theory.md.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from qtbrot.kernels.iteration.floatexp import two_to
from qtbrot.kernels.jit import helper, inline, kernel
from qtbrot.kernels.reference.limbs import PADDING, Numbers, carry, combine, multiply, rounded
from qtbrot.kernels.vector.memory import Bytes, cancelled

COMBINE = 0
"""first * first_factor + second * second_factor, for small whole factors."""
MULTIPLY = 1
CARRY = 2
ABSOLUTE = 3

INSTRUCTION = np.dtype(
    [(name, "i8") for name in ("operation", "result", "first", "second")]
    + [("first_factor", "f8"), ("second_factor", "f8")]
)

LARGEST = 1024.0
"""No value may be larger, since its whole part has to fit in one limb."""

LEAST = 2.0**-32
"""No variable may be smaller, since fixed point would keep fewer of its bits than it needs."""


class Bytecode(NamedTuple):
    """The instructions of turn t are those from starts[t] to starts[t + 1].

    A step reads the variables from the first rows, each real part before its imaginary part. It
    leaves their new values in the rows results[t].
    """

    instructions: NDArray[np.void]
    starts: NDArray[np.int64]
    results: NDArray[np.int64]


@kernel
def run_bytecode(
    code: Bytecode,
    numbers: Numbers,
    turn: int,
    limbs: NDArray[np.float64],
    values: NDArray[np.complex128],
    stop: Bytes,
) -> int:
    """From the state limbs[0], fill in the later states, and their `values` in doubles.

    `limbs` is indexed by [state, part, limb]. Returns how many steps were taken, which is fewer
    if the next would leave the range from LEAST to LARGEST.
    """
    turns, parts = code.results.shape
    for done in range(len(limbs) - 1):
        now = (turn + done) % turns
        for part in range(parts):
            for k in range(numbers.length):
                numbers.rows[part, PADDING + k] = limbs[done, part, k]
        if cancelled(stop) or not _run_turn(code, numbers, now):
            return done
        for variable in range(parts // 2):
            re = _as_double(numbers, code.results[now, 2 * variable])
            im = _as_double(numbers, code.results[now, 2 * variable + 1])
            if max(abs(re), abs(im)) < LEAST:
                return done
            values[done + 1, variable] = complex(re, im)
        for part in range(parts):
            for k in range(numbers.length):
                limbs[done + 1, part, k] = numbers.rows[code.results[now, part], PADDING + k]
    return len(limbs) - 1


@helper
def _run_turn(code: Bytecode, numbers: Numbers, turn: int) -> bool:
    """Says whether all its values were small enough."""
    for k in range(code.starts[turn], code.starts[turn + 1]):
        instruction: Any = code.instructions[k]
        result, first, second = instruction.result, instruction.first, instruction.second
        if instruction.operation == COMBINE:
            first_factor, second_factor = instruction.first_factor, instruction.second_factor
            combine(numbers, result, first, first_factor, second, second_factor)
        elif instruction.operation == MULTIPLY:
            multiply(numbers, result, first, second)
        elif instruction.operation == CARRY:
            carry(numbers, result, first)
            if abs(numbers.rows[result, PADDING]) > LARGEST:
                return False
        else:
            sign = -1.0 if rounded(numbers, first)[0] < 0 else 1.0
            combine(numbers, result, first, sign, first, 0.0)
    return True


@inline
def _as_double(numbers: Numbers, row: int) -> float:
    mantissa, exponent = rounded(numbers, row)
    return mantissa * two_to(exponent)
