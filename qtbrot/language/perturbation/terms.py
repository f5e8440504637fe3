"""Adding nodes to a program with Python's operators.

The rules for offsets are formulas, and should read as formulas. So a Term wraps one node of a
growing program, and `a * b + 1` on Terms computes nothing: it adds a product and a sum to the
program, and gives the Term of the sum. The rules produce many factors of 0 and 1, which are
simplified away at once. This is the notation for docs/theory.md, "Perturbing a typed formula".
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from functools import reduce

from qtbrot.language.nodes import Nodes
from qtbrot.language.program import PIXEL, Op, Program

_LARGEST_SIMPLIFIED_INTEGER = 2**40
"""Larger constants are left to be added and multiplied at run time, so that none grows long."""


class Graph:
    """A program's nodes, and those that are added to them.

    The program's own nodes stand for the reference's values. Two sets classify them by index:
    `varying` has those that depend on a variable, and so can change at each step, and `perturbed`
    has those that depend on a variable or the pixel, and so can differ between samples.
    """

    def __init__(self, program: Program) -> None:
        self.nodes = Nodes(program.nodes, most=math.inf)
        self.varying = program.varying()
        self.perturbed = self.varying | program.depending(lambda node: node.label == PIXEL)

    def __getitem__(self, index: int) -> Term:
        return Term(index, self)

    def term(self, value: Term | float) -> Term:
        """A Term as it is, or a Python number as a constant node."""
        if isinstance(value, Term):
            return value
        return self[self.nodes.number(Decimal(value))]

    def make(self, op: Op, *arguments: Term | float) -> Term:
        """The node that applies an operation. An equal node is reused, if there is one."""
        indices = [self.term(argument).index for argument in arguments]
        return self[self.nodes.make(op, *indices)]

    def leaf(self, op: Op, label: str | None = None) -> Term:
        """A node with no arguments, such as a variable or an input."""
        return self[self.nodes.leaf(op, label)]

    def slot(self, number: int) -> Term:
        """The node that reads one of a sample's slots."""
        return self.leaf(Op.SLOT, str(number))

    def total(self, terms: Iterable[Term]) -> Term:
        """The sum of some terms, which is 0 if there are none."""
        return reduce(Term.__add__, terms, self.term(0))


@dataclass(frozen=True, order=True)
class Term:
    """One node of a Graph.

    Terms compare by index, so `==` asks whether two are the same node. To compare their values in
    the program, use `below` and `is_zero`. On conditions, `&`, `|` and `~` are and, or and not.
    """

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
    def is_perturbed(self) -> bool:
        """Whether a sample's value of this node of the formula can differ from the reference's."""
        return self.index in self.graph.perturbed

    @property
    def is_real(self) -> bool:
        return self.graph.nodes.is_real(self.index)

    @property
    def integer(self) -> int | None:
        """Its value if it is a constant whole number of moderate size, and otherwise None."""
        value = self.label
        if not isinstance(value, Decimal) or value.copy_abs() >= _LARGEST_SIMPLIFIED_INTEGER:
            return None
        return int(value) if value == int(value) else None

    def apply(self, op: Op, *others: Term | float) -> Term:
        """The node op(self, *others)."""
        return self.graph.make(op, self, *others)

    def __add__(self, other: Term | float) -> Term:
        # Sorting makes a + b and b + a the same node, which is then computed once.
        a, b = sorted((self, self.graph.term(other)))
        if a.integer is not None and b.integer is not None:
            return self.graph.term(a.integer + b.integer)
        if a.integer == 0:
            return b
        if b.integer == 0:
            return a
        return a.apply(Op.ADD, b)

    def __sub__(self, other: Term | float) -> Term:
        if other == self:
            return self.graph.term(0)
        return self + -self.graph.term(other)

    def __neg__(self) -> Term:
        return self.arguments[0] if self.op is Op.NEGATE else self.apply(Op.NEGATE)

    def __mul__(self, other: Term | float) -> Term:
        # Sorting makes a b and b a the same node, which is then computed once.
        a, b = sorted((self, self.graph.term(other)))
        if a.integer is not None and b.integer is not None:
            return self.graph.term(a.integer * b.integer)
        for factor, other_factor in (a, b), (b, a):
            if factor.integer == 0:
                return factor
            if factor.integer == 1:
                return other_factor
            if factor.integer == -1:
                return -other_factor
        return a.apply(Op.MULTIPLY, b)

    def __truediv__(self, other: Term | float) -> Term:
        return self if self.integer == 0 else self.apply(Op.DIVIDE, other)

    def __and__(self, other: Term) -> Term:
        return self.apply(Op.AND, other)

    def __or__(self, other: Term) -> Term:
        return self.apply(Op.OR, other)

    def __invert__(self) -> Term:
        return self.apply(Op.NOT)

    def xor(self, other: Term) -> Term:
        """The condition that exactly one of two conditions holds."""
        return (self & ~other) | (other & ~self)

    def below(self, other: Term | float) -> Term:
        """The condition re(self) < re(other)."""
        return self.apply(Op.LESS, other)

    def is_zero(self) -> Term:
        """The condition self = 0."""
        return self.apply(Op.EQUAL, 0)

    def choose(self, if_true: Term | float, if_false: Term | float) -> Term:
        """The node that selects by this condition. Both of its alternatives are computed."""
        return self.apply(Op.WHERE, if_true, if_false)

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
        """The squared modulus."""
        return self.apply(Op.NORM)

    @property
    def modulus(self) -> Term:
        return self.apply(Op.ABS) if self.integer is None else self.graph.term(abs(self.integer))
