"""The rules that give each node's offset from those of its arguments.

A sample's value of a node is the reference's value plus an offset, which at depth is far too small
to be found by subtracting the two. So each operation f has an identity for f(a + da) - f(a) in
which nothing large cancels. Applying them along a step gives the nodes that take the variables'
offsets to their next ones. This is "Offsets" in docs/theory.md, "Perturbing a typed formula".

In each rule, `a` and `b` are the reference's values of the arguments, da and db are their offsets,
and `node` is the reference's value of the result. Whatever is made from the reference's values
alone, such as `a - b`, is computed precisely before it is rounded, so it may cancel freely.
"""

from collections.abc import Callable, Mapping
from typing import ClassVar, NamedTuple

from qtbrot.language.perturbation import remainders
from qtbrot.language.perturbation.polynomials import Polynomial
from qtbrot.language.perturbation.terms import Term
from qtbrot.language.program import LOGIC, Op


class Offset(NamedTuple):
    """The offset numerator / (b + db), where b is the node `denominator`.

    With no denominator, it is the numerator itself. Putting off a division lets the terms of a
    quotient cancel against those of whatever is added to it.
    """

    numerator: Polynomial
    denominator: Term | None = None


RuleResult = Offset | Polynomial | Term
"""An offset in the form that its rule finds simplest. A Term is taken as one atom."""


