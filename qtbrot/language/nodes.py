"""Making a program's nodes, so that each is there once and has arguments of the right kind."""

from collections.abc import Sequence
from decimal import Decimal

from qtbrot.errors import InputError
from qtbrot.language.operations.traits import TRAITS, ResultType
from qtbrot.language.program import CONDITIONS, LOGIC, Node, Op
from qtbrot.language.source import MAX_OPERATIONS

_HIGHEST_PRODUCT = 1024
"""Whole powers up to this are multiplied out, which is quicker than exp and log, and has no cut."""
_MOST_DECADES = 150
"""The square of a number within so many powers of ten of 1 still fits a double."""


def _leading_conditions(op: Op) -> int:
    """How many of an operation's arguments, from the first, are truth values."""
    if op in LOGIC:
        return TRAITS[op].arguments
    return 1 if op is Op.WHERE else 0


class Nodes:
    """A node is given by its place in `made`."""

    def __init__(self, made: Sequence[Node] = (), most: float = MAX_OPERATIONS) -> None:
        self.made, self._most = list(made), most
        self._places = {node: place for place, node in enumerate(made)}
        self._is_real: list[bool] = []

    def leaf(self, op: Op, label: Decimal | str | None = None) -> int:
        return self._place(Node(op, (), label))

    def number(self, value: Decimal | int) -> int:
        return self.leaf(Op.NUMBER, Decimal(value))

    def make(self, op: Op, *arguments: int) -> int:
        """A number counts as true unless its real part is 0, and a truth value as 1 or 0."""
        conditions = _leading_conditions(op)
        truths = map(self.as_condition, arguments[:conditions])
        arguments = (*truths, *map(self.as_number, arguments[conditions:]))
        first = self.made[arguments[0]]
        if op is Op.NEGATE and isinstance(first.label, Decimal):
            return self.number(first.label.copy_negate())
        if op is Op.WHERE and arguments[1] == arguments[2]:
            return arguments[1]
        if op is Op.MULTIPLY and arguments[0] == arguments[1]:
            return self.make(Op.SQUARE, arguments[0])
        if op is Op.MULTIPLY:  # z conj(z) is real, but rounding would leave it an imaginary part.
            for factor, other in arguments, arguments[::-1]:
                if self.made[other] == Node(Op.CONJ, (factor,)):
                    return self.make(Op.NORM, factor)
        if op is Op.POWER and (whole := self._whole(arguments[1])) is not None:
            return self._raised(arguments[0], whole)
        if op in (Op.LESS, Op.AT_MOST) and Op.ABS in (self.made[each].op for each in arguments):
            arguments = self._without_roots(arguments)
        return self._place(Node(op, arguments))

    def as_condition(self, node: int) -> int:
        if self.made[node].op in CONDITIONS:
            return node
        return self.make(Op.NOT, self.make(Op.EQUAL, self.make(Op.RE, node), self.number(0)))

    def as_number(self, node: int) -> int:
        if self.made[node].op not in CONDITIONS:
            return node
        return self.make(Op.WHERE, node, self.number(1), self.number(0))

    def is_real(self, index: int) -> bool:
        """Whether a node's imaginary part is sure to be 0. A truth value counts as real."""
        # Arguments precede their node, so the nodes added since the last call are judged in order.
        for node in self.made[len(self._is_real) :]:
            result = TRAITS[node.op].result
            if result is ResultType.LIKE_ARGUMENTS:
                self._is_real.append(all(self._is_real[each] for each in node.arguments))
            else:
                self._is_real.append(result is not ResultType.COMPLEX)
        return self._is_real[index]

    def _whole(self, node: int) -> int | None:
        value = self.made[node].label
        if isinstance(value, Decimal) and value.copy_abs() <= _HIGHEST_PRODUCT:
            return int(value) if value == int(value) else None
        return None

    def _raised(self, base: int, power: int) -> int:
        if power < 0:
            return self.make(Op.DIVIDE, self.number(1), self._raised(base, -power))
        if power < 2:
            return base if power else self.number(1)
        even = self.make(Op.SQUARE, self._raised(base, power // 2))
        return self.make(Op.MULTIPLY, even, base) if power % 2 else even

    def _without_roots(self, sides: tuple[int, ...]) -> tuple[int, ...]:
        """The sides of a comparison, squared unless a constant's square would not fit a double."""
        labels = (self.made[each].label for each in sides)
        if any(isinstance(x, Decimal) and abs(x.adjusted()) > _MOST_DECADES for x in labels):
            return sides
        return tuple(map(self._signed_square, sides))

    def _signed_square(self, node: int) -> int:
        """It keeps the order of real parts, and spares a modulus its square root."""
        if self.made[node].op is Op.ABS:
            return self.make(Op.NORM, *self.made[node].arguments)
        real = self.make(Op.RE, node)
        return self.make(Op.MULTIPLY, real, self.make(Op.ABS, real))

    def _place(self, node: Node) -> int:
        if node not in self._places:
            if len(self.made) >= self._most:
                raise InputError(f"the formula has more than {MAX_OPERATIONS} operations")
            self._places[node] = len(self.made)
            self.made.append(node)
        return self._places[node]
