"""The parsed form of a formula: operations on complex numbers, each computed once."""

from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from enum import StrEnum, auto
from typing import NamedTuple, TypeVar

V = TypeVar("V")


class Op(StrEnum):
    """Comparisons take real parts. FLOOR takes each part by itself."""

    NUMBER = auto()
    I = auto()  # noqa: E741
    PI = auto()
    INPUT = auto()  # PIXEL, CONSTANT, BAILOUT or a parameter
    VARIABLE = auto()  # as it was before the step
    SLOT = auto()  # what a perturbed sample holds, by its number

    ADD = auto()
    SUBTRACT = auto()
    MULTIPLY = auto()
    DIVIDE = auto()
    NEGATE = auto()
    SQUARE = auto()
    POWER = auto()  # 0^0 is 1, and 0 to any other power is 0
    PAIR = auto()  # re(a) + i re(b)
    RE = auto()
    IM = auto()
    CONJ = auto()
    ABS = auto()
    NORM = auto()
    ARG = auto()
    FLOOR = auto()
    SQRT = auto()
    EXP = auto()
    LOG = auto()
    SIN = auto()
    COS = auto()
    TAN = auto()
    WHERE = auto()

    LESS = auto()
    AT_MOST = auto()
    EQUAL = auto()
    NOT = auto()
    AND = auto()
    OR = auto()


CONDITIONS = {Op.LESS, Op.AT_MOST, Op.EQUAL, Op.NOT, Op.AND, Op.OR}
"""These give truth values."""
LOGIC = {Op.NOT, Op.AND, Op.OR}
"""These take truth values. So does WHERE, as its first argument, and nothing else."""

# The labels of the inputs that are not parameters. No parameter can have one as its name.
PIXEL = "the pixel"
"""The point of the plane that is being drawn."""
CONSTANT = "the constant"
"""A Julia set's c."""
BAILOUT = "bailout"
"""The radius beyond which an orbit has escaped."""


class Node(NamedTuple):
    """`arguments` are places in the program's nodes, all earlier. A leaf has a `label` instead."""

    op: Op
    arguments: tuple[int, ...] = ()
    label: Decimal | str | None = None


class Step(NamedTuple):
    """The nodes of each variable's new value, and of the condition that then ends the orbit.

    An orbit stops before any step that makes one of the `pauses` hold. Each is a number that
    tells it from the others, and the node of its condition.
    """

    values: tuple[int, ...]
    until: int
    pauses: tuple[tuple[int, int], ...] = ()


class Program(NamedTuple):
    """Its `variables` are those that one step leaves to the next. The first is always z."""

    nodes: tuple[Node, ...]
    variables: tuple[str, ...]
    start: tuple[int, ...]
    steps: tuple[Step, ...]

    def is_condition(self, index: int) -> bool:
        return self.nodes[index].op in CONDITIONS

    def varying(self) -> set[int]:
        """The nodes that can change from step to step."""
        return self.depending(lambda node: node.op is Op.VARIABLE)

    def depending(self, is_source: Callable[[Node], bool]) -> set[int]:
        """Some leaves, and all that is computed from them."""
        found: set[int] = set()
        for index, node in enumerate(self.nodes):
            if is_source(node) or found.intersection(node.arguments):
                found.add(index)
        return found

    def needed(self, roots: Iterable[int], known: Mapping[int, object] = {}) -> list[int]:
        """In order, the nodes that must be computed to get some others."""
        found, waiting = set[int](), list(roots)
        while waiting:
            if (index := waiting.pop()) not in found and index not in known:
                found.add(index)
                waiting += self.nodes[index].arguments
        return sorted(found)

    def compute(
        self, roots: Iterable[int], known: dict[int, V], apply: Callable[[Node, list[V]], V]
    ) -> None:
        """Add the values of some nodes to those that are known, in any kind of number."""
        for index in self.needed(roots, known):
            node = self.nodes[index]
            known[index] = apply(node, [known[argument] for argument in node.arguments])