class OffsetRules:
    """Builds the offsets of one step's nodes, for samples within the smooth radius of bounds.py.

    Each result is remembered. Ask for nodes in the program's order, so that the recursion through
    their arguments stays shallow.
    """

    within_smooth_radius = True
    """Whether samples are sure to be so near that series converge and no cut is crossed."""

    def __init__(self, leaf_offsets: Mapping[Term, Term]) -> None:
        """`leaf_offsets` gives the offset of the pixel and of each variable."""
        self.jumps: list[Term] = []
        """For each discontinuity met so far, the condition that it parts sample and reference."""
        self._known = {
            leaf: Offset(Polynomial.of_atoms(offset)) for leaf, offset in leaf_offsets.items()
        }

    def offset(self, node: Term) -> Term:
        """The sample's value of a node less the reference's, evaluated to a single term."""
        numerator, denominator = self._fraction(node)
        if denominator is None:
            return numerator.evaluated()
        return numerator.evaluated() / self.value(denominator)

    def value(self, node: Term) -> Term:
        """The sample's own value of a node."""
        return node + self.offset(node)

    def condition(self, node: Term) -> Term:
        """Whether a condition of the formula holds for the sample.

        a < b is tested as a - b < 0, since a tiny offset would be lost in a + da.
        """
        if not node.is_perturbed:
            return node
        if node.op in LOGIC:
            return node.graph.make(node.op, *map(self.condition, node.arguments))
        return self._difference(*node.arguments).apply(node.op, 0)

    def _difference(self, a: Term, b: Term) -> Term:
        """(a + da) - (b + db), grouped so that it is accurate however near the two are."""
        return (a - b) + (self.offset(a) - self.offset(b))

    def _imaginary_part(self, a: Term) -> Term:
        """That of a + da, accurate enough to tell on which side of the real axis it is."""
        return a.im + self.offset(a).im

    def _from_argument_values(self, node: Term) -> Term:
        """The sample's value of a node as plain iteration finds it: f(a + da)."""
        return node.graph.make(node.op, *map(self.value, node.arguments))

    def _fraction(self, node: Term) -> Offset:
        """A node's offset as a polynomial, perhaps with a denominator. It is built only once."""
        if node not in self._known:
            found = self._apply_rule(node) if node.is_perturbed else Polynomial(node.graph)
            if isinstance(found, Term):
                found = Polynomial.of_atoms(found)
            if isinstance(found, Polynomial):
                found = Offset(found)
            self._known[node] = found
        return self._known[node]

    def _apply_rule(self, node: Term) -> RuleResult:
        return self._RULES[node.op](self, node, *node.arguments)

    def _polynomial(self, node: Term) -> Polynomial:
        """A node's offset as a polynomial with no denominator.

        If the offset is d = p / (b + db), then d = (p - d db) / b. There the terms of p can still
        cancel against others, and the small product d db is a term with two atoms.
        """
        numerator, b = self._fraction(node)
        if b is None:
            return numerator
        reciprocal = node.graph.term(1) / b
        correction = Polynomial.of_atoms(-self.offset(node), self.offset(b))
        return (numerator + correction).scaled(reciprocal)

    def _scaled_fraction(self, node: Term, factor: Term | float) -> Offset:
        """A node's offset times a factor that depends only on the reference."""
        numerator, denominator = self._fraction(node)
        return Offset(numerator.scaled(factor), denominator)

    # Arithmetic

    def _add(self, node: Term, a: Term, b: Term) -> Offset:
        """The offset of a + b is da + db."""
        return self._signed_sum(a, b, sign=1)

    def _subtract(self, node: Term, a: Term, b: Term) -> Offset:
        """The offset of a - b is da - db."""
        return self._signed_sum(a, b, sign=-1)

    def _signed_sum(self, a: Term, b: Term, sign: int) -> Offset:
        """da + sign db, over one denominator: that of da if it has one, or else that of db."""
        first = self._fraction(a)
        second = self._scaled_fraction(b, sign)
        if first.denominator == second.denominator:
            return Offset(first.numerator + second.numerator, first.denominator)
        if first.denominator is not None:
            return self._fraction_plus_polynomial(first, self._polynomial(b).scaled(sign))
        return self._fraction_plus_polynomial(second, first.numerator)

    def _fraction_plus_polynomial(self, fraction: Offset, q: Polynomial) -> Offset:
        """p / (b + db) + q = (p + q b + q db) / (b + db)."""
        p, b = fraction
        assert b is not None
        q_times_denominator = q.scaled(b) + q * self._polynomial(b)
        return Offset(p + q_times_denominator, b)

    def _negate(self, node: Term, a: Term) -> Offset:
        """The offset of -a is -da."""
        return self._scaled_fraction(a, -1)

    def _multiply(self, node: Term, a: Term, b: Term) -> Offset | Polynomial:
        """(a + da)(b + db) - a b = b da + a db + da db."""
        if not b.is_perturbed:
            return self._scaled_fraction(a, b)
        if not a.is_perturbed:
            return self._scaled_fraction(b, a)
        da, db = self._polynomial(a), self._polynomial(b)
        return da.scaled(b) + db.scaled(a) + da * db

    def _square(self, node: Term, a: Term) -> Offset | Polynomial:
        """(a + da)^2 - a^2 = 2 a da + da^2, which is the rule for the product a a."""
        return self._multiply(node, a, a)

    def _divide(self, node: Term, a: Term, b: Term) -> Offset:
        """(a + da) / (b + db) - a / b = (da - (a / b) db) / (b + db)."""
        if not b.is_perturbed:
            return self._scaled_fraction(a, node.graph.term(1) / b)
        return Offset(self._polynomial(a) + self._polynomial(b).scaled(-node), denominator=b)

    # Parts and moduli

    def _conj(self, node: Term, a: Term) -> Polynomial:
        """The offset of conj(a) is conj(da)."""
        return self._polynomial(a).conjugate()

    def _re(self, node: Term, a: Term) -> Offset | Term:
        """The offset of re(a) is re(da). If a is real, that is da, and stays a polynomial."""
        return self._fraction(a) if a.is_real else self.offset(a).re

    def _im(self, node: Term, a: Term) -> Term:
        """The offset of im(a) is im(da)."""
        return self.offset(a).im

    def _pair(self, node: Term, a: Term, b: Term) -> Polynomial:
        """The offset of re(a) + i re(b) is re(da) + i re(db)."""
        re, im = self._real_part_of_offset(a), self._real_part_of_offset(b)
        return re + im.scaled(node.graph.leaf(Op.I))

    def _real_part_of_offset(self, a: Term) -> Polynomial:
        """re(da), which is one atom unless a is real."""
        return self._polynomial(a) if a.is_real else Polynomial.of_atoms(self.offset(a).re)

    def _norm(self, node: Term, a: Term) -> Term:
        """|a + da|^2 - |a|^2 = dx (2x + dx) + dy (2y + dy), where a = x + iy."""
        dx, dy = self.offset(a).re, self.offset(a).im
        return dx * (a.re * 2 + dx) + dy * (a.im * 2 + dy)

    def _abs(self, node: Term, a: Term) -> Term:
        """|a + da| - |a|."""
        return self._abs_of_real(node, a) if a.is_real else self._abs_of_complex(node, a)

    def _abs_of_real(self, node: Term, a: Term) -> Term:
        """|a + da| - |a| is -(a + |a|) - da if a + da < 0, and otherwise (a - |a|) + da.

        The bracket is exactly 0 for a sample on the reference's side of the fold.
        """
        da = self.offset(a).re
        return (a + da).below(0).choose(-(a + node) - da, (a - node) + da)

    def _abs_of_complex(self, node: Term, a: Term) -> Term:
        """|a + da| - |a| = (|a + da|^2 - |a|^2) / (|a + da| + |a|), or 0 if both are 0."""
        sum_of_moduli = node + self.value(a).modulus
        return sum_of_moduli.is_zero().choose(0, self._norm(node, a) / sum_of_moduli)

    # Functions without cuts. The linear term stays a polynomial, and the remainder is an atom.

    def _exp(self, node: Term, a: Term) -> Polynomial:
        """exp(a + da) - exp(a) = exp(a) (da + (exp(da) - 1 - da))."""
        remainder = remainders.of_exp(self.offset(a), known_small=self.within_smooth_radius)
        return (self._polynomial(a) + Polynomial.of_atoms(remainder)).scaled(node)

    def _sin(self, node: Term, a: Term) -> Polynomial:
        """sin(a + da) - sin(a) = cos(a) sin(da) + sin(a) (cos(da) - 1)."""
        return self._sinusoid(node, a, derivative=a.apply(Op.COS))

    def _cos(self, node: Term, a: Term) -> Polynomial:
        """cos(a + da) - cos(a) = -sin(a) sin(da) + cos(a) (cos(da) - 1)."""
        return self._sinusoid(node, a, derivative=-a.apply(Op.SIN))

    def _sinusoid(self, node: Term, a: Term, derivative: Term) -> Polynomial:
        """f(a + da) - f(a) = f'(a) sin(da) + f(a) (cos(da) - 1), where f is sin or cos."""
        da, small = self.offset(a), self.within_smooth_radius
        sine = self._polynomial(a) + Polynomial.of_atoms(remainders.of_sin(da, known_small=small))
        sine_term = sine.scaled(derivative)
        cosine_less_one = Polynomial.of_atoms(remainders.of_cos(da, known_small=small))
        return sine_term + cosine_less_one.scaled(node)

    def _tan(self, node: Term, a: Term) -> Polynomial:
        """tan(a + da) - tan(a) = (1 + tan(a)^2) tan(da) / (1 - p), where p = tan(a) tan(da).

        Beyond the linear term, that leaves (1 + tan(a)^2) ((tan(da) - da) + da p) / (1 - p).
        """
        da = self.offset(a)
        derivative = node * node + 1
        tan_da_less_da = remainders.of_tan(da)
        p = node * (da + tan_da_less_da)
        linear = self._polynomial(a).scaled(derivative)
        remainder = derivative * ((tan_da_less_da + da * p) / (-p + 1))
        if not self.within_smooth_radius:
            # For a large da the series fail, and that quotient can be 0 / 0.
            subtracted = self._from_argument_values(node) - node - linear.evaluated()
            remainder = remainders.is_within_series_radius(da).choose(remainder, subtracted)
        return linear + Polynomial.of_atoms(remainder)

    # Functions that are singular at 0, and cut along the negative real axis

    def _log(self, node: Term, a: Term) -> Polynomial:
        """The offset of log(a)."""
        return self._logarithm(a, subtracted=self._from_argument_values(node) - node)

    def _arg(self, node: Term, a: Term) -> Term:
        """arg(a) is im(log(a)), so its offset is the imaginary part of the logarithm's."""
        # Only the imaginary part is kept, so the change of angle can stand for that of log(a).
        subtracted = (self._from_argument_values(node) - node) * a.graph.leaf(Op.I)
        return self._logarithm(a, subtracted).evaluated().im

    def _logarithm(self, a: Term, subtracted: Term) -> Polynomial:
        """log(a + da) - log(a) = log(1 + t) = t + (log(1 + t) - t), where t = da / a."""
        t = self._polynomial(a).scaled(_safe_reciprocal(a))
        return self._allowing_for_cut(a, t, remainders.of_log(t.evaluated()), subtracted)

    def _sqrt(self, node: Term, a: Term) -> Polynomial:
        """sqrt(a + da) - sqrt(a) is ds = da / (s + sqrt(a + da)), where s = sqrt(a).

        Since da = 2 s ds + ds^2, that is the linear term da / 2s plus the remainder -ds^2 / 2s.
        """
        derivative = _safe_reciprocal(node) * 0.5
        ds = self.offset(a) / _one_if_zero(node + self.value(a).apply(Op.SQRT))
        subtracted = self._from_argument_values(node) - node
        linear = self._polynomial(a).scaled(derivative)
        return self._allowing_for_cut(a, linear, -(ds * ds * derivative), subtracted)

    def _power(self, node: Term, a: Term, b: Term) -> Polynomial:
        """(a + da)^(b + db) - a^b = a^b (exp(w) - 1), where w is the offset of b log(a).

        With t = da / a and r = log(1 + t) - t, w is the linear term b t + log(a) db plus the
        remainder b r + db (t + r). exp(w) - 1 adds its own remainder, exp(w) - 1 - w, to those.
        """
        t = self._polynomial(a).scaled(_safe_reciprocal(a))
        db = self._polynomial(b)
        w_linear = t.scaled(b) + db.scaled(_one_if_zero(a).apply(Op.LOG))
        r = remainders.of_log(t.evaluated())
        w_remainder = b * r + db.evaluated() * (t.evaluated() + r)
        w = w_linear.evaluated() + w_remainder
        remainder = w_remainder + remainders.of_exp(w, known_small=self.within_smooth_radius)
        return self._allowing_for_cut(
            a,
            linear=w_linear.scaled(node),
            remainder=remainder * node,
            subtracted=self._from_argument_values(node) - node,
        )

    def _allowing_for_cut(
        self, a: Term, linear: Polynomial, remainder: Term, subtracted: Term
    ) -> Polynomial:
        """The offset of f(a), where f is log, sqrt or a power, from two ways to compute it.

        linear + remainder holds while da is small beside a and the cut is not crossed. Otherwise
        the offset is large, so `subtracted`, which is f(a + da) - f(a) as written, is accurate.
        A crossing is also recorded in `jumps`.
        """
        if self.within_smooth_radius:
            return linear + Polynomial.of_atoms(remainder)
        da = self.offset(a)
        crosses_cut = a.re.below(0) & self._imaginary_part(a).below(0).xor(a.im.below(0))
        if a.is_real:  # It cannot cross the cut, but its angle jumps by pi if it changes sign.
            self.jumps.append((a + da.re).below(0).xor(a.below(0)))
        else:
            self.jumps.append(crosses_cut)
        t = da * _safe_reciprocal(a)
        is_small = t.norm.below(remainders.LOG_SERIES_RADIUS**2) & ~a.is_zero()
        chosen = (is_small & ~crosses_cut).choose(remainder, subtracted - linear.evaluated())
        return linear + Polynomial.of_atoms(chosen)

    # Discontinuous operations

    def _floor(self, node: Term, a: Term) -> Term:
        """floor(a + da) - floor(a) = floor(r + da) - floor(r), where r is a less any integer.

        With the nearest integer, r is small just when a tiny da matters, so r + da keeps it.
        """
        if self.within_smooth_radius:
            return node.graph.term(0)
        r = less_nearest_integer(a)
        change = (r + self.offset(a)).apply(Op.FLOOR) - r.apply(Op.FLOOR)
        self.jumps.append(~change.is_zero())
        return change

    def _where(self, node: Term, condition: Term, a: Term, b: Term) -> Term:
        """The offset of `condition ? a : b` is (a - node) + da if the sample takes a; so for b.

        The bracket is exactly 0 if the reference takes the same branch.
        """
        holds_for_sample = self.condition(condition)
        if condition.is_perturbed:
            self.jumps.append(holds_for_sample.xor(condition))
        return holds_for_sample.choose(self._to_branch(node, a), self._to_branch(node, b))

    def _to_branch(self, node: Term, branch: Term) -> Term:
        """The offset of the choice `node`, for a sample that takes `branch`."""
        return (branch - node) + self.offset(branch)

    _RULES: ClassVar[dict[Op, Callable[..., RuleResult]]] = {
        Op.ADD: _add,
        Op.SUBTRACT: _subtract,
        Op.NEGATE: _negate,
        Op.MULTIPLY: _multiply,
        Op.SQUARE: _square,
        Op.DIVIDE: _divide,
        Op.CONJ: _conj,
        Op.RE: _re,
        Op.IM: _im,
        Op.PAIR: _pair,
        Op.NORM: _norm,
        Op.ABS: _abs,
        Op.EXP: _exp,
        Op.SIN: _sin,
        Op.COS: _cos,
        Op.TAN: _tan,
        Op.LOG: _log,
        Op.ARG: _arg,
        Op.SQRT: _sqrt,
        Op.POWER: _power,
        Op.FLOOR: _floor,
        Op.WHERE: _where,
    }
    """Each takes the node and then its arguments. Conditions have no offset: see `condition`."""


def less_nearest_integer(a: Term) -> Term:
    """a, with the nearest whole number subtracted from each of its parts."""
    half = a.graph.term(0.5)
    if not a.is_real:
        half = half.apply(Op.PAIR, half)
    return a - (a + half).apply(Op.FLOOR)


def _one_if_zero(a: Term) -> Term:
    return a.is_zero().choose(1, a)


def _safe_reciprocal(a: Term) -> Term:
    """1 / a, or 1 if a is 0.

    At a = 0 the linear term is added and then subtracted again, so it need only be finite.
    """
    return a.graph.term(1) / _one_if_zero(a)
