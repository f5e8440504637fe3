"""What a syntax tree means: the nodes that its statements leave in each variable."""

from decimal import Decimal, InvalidOperation
from functools import reduce
from itertools import pairwise
from typing import Any

from lark import Token
from lark.visitors import Interpreter

from qtbrot.language.functions import FUNCTIONS
from qtbrot.language.hints import unknown_name
from qtbrot.language.nodes import Nodes
from qtbrot.language.program import Op
from qtbrot.language.source import Text
from qtbrot.language.syntax import Syntax, parse, span

Scope = dict[str, int]
"""The node that each name stands for."""

_MINUS = "\N{MINUS SIGN}"
_OPERATORS = {"+": Op.ADD, "-": Op.SUBTRACT, _MINUS: Op.SUBTRACT, "/": Op.DIVIDE}
_SPELLED = {"≤": "<=", "≥": ">=", "≠": "!="}
_LARGEST_EXPONENT = 100_000
"""Powers of ten in a typed number, above or below 1. Exact arithmetic on more would be slow."""


class Meaning(Interpreter[Token, Any]):
    """Runs a text's statements on a scope. Each method is named after a rule of the grammar."""

    more_functions: frozenset[str] = frozenset()
    """The names of functions that a subclass's `call` adds to the language."""

    def __init__(self, nodes: Nodes, text: Text, scope: Scope) -> None:
        self._nodes, self._make, self._text, self.scope = nodes, nodes.make, text, scope

    def run(self, result: str = "z") -> Scope:
        """A bare expression is assigned to `result`."""
        self._result = result
        self.visit(parse(self._text, self.more_functions))
        return self.scope

    def block(self, tree: Any) -> None:
        for statement in tree.children:
            if (value := self.visit(statement)) is not None:
                self.scope[self._result] = value

    def assignment(self, tree: Any) -> None:
        *names, value = tree.children
        self.scope.update(dict.fromkeys(map(str, names), self.visit(value)))

    def branches(self, tree: Any) -> None:
        """All are computed, and each variable then takes its value from the one that holds."""
        before, parts = self.scope, tree.children
        conditions = [self.visit(each) for each in parts[:-1:2]]
        scopes = []
        for block in [*parts[1::2], parts[-1] if len(parts) % 2 else None]:
            self.scope = dict(before)
            if block:
                self.visit(block)
            scopes.append(self.scope)
        for condition, chosen in reversed(list(zip(conditions, scopes, strict=False))):
            for name in [name for name in before if chosen[name] != self.scope[name]]:
                self.scope[name] = self._make(Op.WHERE, condition, chosen[name], self.scope[name])

    def choice(self, tree: Any) -> int:
        return self._make(Op.WHERE, *self.visit_children(tree))

    def either(self, tree: Any) -> int:
        return self._joined(Op.OR, self.visit_children(tree))

    def both(self, tree: Any) -> int:
        return self._joined(Op.AND, self.visit_children(tree))

    def denial(self, tree: Any) -> int:
        return self._make(Op.NOT, *self.visit_children(tree))

    def comparison(self, tree: Any) -> int:
        parts = self.visit_children(tree)
        pairs = zip(parts[1::2], pairwise(parts[::2]), strict=True)
        return self._joined(Op.AND, [self._compared(relation, *pair) for relation, pair in pairs])

    def sum(self, tree: Any) -> int:
        total, *rest = self.visit_children(tree)
        for sign, term in zip(rest[::2], rest[1::2], strict=True):
            total = self._make(_OPERATORS.get(str(sign), Op.MULTIPLY), total, term)
        return int(total)

    product = sum

    def signed(self, tree: Any) -> int:
        sign, value = self.visit_children(tree)
        return int(value) if sign == "+" else self._make(Op.NEGATE, value)

    def power(self, tree: Any) -> int:
        return self._make(Op.POWER, *self.visit_children(tree))

    def pair(self, tree: Any) -> int:
        return self._make(Op.PAIR, *self.visit_children(tree))

    def modulus(self, tree: Any) -> int:
        return self._make(Op.ABS, *self.visit_children(tree))

    def number(self, tree: Any) -> int:
        (token,) = tree.children
        try:
            value = Decimal(token.removesuffix("i"))
        except InvalidOperation:
            value = Decimal("Infinity")
        if not value.is_finite() or abs(value.adjusted()) > _LARGEST_EXPONENT:
            raise self._text.error(*span(token), f"an exponent can be {_LARGEST_EXPONENT} at most")
        real = self._nodes.number(value)
        return self._make(Op.PAIR, self._nodes.number(0), real) if token[-1] == "i" else real

    def name(self, tree: Any) -> int:
        (token,) = tree.children
        if token not in self.scope:
            raise unknown_name(self._text, *span(token), self.scope, self.more_functions)
        return self.scope[token]

    def call(self, tree: Syntax) -> int:
        name, *values = self.visit_children(tree)
        names, definition = FUNCTIONS[name].arguments.split(), FUNCTIONS[name].definition
        if len(values) != len(names):
            raise self._text.error(*span(tree), f"write it as {name}({', '.join(names)})")
        if not definition:
            return self._make(Op(name), *values)
        if all(map(self._nodes.is_real, values)):
            definition = FUNCTIONS[name].for_reals or definition
        scope = constants(self._nodes) | dict(zip(names, values, strict=True))
        return Meaning(self._nodes, Text(name, definition), scope).run()["z"]

    def _joined(self, op: Op, parts: list[int]) -> int:
        return reduce(lambda first, second: self._make(op, first, second), parts)

    def _compared(self, relation: str, a: int, b: int) -> int:
        relation = _SPELLED.get(relation, relation)
        if relation in ("==", "!="):
            equal = self._make(Op.EQUAL, a, b)
            return equal if relation == "==" else self._make(Op.NOT, equal)
        op = Op.AT_MOST if "=" in relation else Op.LESS
        return self._make(op, a, b) if "<" in relation else self._make(op, b, a)


def constants(nodes: Nodes) -> Scope:
    pi = nodes.leaf(Op.PI)
    return {"i": nodes.leaf(Op.I), "pi": pi, "π": pi, "e": nodes.make(Op.EXP, nodes.number(1))}
