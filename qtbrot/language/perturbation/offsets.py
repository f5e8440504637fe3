"""The rules that give each node's offset from the reference's value. theory.md has the algebra."""

from collections.abc import Mapping
from typing import NamedTuple

from qtbrot.language.perturbation import remainders
from qtbrot.language.perturbation.polynomials import Polynomial
from qtbrot.language.perturbation.terms import Term
from qtbrot.language.program import Op

LOGIC = Op.NOT, Op.AND, Op.OR


class Offset(NamedTuple):
    """A polynomial, perhaps `over` the sample's value of a node."""

    top: Polynomial
    over: Term | None = None


class Offsets:
    """For the nodes of one step. Each rule has the name of an Op, and takes the node first.

    Ask for nodes in order, so that recursion stays shallow.
    """

    calm = True
    """Whether offsets are sure to be within the step's roughness, so that series alone will do."""

    def __init__(self, leaves: Mapping[Term, Term]) -> None:
        """`leaves` has the offsets of the pixel and the variables."""
        self.jumps: list[Term] = []
        """Conditions under which a discontinuity parts a sample from the reference."""
        self._known = {leaf: Offset(Polynomial.of(offset)) for leaf, offset in leaves.items()}

    def offset(self, node: Term) -> Term:
        top, over = self._of(node)
        return top.summed() / self.value(over) if over else top.summed()

    def value(self, node: Term) -> Term:
        """The sample's own value of a node."""
        return node + self.offset(node)

    def condition(self, node: Term) -> Term:
        """Whether a condition holds for the sample."""
        if not node.moves:
            return node
        if node.op in LOGIC:
            return node.graph.make(node.op, *map(self.condition, node.arguments))
        return self.difference(*node.arguments).apply(node.op, 0)

    def difference(self, a: Term, b: Term) -> Term:
        """That of the sample's values, however near they are."""
        return (a - b) + (self.offset(a) - self.offset(b))

    def _of(self, node: Term) -> Offset:
        if node not in self._known:
            found = self._rule(node) if node.moves else Polynomial(node.graph)
            found = Polynomial.of(found) if isinstance(found, Term) else found
            self._known[node] = Offset(found) if isinstance(found, Polynomial) else found
        return self._known[node]

    def _rule(self, node: Term) -> Offset | Polynomial | Term:
        found: Offset | Polynomial | Term = getattr(self, f"_{node.op}")(node, *node.arguments)
        return found

    def _flat(self, node: Term) -> Polynomial:
        top, over = self._of(node)
        if not over:
            return top
        inverse = node.graph.term(1) / over
        return (top + Polynomial.of(-self.offset(node), self.offset(over))).scaled(inverse)

    def _scaled(self, node: Term, factor: Term | float) -> Offset:
        top, over = self._of(node)
        return Offset(top.scaled(factor), over)

    def _add(self, _: Term, a: Term, b: Term, sign: int = 1) -> Offset:
        first, second = self._of(a), self._scaled(b, sign)
        if first.over == second.over:
            return Offset(first.top + second.top, first.over)
        quotient, other = (first, self._flat(b).scaled(sign)) if first.over else (second, first.top)
        assert quotient.over
        widened = other.scaled(quotient.over) + other * self._flat(quotient.over)
        return Offset(quotient.top + widened, quotient.over)

    def _subtract(self, node: Term, a: Term, b: Term) -> Offset:
        return self._add(node, a, b, -1)

    def _negate(self, _: Term, a: Term) -> Offset:
        return self._scaled(a, -1)

    def _multiply(self, _: Term, a: Term, b: Term) -> Offset | Polynomial:
        if not (a.moves and b.moves):
            return self._scaled(a, b) if a.moves else self._scaled(b, a)
        da, db = self._flat(a), self._flat(b)
        return da.scaled(b) + db.scaled(a) + da * db

    def _square(self, node: Term, a: Term) -> Offset | Polynomial:
        return self._multiply(node, a, a)

    def _divide(self, node: Term, a: Term, b: Term) -> Offset:
        if not b.moves:
            return self._scaled(a, node.graph.term(1) / b)
        return Offset(self._flat(a) + self._flat(b).scaled(-node), b)

    def _conj(self, _: Term, a: Term) -> Polynomial:
        return self._flat(a).conjugate()

    def _re(self, _: Term, a: Term) -> Offset | Term:
        return self._of(a) if a.is_real else self.offset(a).re

    def _im(self, _: Term, a: Term) -> Term:
        return self.offset(a).im

    def _pair(self, node: Term, a: Term, b: Term) -> Polynomial:
        re, im = (self._flat(x) if x.is_real else Polynomial.of(self.offset(x).re) for x in (a, b))
        return re + im.scaled(node.graph.leaf(Op.I))

    def _norm(self, _: Term, a: Term) -> Term:
        x, y = self.offset(a).re, self.offset(a).im
        return x * (a.re * 2 + x) + y * (a.im * 2 + y)

    def _abs(self, node: Term, a: Term) -> Term:
        if not a.is_real:
            total = node + self.value(a).modulus
            return total.apply(Op.EQUAL, 0).choose(0, self._norm(node, a) / total)
        d = self.offset(a).re
        return (a + d).below(0).choose(-(a + node) - d, (a - node) + d)

    def _exp(self, node: Term, a: Term) -> Polynomial:
        rest = remainders.of_exp(self.offset(a), self.calm)
        return (self._flat(a) + Polynomial.of(rest)).scaled(node)

    def _sin(self, node: Term, a: Term) -> Polynomial:
        return self._wave(node, a.apply(Op.COS), a)

    def _cos(self, node: Term, a: Term) -> Polynomial:
        return self._wave(node, -a.apply(Op.SIN), a)

    def _wave(self, node: Term, slope: Term, a: Term) -> Polynomial:
        d = self.offset(a)
        sine = self._flat(a) + Polynomial.of(remainders.of_sin(d, self.calm))
        return sine.scaled(slope) + Polynomial.of(remainders.of_cos(d, self.calm)).scaled(node)

    def _tan(self, node: Term, a: Term) -> Polynomial:
        """tan(a + d) - tan a is (1 + tan^2 a) tan d / (1 - tan a tan d)."""
        d, slope = self.offset(a), node * node + 1
        beyond_linear = remainders.of_tan(d)
        product = node * (d + beyond_linear)
        linear = self._flat(a).scaled(slope)
        rest = slope * ((beyond_linear + d * product) / (-product + 1))
        if not self.calm:  # For a large d, that quotient can be 0 / 0.
            far = self._recomputed(node) - node - linear.summed()
            rest = d.norm.below(remainders.SERIES_RADIUS**2).choose(rest, far)
        return linear + Polynomial.of(rest)

    def _log(self, node: Term, a: Term) -> Polynomial:
        return self._logarithm(a, self._recomputed(node) - node)

    def _arg(self, node: Term, a: Term) -> Term:
        return self._logarithm(a, (self._recomputed(node) - node) * a.graph.leaf(Op.I)).summed().im

    def _logarithm(self, a: Term, far: Term) -> Polynomial:
        linear = self._flat(a).scaled(_inverse(a))
        return self._near_or_far(a, linear, remainders.of_log(linear.summed()), far)

    def _sqrt(self, node: Term, a: Term) -> Polynomial:
        half = _inverse(node) * 0.5
        d = self.offset(a) / (node + self.value(a).apply(Op.SQRT))
        far = self._recomputed(node) - node
        return self._near_or_far(a, self._flat(a).scaled(half), -(d * d * half), far)

    def _power(self, node: Term, a: Term, b: Term) -> Polynomial:
        t, db = self._flat(a).scaled(_inverse(a)), self._flat(b)
        linear = t.scaled(b) + db.scaled(_nonzero(a).apply(Op.LOG))
        rest = remainders.of_log(t.summed())
        rest = b * rest + db.summed() * (t.summed() + rest)
        rest += remainders.of_exp(linear.summed() + rest, self.calm)
        return self._near_or_far(a, linear.scaled(node), rest * node, self._recomputed(node) - node)

    def _near_or_far(self, a: Term, linear: Polynomial, rest: Term, far: Term) -> Polynomial:
        """For a function that is singular at 0 and cut along the negative axis.

        `rest` holds near the reference. Further off, or over the cut, `far` is as good.
        """
        if self.calm:
            return linear + Polynomial.of(rest)
        d = self.offset(a)
        crossed = a.re.below(0) & (a.im + d.im).below(0).differs(a.im.below(0))
        self.jumps.append((a + d.re).below(0).differs(a.below(0)) if a.is_real else crossed)
        near = (d * _inverse(a)).norm.below(remainders.LOG_RADIUS**2) & ~a.apply(Op.EQUAL, 0)
        return linear + Polynomial.of((near & ~crossed).choose(rest, far - linear.summed()))

    def _recomputed(self, node: Term) -> Term:
        return node.graph.make(node.op, *map(self.value, node.arguments))

    def _floor(self, _: Term, a: Term) -> Term:
        rest = beyond_whole(a)
        change = (rest + self.offset(a)).apply(Op.FLOOR) - rest.apply(Op.FLOOR)
        self.jumps.append(~change.apply(Op.EQUAL, 0))
        return change

    def _where(self, node: Term, condition: Term, a: Term, b: Term) -> Term:
        holds = self.condition(condition)
        if condition.moves:
            self.jumps.append(holds.differs(condition))
        return holds.choose(*((each - node) + self.offset(each) for each in (a, b)))


def beyond_whole(a: Term) -> Term:
    """Each part, less the nearest whole number."""
    half = a.graph.term(0.5)
    return a - (a + (half if a.is_real else half.apply(Op.PAIR, half))).apply(Op.FLOOR)


def _nonzero(a: Term) -> Term:
    return a.apply(Op.EQUAL, 0).choose(1, a)


def _inverse(a: Term) -> Term:
    """Any number if there is none."""
    return a.graph.term(1) / _nonzero(a)
