"""Computing a typed formula's reference orbit by compiled code, in fixed point.

That is several times as fast as gmpy2, but it takes only sums, products and folds, and only values
of moderate size. gmpy2 takes any step that leaves that range, and the orbit then goes on here.
"""

from typing import Self

import numpy as np
from gmpy2 import mpc

from qtbrot.engine.fixed_point import read_limbs, write_limbs
from qtbrot.engine.job import Job
from qtbrot.engine.typed.fixed_code import Assembler, UnsupportedError
from qtbrot.engine.typed.precise import Precise, State
from qtbrot.engine.typed.rounding import Rounder
from qtbrot.engine.typed.states import States
from qtbrot.kernels.reference.bytecode import LARGEST, LEAST, run_bytecode
from qtbrot.kernels.reference.limbs import GUARD_LIMBS, PADDING, Numbers, limb_width
from qtbrot.kernels.vector.lanes import LANES
from qtbrot.scene.numbers import modulus

_MOST_BITS = 8000
"""Beyond this precision gmpy2's own products are as fast."""

_GUARD_BITS = 40
"""With these, even the least variable has all the bits that floating point would give it."""


class FixedPointOrbit:
    """Use it within the context of `precise`, and from one thread."""

    def __init__(self, precise: Precise) -> None:
        self._precise, bits = precise, precise.bits + _GUARD_BITS
        width = limb_width(bits) - 1  # Then a row can sum four times as many products.
        length = bits // width + 1 + GUARD_LIMBS
        assembler = Assembler(precise, length * 2.0**width)
        self._code, rows = assembler.code, np.zeros((assembler.rows, PADDING + length + LANES))
        for row, constant in assembler.constants.items():
            write_limbs(rows[row, PADDING : PADDING + length], width, constant)
        self._numbers = Numbers(rows, width, length, np.empty((0, 0)), np.empty(0, np.complex128))
        self._end_tests = [Rounder(precise, [step.until], []) for step in precise.program.steps]

    @classmethod
    def if_possible(cls, precise: Precise) -> Self | None:
        try:
            return cls(precise) if precise.bits <= _MOST_BITS else None
        except UnsupportedError:
            return None

    def run(self, state: State, turn: int, most: int, job: Job) -> tuple[States, bool]:
        """As Precise.run: a state and up to so many after it, and whether the orbit ended."""
        width, length = self._numbers.width, self._numbers.length
        limbs = np.empty((most + 1, 2 * len(state), length))
        values, known = np.empty((most + 1, len(state)), np.complex128), {0: state}
        values[0] = list(map(complex, state))

        def precise_at(k: int) -> State:
            if k not in known:
                parts = [read_limbs(part, width) for part in limbs[k]]
                known[k] = list(map(mpc, parts[::2], parts[1::2]))
            return known[k]

        done, has_ended = 0, False
        while done < most and not has_ended:
            if all(LEAST <= modulus(value) <= LARGEST for value in values[done].tolist()):
                parts = (part for z in known[done] for part in (z.real, z.imag))
                for row, part in zip(limbs[done], parts, strict=True):
                    write_limbs(row, width, part)
                tables = limbs[done:], values[done:]
                done += run_bytecode(self._code, self._numbers, turn + done, *tables, job.flag)
                job.check()
            if done < most:
                (_, *following), has_ended = self._precise.run(
                    precise_at(done), turn + done, 1, job
                )
                if following:
                    done += 1
                    known[done], values[done] = following[0], list(map(complex, following[0]))
        states = States(values[: done + 1], precise_at)
        if (last := self._first_end(states.before(done), turn, job)) is not None:
            return states.before(last + 2), True
        return states, has_ended

    def _first_end(self, states: States, turn: int, job: Job) -> int | None:
        """The first state whose step ends the orbit. The compiled code does not test for that."""
        turns, ends = len(self._end_tests), np.zeros(states.length, bool)
        for first in range(min(turns, states.length)):
            test = self._end_tests[(turn + first) % turns]
            ends[first::turns] = test(states.every(turns, first), job)[:, 0, 0] != 0
        return int(ends.argmax()) if ends.any() else None
