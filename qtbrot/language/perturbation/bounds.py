"""What a step does to small offsets: its derivatives, and how far they hold.

All of it is computed from the reference alone.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from qtbrot.language.perturbation.offsets import LOGIC, beyond_whole
from qtbrot.language.perturbation.terms import Graph, Term
from qtbrot.language.program import CONDITIONS, Op

_CUT = Op.LOG, Op.ARG, Op.SQRT, Op.POWER


def derivatives(nodes: Sequence[Term], direction: Mapping[Term, Term]) -> dict[Term, Term]:
    """Of some nodes, in order, as the leaves move in a direction."""
    known = dict(direction)
    for node in nodes:
        if node not in known:
            changes = [known[each] for each in node.arguments]
            still = node.op in CONDITIONS or all(each.whole == 0 for each in changes)
            known[node] = node.graph.term(0) if still else _derivative(node, changes)
    return known


def _derivative(node: Term, changes: list[Term]) -> Term:
    a, d = node.arguments[0], changes[0]
    match node.op:
        case Op.CONJ | Op.RE | Op.IM | Op.PAIR:
            return node.graph.make(node.op, *changes)
        case Op.WHERE:
            return a.choose(*changes[1:])
        case Op.NORM:
            return (a.conj * d).re * 2
        case Op.ABS:
            return a.below(0).choose(-d, d) if a.is_real else (a.conj * d).re / node
        case Op.ARG:
            return (d / a).im
    return node.graph.total(map(Term.__mul__, _slopes(node), changes))


def _slopes(node: Term) -> list[Term]:
    """By each argument; for what is not analytic, a bound."""
    one, a, b = node.graph.term(1), node.arguments[0], node.arguments[-1]
    match node.op:
        case Op.SUBTRACT:
            return [one, -one]
        case Op.NEGATE:
            return [-one]
        case Op.MULTIPLY:
            return [b, a]
        case Op.DIVIDE:
            return [one / b, -node / b]
        case Op.SQUARE | Op.NORM:
            return [a * 2]
        case Op.POWER:
            return [node * b / a, node * a.apply(Op.LOG)]
        case Op.SQRT:
            return [one / (node * 2)]
        case Op.EXP:
            return [node]
        case Op.LOG | Op.ARG:
            return [one / a]
        case Op.SIN:
            return [a.apply(Op.COS)]
        case Op.COS:
            return [-a.apply(Op.SIN)]
        case Op.TAN:
            return [one + node * node]
        case Op.FLOOR:
            return [one - one]
    return [one] * len(node.arguments)


class Change(NamedTuple):
    """While no leaf moves more than r, a node moves by at most about gain r + curvature r^2."""

    gain: Term
    curvature: Term


class Bounds:
    """`roughness` and `creasing` are reciprocals of such a distance r.

    Within the first no comparison changes, no cut or pole is near, and the series of
    remainders.py hold. Within the second, no fold is crossed.
    """

    def __init__(self, graph: Graph, nodes: Sequence[Term]) -> None:
        self._graph = graph
        self.roughness = self.creasing = zero = graph.term(0)
        self.changes: dict[Term, Change] = {}
        for node in nodes:
            bent = node.moves and node.arguments and node.op not in CONDITIONS
            self.changes[node] = (
                self._change(node) if bent else Change(graph.term(node.moves), zero)
            )
            if node.moves and node.arguments:
                self._note_edges(node)

    def _change(self, node: Term) -> Change:
        parts = [self.changes[each] for each in node.arguments]
        if node.op is Op.WHERE:
            return Change(*map(node.arguments[0].choose, parts[1], parts[2]))
        slopes = [each.modulus for each in _slopes(node)]
        gain, curvature = (
            self._graph.total(map(Term.__mul__, slopes, each)) for each in zip(*parts, strict=True)
        )
        return Change(gain, curvature + self._bend(node, gain))

    def _bend(self, node: Term, gain: Term) -> Term:
        """The curvature that a node has of itself."""
        a, b = node.arguments[0], node.arguments[-1]
        first, last = self.changes[a].gain, self.changes[b].gain
        match node.op:
            case Op.MULTIPLY | Op.SQUARE | Op.NORM:
                return first * last
            case Op.DIVIDE:
                return gain * last / b.modulus
            case Op.EXP | Op.SIN | Op.COS:
                return node.modulus * first * first
            case Op.TAN:
                return gain * first * node.modulus
            case Op.POWER:
                return gain * (gain / node.modulus + (first / a.modulus) + last)
            case Op.SQRT | Op.LOG | Op.ARG | Op.ABS if not (node.op is Op.ABS and a.is_real):
                return gain * first / a.modulus
        return self._graph.term(0)

    def _note_edges(self, node: Term) -> None:
        a, b = node.arguments[0], node.arguments[-1]
        if node.op is Op.ABS:
            self.creasing += self._nearness(a, a)
        elif node.op is Op.DIVIDE:
            self.roughness += self._nearness(b, b)
        elif node.op in (Op.EXP, Op.SIN, Op.COS):
            self.roughness += self._nearness(self._graph.term(1), a)
        elif node.op is Op.TAN:  # The nearest pole is about 1 / |tan a| away.
            self.roughness += self._nearness(self._graph.term(1) / (node.modulus + 1), a)
        elif node.op in _CUT:
            self.roughness += self._nearness(a if a.is_real else a.re.below(0).choose(a.im, a), a)
            self.roughness += self._nearness(a, a)
            if node.op is Op.POWER:
                self.roughness += self._nearness(node, node)
        elif node.op is Op.FLOOR:
            rest = beyond_whole(a)
            for part in (rest,) if a.is_real else (rest.re, rest.im):
                self.roughness += self._nearness(part, a)
        elif node.op in CONDITIONS and node.op not in LOGIC:
            margin = a - b if node.op is Op.EQUAL else (a - b).re
            self.roughness += self._nearness(margin, a) + self._nearness(margin, b)

    def _nearness(self, margin: Term, moving: Term) -> Term:
        """The reciprocal of a distance within which a node moves less than half a margin."""
        gain, curvature = self.changes[moving]
        bent = curvature * 4 / margin.modulus
        return gain * 4 / margin.modulus + (bent if bent.whole == 0 else bent.apply(Op.SQRT).re)
