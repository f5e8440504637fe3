"""Adding nodes to a program with Python's operators."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from functools import reduce

from qtbrot.language.nodes import Nodes
from qtbrot.language.program import CONDITIONS, PIXEL, Op, Program

_ALWAYS_REAL = {Op.NUMBER, Op.PI, Op.RE, Op.IM, Op.ABS, Op.NORM, Op.ARG, *CONDITIONS}
_MAYBE_COMPLEX = {Op.I, Op.INPUT, Op.VARIABLE, Op.SLOT, Op.PAIR, Op.SQRT, Op.LOG, Op.POWER}
_LARGEST_FOLDED = 2**40


class Graph:
    """A program's nodes, and those derived from them.

    The program's own nodes stand for the reference's values. Those that are `moving` are
    different for a sample, and those that are `varying` at each step.
    """

    def __init__(self, program: Program) -> None:
        self.nodes, self._real = Nodes(program.nodes, math.inf), list[bool]()
        self.varying = program.varying()
        self.moving = self.varying | program.depending(lambda node: node.label == PIXEL)

    def __getitem__(self, index: int) -> Term:
        return Term(index, self)

    def term(self, value: Term | float) -> Term:
        return value if isinstance(value, Term) else self[self.nodes.number(Decimal(value))]

    def make(self, op: Op, *arguments: Term | float) -> Term:
        return self[self.nodes.make(op, *(self.term(each).index for each in arguments))]

    def leaf(self, op: Op, label: str | None = None) -> Term:
        return self[self.nodes.leaf(op, label)]

    def slot(self, number: int) -> Term:
        return self.leaf(Op.SLOT, str(number))

    def total(self, terms: Iterable[Term]) -> Term:
        return reduce(Term.__add__, terms, self.term(0))

    def is_real(self, index: int) -> bool:
        for op, arguments, _ in self.nodes.made[len(self._real) :]:
            keeps = op not in _MAYBE_COMPLEX and all(self._real[each] for each in arguments)
            self._real.append(op in _ALWAYS_REAL or keeps)
        return self._real[index]


@dataclass(frozen=True, order=True)
class Term:
    """A node. Arithmetic with 0, 1 and other whole numbers is done at once."""

    index: int
    graph: Graph = field(compare=False, repr=False)

    @property
    def op(self) -> Op:
        return self.graph.nodes.made[self.index].op

    @property
    def label(self) -> Decimal | str | None:
        return self.graph.nodes.made[self.index].label

    @property
    def arguments(self) -> list[Term]:
        return [self.graph[each] for each in self.graph.nodes.made[self.index].arguments]

    @property
    def moves(self) -> bool:
        return self.index in self.graph.moving

    @property
    def is_real(self) -> bool:
        return self.graph.is_real(self.index)

    @property
    def whole(self) -> int | None:
        value = self.label
        small = isinstance(value, Decimal) and value.copy_abs() < _LARGEST_FOLDED
        return int(value or 0) if small and value == int(value or 0) else None

    def apply(self, op: Op, *others: Term | float) -> Term:
        return self.graph.make(op, self, *others)

    def __add__(self, other: Term | float) -> Term:
        a, b = sorted((self, self.graph.term(other)))
        if a.whole is not None and b.whole is not None:
            return self.graph.term(a.whole + b.whole)
        return b if a.whole == 0 else a if b.whole == 0 else a.apply(Op.ADD, b)

    def __sub__(self, other: Term | float) -> Term:
        return self.graph.term(0) if other == self else self + -self.graph.term(other)

    def __neg__(self) -> Term:
        return self.arguments[0] if self.op is Op.NEGATE else self.apply(Op.NEGATE)

    def __mul__(self, other: Term | float) -> Term:
        a, b = sorted((self, self.graph.term(other)))
        if a.whole is not None and b.whole is not None:
            return self.graph.term(a.whole * b.whole)
        for factor, rest in (a, b), (b, a):
            if factor.whole in (0, 1, -1):
                return factor if factor.whole == 0 else rest if factor.whole == 1 else -rest
        return a.apply(Op.MULTIPLY, b)

    def __truediv__(self, other: Term | float) -> Term:
        return self if self.whole == 0 else self.apply(Op.DIVIDE, other)

    def __and__(self, other: Term) -> Term:
        return self.apply(Op.AND, other)

    def __or__(self, other: Term) -> Term:
        return self.apply(Op.OR, other)

    def __invert__(self) -> Term:
        return self.apply(Op.NOT)

    def differs(self, other: Term) -> Term:
        """Of two conditions."""
        return (self & ~other) | (other & ~self)

    def below(self, other: Term | float) -> Term:
        return self.apply(Op.LESS, other)

    def choose(self, chosen: Term | float, otherwise: Term | float) -> Term:
        return self.apply(Op.WHERE, chosen, otherwise)

    @property
    def re(self) -> Term:
        return self if self.is_real else self.apply(Op.RE)

    @property
    def im(self) -> Term:
        return self.graph.term(0) if self.is_real else self.apply(Op.IM)

    @property
    def conj(self) -> Term:
        return self if self.is_real else self.apply(Op.CONJ)

    @property
    def norm(self) -> Term:
        return self.apply(Op.NORM)

    @property
    def modulus(self) -> Term:
        return self.apply(Op.ABS) if self.whole is None else self.graph.term(abs(self.whole))
