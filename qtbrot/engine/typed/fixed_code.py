"""Turning a typed formula's steps into bytecode for kernels/reference/bytecode.py.

Complex operations become real ones, and a part that is always 0 costs nothing. Sums and products
leave limbs too large for further products, so each number's limbs are bounded here, and a carry is
put in only where the next operation would otherwise be inexact.
"""

from typing import Any, NamedTuple

import numpy as np

from qtbrot.engine.typed.precise import Precise
from qtbrot.kernels.reference import bytecode
from qtbrot.kernels.reference.bytecode import INSTRUCTION, LARGEST, Bytecode
from qtbrot.language.program import Op

_LARGEST_FACTOR = 2
"""The size of the limbs that may be multiplied, where a carried number's is 1."""

_MOST_PRODUCTS = 12
"""How many products of carried numbers a row may sum. The limbs' width is chosen to allow it."""


class UnsupportedError(Exception):
    """A step has more than sums, products and folds, or too large a constant."""


class _FixedNumber(NamedTuple):
    """A row whose limbs are up to `size` times those of a carried number.

    A constant that is a whole number has that as `whole`, and multiplies without a product.
    """

    row: int
    size: float = 1
    whole: int | None = None


_Value = tuple[_FixedNumber | None, _FixedNumber | None]
"""The real and the imaginary part. None stands for 0."""


class Assembler:
    """Use it within the context of `precise`. It raises UnsupportedError.

    A product of carried numbers has limbs of `product_size`.
    """

    def __init__(self, precise: Precise, product_size: float) -> None:
        self._precise, self._product_size = precise, product_size
        self._program, self._varying = precise.program, precise.program.varying()
        self._zero_row = 2 * len(self._program.variables)
        self.rows = self._zero_row + 1
        """How many the code uses."""
        self.constants: dict[int, Any] = {}
        """What some of them must hold."""
        self._instructions: list[tuple[float, ...]] = []
        self._carried: dict[_FixedNumber, _FixedNumber] = {}
        starts, results = [0], []
        for step in self._program.steps:
            results.append(self._turn(step.values))
            starts.append(len(self._instructions))
        self.code = Bytecode(
            np.array(self._instructions, INSTRUCTION),
            np.array(starts, np.int64),
            np.array(results, np.int64),
        )

    def _turn(self, roots: tuple[int, ...]) -> list[int]:
        """Emit one step, and return the rows of its results."""
        self._carried.clear()
        known: dict[int, _Value] = {}

        def value_of(index: int) -> _Value:
            if index not in known:
                known[index] = self._constant(self._precise.fixed(index))
            return known[index]

        for index in self._program.needed(roots):
            if index not in self._varying:
                continue
            op, arguments, label = self._program.nodes[index]
            if op is Op.VARIABLE:
                row = 2 * self._program.variables.index(str(label))
                known[index] = _FixedNumber(row), _FixedNumber(row + 1)
            elif op is Op.DIVIDE and arguments[1] not in self._varying:
                reciprocal = self._constant(1 / self._precise.fixed(arguments[1]))
                known[index] = self._times(value_of(arguments[0]), reciprocal)
            else:
                known[index] = self._apply(op, *map(value_of, arguments))
        parts = (part for root in roots for part in value_of(root))
        return [self._carry(part).row if part else self._zero_row for part in parts]

    def _apply(self, op: Op, *given: _Value) -> _Value:
        if not given:
            raise UnsupportedError
        (x, y), (u, v) = given[0], given[-1]
        match op:
            case Op.ADD:
                return self._sum(x, 1, u, 1), self._sum(y, 1, v, 1)
            case Op.SUBTRACT:
                return self._sum(x, 1, u, -1), self._sum(y, 1, v, -1)
            case Op.NEGATE:
                return self._scaled(x, -1), self._scaled(y, -1)
            case Op.CONJ:
                return x, self._scaled(y, -1)
            case Op.RE:
                return x, None
            case Op.IM:
                return y, None
            case Op.PAIR:
                return x, u
            case Op.MULTIPLY:
                return self._times((x, y), (u, v))
            case Op.SQUARE:  # As (x + y)(x - y) + 2xy i, which takes two products.
                re = self._product(self._sum(x, 1, y, 1), self._sum(x, 1, y, -1))
                return re, self._scaled(self._product(x, y), 2)
            case Op.NORM:
                return self._sum(self._product(x, x), 1, self._product(y, y), 1), None
            case Op.ABS if y is None:
                return x and _FixedNumber(self._emit(bytecode.ABSOLUTE, x), x.size), None
        raise UnsupportedError

    def _times(self, first: _Value, second: _Value) -> _Value:
        (x, y), (u, v) = first, second
        re = self._sum(self._product(x, u), 1, self._product(y, v), -1)
        return re, self._sum(self._product(x, v), 1, self._product(y, u), 1)

    def _product(self, a: _FixedNumber | None, b: _FixedNumber | None) -> _FixedNumber | None:
        if a is None or b is None:
            return None
        for factor, other in (a, b), (b, a):
            if factor.whole is not None:
                return self._scaled(other, factor.whole)
        a, b = (self._carry(each) if each.size > _LARGEST_FACTOR else each for each in (a, b))
        return _FixedNumber(
            self._emit(bytecode.MULTIPLY, a, b), a.size * b.size * self._product_size
        )

    def _scaled(self, a: _FixedNumber | None, factor: int) -> _FixedNumber | None:
        return self._sum(a, factor, None, 0)

    def _sum(
        self, a: _FixedNumber | None, times_a: int, b: _FixedNumber | None, times_b: int
    ) -> _FixedNumber | None:
        if a is None:
            return b and self._sum(b, times_b, None, 0)
        if b is None:
            if times_a == 1:
                return a
            b, times_b = a, 0
        if abs(times_a) * a.size + abs(times_b) * b.size > _MOST_PRODUCTS * self._product_size:
            a, b = self._carry(a), self._carry(b)
        size = abs(times_a) * a.size + abs(times_b) * b.size
        return _FixedNumber(self._emit(bytecode.COMBINE, a, b, times_a, times_b), size)

    def _carry(self, a: _FixedNumber) -> _FixedNumber:
        if a.size > 1 and a not in self._carried:
            self._carried[a] = _FixedNumber(self._emit(bytecode.CARRY, a))
        return self._carried.get(a, a)

    def _constant(self, z: Any) -> _Value:
        if isinstance(z, bool) or not abs(z) <= LARGEST:
            raise UnsupportedError
        return self._real_constant(z.real), self._real_constant(z.imag)

    def _real_constant(self, x: Any) -> _FixedNumber | None:
        if not x:
            return None
        self.constants[row := self._new_row()] = x
        return _FixedNumber(row, whole=int(x) if x == int(x) else None)

    def _emit(
        self,
        operation: int,
        a: _FixedNumber,
        b: _FixedNumber | None = None,
        times_a: int = 0,
        times_b: int = 0,
    ) -> int:
        row = self._new_row()
        self._instructions.append((operation, row, a.row, (b or a).row, times_a, times_b))
        return row

    def _new_row(self) -> int:
        self.rows += 1
        return self.rows - 1
