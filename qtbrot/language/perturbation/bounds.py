"""How large an offset can be before a step stops being smooth, or nearly linear.

The fast ways to advance a sample hold only near the reference, and it must be known beforehand how
near. Suppose that no variable's offset, nor the pixel's, exceeds r. Then each node's offset is at
most about slope r + curvature r^2, and those two coefficients follow from its arguments'. Comparing
that with the node's distance from trouble gives two radii:

- Within the *smooth radius*, no comparison changes, no cut or pole is near, and the series of
  remainders.py converge quickly. So the step that computes only offsets holds.
- Within the *fold radius*, no argument of `abs` reaches 0. A BLA step needs that as well.

Each radius is kept as its reciprocal. A sum of reciprocals then respects every limit at once, and
0 means no limit. All of it depends only on the reference. These are the bounds of "Three kinds of
step" and "Skipping" in docs/theory.md, "Perturbing a typed formula".
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from qtbrot.language.perturbation.derivatives import partial_derivatives
from qtbrot.language.perturbation.offsets import less_nearest_integer
from qtbrot.language.perturbation.terms import Graph, Term
from qtbrot.language.program import CONDITIONS, Op

_MARGIN_DIVISOR = 4
"""The linear and the quadratic term may each use a quarter of a margin, so half is to spare."""


class OffsetBound(NamedTuple):
    """While no leaf's offset exceeds r, a node's is at most about slope r + curvature r^2."""

    slope: Term
    curvature: Term


class OffsetBounds:
    """The bound on each node of one step, in `of_node`, and the reciprocals of the step's radii."""

    def __init__(self, graph: Graph, nodes: Sequence[Term], largest_r: Term | float = 0) -> None:
        """Each of `nodes` must come after its arguments.

        Terms in r^3 and higher are added to the curvatures, as large as they are at `largest_r`.
        """
        self._graph, self._largest_r = graph, largest_r
        self.of_node: dict[Term, OffsetBound] = {}
        self.inverse_smooth_radius = graph.term(0)
        self.inverse_fold_radius = graph.term(0)
        for node in nodes:
            self.of_node[node] = self._bound(node)
            if node.is_perturbed and node.arguments:
                self._narrow_radii(node)

    def _bound(self, node: Term) -> OffsetBound:
        """A node's bound, from its arguments'."""
        zero = self._graph.term(0)
        if not node.is_perturbed:
            return OffsetBound(slope=zero, curvature=zero)
        # A leaf's offset is r itself. A condition has no offset, and its bound is never read.
        if not node.arguments or node.op in CONDITIONS:
            return OffsetBound(slope=self._graph.term(1), curvature=zero)
        if node.op is Op.WHERE:
            return self._bound_of_reference_branch(*node.arguments)
        return self._bound_by_chain_rule(node)

    def _bound_of_reference_branch(self, condition: Term, a: Term, b: Term) -> OffsetBound:
        """Within the smooth radius, a sample takes the same branch as the reference."""
        if_true, if_false = self.of_node[a], self.of_node[b]
        return OffsetBound(
            slope=condition.choose(if_true.slope, if_false.slope),
            curvature=condition.choose(if_true.curvature, if_false.curvature),
        )

    def _bound_by_chain_rule(self, node: Term) -> OffsetBound:
        """Each argument's bound times |partial derivative|, plus the operation's own curvature."""
        factors = [partial.modulus for partial in partial_derivatives(node)]
        pairs = list(zip(factors, (self.of_node[each] for each in node.arguments), strict=True))
        slope = self._graph.total(factor * bound.slope for factor, bound in pairs)
        inherited = self._graph.total(factor * bound.curvature for factor, bound in pairs)
        return OffsetBound(slope, inherited + self._own_curvature(node, slope))

    def _own_curvature(self, node: Term, slope: Term) -> Term:
        """The coefficient of r^2 that an operation adds even if its arguments move linearly.

        For a function f(a), that is |f''(a)| slope_a^2, to within a small factor. `slope` is the
        node's own, |f'(a)| slope_a, and is reused wherever f'' is a multiple of f'.
        """
        a, b = node.arguments[0], node.arguments[-1]
        slope_a, slope_b = (
            bound.slope + bound.curvature * self._largest_r
            for bound in (self.of_node[a], self.of_node[b])
        )
        match node.op:
            case Op.ADD | Op.SUBTRACT | Op.NEGATE | Op.CONJ | Op.RE | Op.IM | Op.PAIR | Op.FLOOR:
                return self._graph.term(0)
            case Op.ABS if a.is_real:  # It is linear on each side of its fold.
                return self._graph.term(0)
            case Op.MULTIPLY | Op.SQUARE | Op.NORM:  # This is the term da db.
                return slope_a * slope_b
            case Op.DIVIDE:  # The offset is its linear term times 1 - db / b + ...
                return slope * slope_b / b.modulus
            case Op.EXP | Op.SIN | Op.COS:  # |f''| = |f|
                return node.modulus * slope_a * slope_a
            case Op.TAN:  # f'' = 2 f f'
                return slope * slope_a * node.modulus
            case (
                Op.POWER
            ):  # In exp(b log a), the terms are from exp, from log and from the product.
                return slope * (slope / node.modulus + (slope_a / a.modulus) + slope_b)
            case Op.SQRT | Op.LOG | Op.ARG | Op.ABS:  # |f''| is about |f'| / |a|.
                return slope * slope_a / a.modulus
        raise NotImplementedError(f"_own_curvature has no case for {node.op.name}")

    def _narrow_radii(self, node: Term) -> None:
        """Adds the limits that one node sets to the step's two reciprocal radii."""
        if node.op is Op.ABS:
            (a,) = node.arguments
            self.inverse_fold_radius += self._inverse_radius(a, margin=a)
        for inverse_radius in self._limits_on_smoothness(node):
            self.inverse_smooth_radius += inverse_radius

    def _limits_on_smoothness(self, node: Term) -> Iterator[Term]:
        """A reciprocal radius for each pole, cut, jump or series that a node's operation has."""
        a, b = node.arguments[0], node.arguments[-1]
        match node.op:
            case Op.DIVIDE:  # The pole is at b = 0.
                yield self._inverse_radius(b, margin=b)
            case Op.EXP | Op.SIN | Op.COS:  # Their series need |da| below a half.
                yield self._inverse_radius(a, margin=self._graph.term(1))
            case Op.TAN:  # So does this one, and its nearest pole is about 1 / |tan a| away.
                yield self._inverse_radius(a, margin=self._graph.term(1) / (node.modulus + 1))
            case Op.LOG | Op.ARG | Op.SQRT | Op.POWER:
                yield self._inverse_radius(a, margin=_distance_to_cut(a))
                yield self._inverse_radius(a, margin=a)  # The singularity is at a = 0.
                if node.op is Op.POWER:  # Its series for exp needs a small relative change.
                    yield self._inverse_radius(node, margin=node)
            case Op.FLOOR:  # Each part jumps at the nearest whole number.
                distance = less_nearest_integer(a)
                for part in [distance] if a.is_real else [distance.re, distance.im]:
                    yield self._inverse_radius(a, margin=part)
            case Op.LESS | Op.AT_MOST | Op.EQUAL:  # Either side may close the gap between them.
                gap = a - b if node.op is Op.EQUAL else (a - b).re
                yield self._inverse_radius(a, margin=gap) + self._inverse_radius(b, margin=gap)
            case Op.ADD | Op.SUBTRACT | Op.NEGATE | Op.MULTIPLY | Op.SQUARE | Op.NORM:
                pass  # These are polynomials.
            case Op.CONJ | Op.RE | Op.IM | Op.PAIR | Op.ABS:
                pass  # Their rules for offsets are exact at any distance.
            case Op.WHERE | Op.NOT | Op.AND | Op.OR:
                pass  # The comparisons that they read have limits of their own.
            case _:
                raise NotImplementedError(f"_limits_on_smoothness has no case for {node.op.name}")

    def _inverse_radius(self, node: Term, margin: Term) -> Term:
        """1 / r, for a radius r within which a node's offset is at most half of m = |margin|.

        It is 4 slope / m + sqrt(4 curvature / m), so that neither slope r nor curvature r^2 can
        exceed m / 4.
        """
        slope, curvature = self.of_node[node]
        for_curvature_squared = curvature * _MARGIN_DIVISOR / margin.modulus
        for_slope = slope * _MARGIN_DIVISOR / margin.modulus
        if for_curvature_squared.integer == 0:
            return for_slope
        return for_slope + for_curvature_squared.apply(Op.SQRT).re


def inverse_smooth_radius_of(graph: Graph, nodes: Sequence[Term], first: OffsetBounds) -> Term:
    """1 / r, for a smooth radius r that allows for terms of every order.

    The `first` bounds stop at r^2. That says little of z^12 where |z| is a half, since its higher
    terms are the largest. So the bounds are found again for offsets up to the first radius, or up
    to about 1 if that is less. The first radius can be infinite, where all the low terms vanish.
    """
    inverse_largest = first.inverse_smooth_radius + 1
    inverse = OffsetBounds(graph, nodes, graph.term(1) / inverse_largest).inverse_smooth_radius
    if inverse == first.inverse_smooth_radius:  # No higher term matters.
        return inverse
    return inverse.below(inverse_largest).choose(inverse_largest, inverse)


def _distance_to_cut(a: Term) -> Term:
    """A number whose modulus is how far a can move before it meets the negative real axis.

    That is im(a) in the left half-plane, and a itself in the right. A real a only ever moves along
    the axis, so for it what matters is the distance to 0, where its sign changes.
    """
    return a if a.is_real else a.re.below(0).choose(a.im, a)
