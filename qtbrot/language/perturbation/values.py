"""Offsets for samples that may be far from the reference, with their own values beside them."""

from collections.abc import Mapping

from qtbrot.language.perturbation.offsets import Offset, Offsets
from qtbrot.language.perturbation.polynomials import Polynomial
from qtbrot.language.perturbation.terms import Term
from qtbrot.language.program import Op

_LINEAR = {Op.ADD, Op.SUBTRACT, Op.NEGATE, Op.CONJ, Op.RE, Op.IM, Op.PAIR}
# These keep their arguments' relative precision, and the others can lose it.
_PRODUCTS = {Op.MULTIPLY, Op.DIVIDE, Op.SQUARE, Op.NEGATE, Op.CONJ, Op.NORM, Op.ABS, Op.PAIR}
_DWARFED = 256


class Values(Offsets):
    """The reference plus an offset loses a value that is much smaller, as it is beside a pole."""

    calm = False

    def __init__(self, leaves: Mapping[Term, Term], values: Mapping[Term, Term]) -> None:
        """`values` has those of the variables, which are used only where they are so small."""
        super().__init__(leaves)
        self._values: dict[Term, Term] = {}
        for leaf, value in values.items():
            self._values[leaf] = _lesser(leaf, [value], value, leaf + leaves[leaf])

    def value(self, node: Term) -> Term:
        if node not in self._values:
            self._values[node] = self._value(node)
        return self._values[node]

    def difference(self, a: Term, b: Term) -> Term:
        first, second = self.value(a), self.value(b)
        return _lesser(a - b, [first, second], first - second, super().difference(a, b))

    def _value(self, node: Term) -> Term:
        if not (node.moves and node.arguments) or node.op is Op.FLOOR:
            return super().value(node)
        direct = self._direct(node)
        if node.op in _PRODUCTS or node.op is Op.WHERE:
            return direct
        parts = list(map(self.value, node.arguments))
        parts = [direct] if node.op in (Op.EXP, Op.SQRT, Op.POWER) else parts
        near = super().value(node)
        if node.op is Op.TAN:  # Beside a pole, only the offset tells how large it is.
            parts = [near]
        return _lesser(node, parts, direct, near)

    def _direct(self, node: Term) -> Term:
        if node.op is Op.WHERE:
            condition, a, b = node.arguments
            return self.condition(condition).choose(self.value(a), self.value(b))
        return self._recomputed(node)


class Differences(Values):
    """For a step from a base at infinity, where a sample has nothing in common with the reference.

    Whatever is not linear in the variables is small there, so its offset is a plain difference.
    """

    def _rule(self, node: Term) -> Offset | Polynomial | Term:
        return self.value(node) - node if self._is_bent(node) else super()._rule(node)

    def _value(self, node: Term) -> Term:
        return self._direct(node) if self._is_bent(node) else super()._value(node)

    def _is_bent(self, node: Term) -> bool:
        varying = sum(each.index in node.graph.varying for each in node.arguments)
        return varying > (node.op is Op.MULTIPLY) and node.op not in _LINEAR


def _lesser(reference: Term, parts: list[Term], direct: Term, near: Term) -> Term:
    """`direct` if the reference dwarfs all that it is made from, or else `near`."""
    size = reference.graph.total(each.norm for each in parts)
    return (size * _DWARFED).below(reference.norm).choose(direct, near)
