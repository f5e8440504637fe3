"""Offsets and values for samples that may be far from the reference.

There are two ways to find a sample's value of a node. Adding the offset to the reference's value is
usually the accurate one. But if the sample's value is much smaller than the reference's, as a
denominator's is beside a pole, that sum cancels. Applying the operation directly to the sample's
values of the arguments is then better. The rules here build both, and a choice between them at run
time. They make the full step of "Three kinds of step", and the step from the base at infinity of
"Bases", in docs/theory.md, "Perturbing a typed formula".
"""

from collections.abc import Mapping

from qtbrot.language.perturbation.offsets import OffsetRules, RuleResult
from qtbrot.language.perturbation.terms import Term
from qtbrot.language.program import CONDITIONS, Op

_LINEAR = {Op.ADD, Op.SUBTRACT, Op.NEGATE, Op.CONJ, Op.RE, Op.IM, Op.PAIR}
"""These are linear over the real numbers."""

_KEEP_RELATIVE_PRECISION = {
    Op.MULTIPLY,
    Op.DIVIDE,
    Op.SQUARE,
    Op.NEGATE,
    Op.CONJ,
    Op.NORM,
    Op.ABS,
    Op.PAIR,
    Op.WHERE,
}
"""The results of these are as precise as their arguments, so computing directly is always safe."""

_ERROR_SCALES_WITH_RESULT = {Op.EXP, Op.SQRT, Op.POWER}
"""The rounding error of these is in proportion to their result, and not to their arguments."""

_MUCH_SMALLER = 256
"""A ratio of squared moduli. A value so far below the reference's loses 4 bits in a + da."""


class FullStepRules(OffsetRules):
    """The rules for offsets of any size, with each of the sample's values found the better way."""

    within_smooth_radius = False

    def __init__(
        self, leaf_offsets: Mapping[Term, Term], variable_values: Mapping[Term, Term]
    ) -> None:
        """`variable_values` gives the sample's own value of each variable, from its last step.

        That is used only where it is much smaller than the reference's.
        """
        super().__init__(leaf_offsets)
        self._values: dict[Term, Term] = {}
        self._piecewise_constant: dict[Term, bool] = {}
        for variable, own in variable_values.items():
            self._values[variable] = _more_accurate(
                variable,
                by_offset=variable + leaf_offsets[variable],
                direct=own,
                error_scales=[own],
            )

    def value(self, node: Term) -> Term:
        """The sample's own value of a node."""
        if node not in self._values:
            self._values[node] = self._new_value(node)
        return self._values[node]

    def _difference(self, a: Term, b: Term) -> Term:
        """(a + da) - (b + db), subtracted directly where both are much smaller than a - b."""
        first, second = self.value(a), self.value(b)
        if self._is_piecewise_constant(a) and self._is_piecewise_constant(b):
            is_unmoved = self.offset(a).is_zero() & self.offset(b).is_zero()
            return is_unmoved.choose(a - b, first - second)
        return _more_accurate(
            a - b,
            direct=first - second,
            by_offset=super()._difference(a, b),
            error_scales=[first, second],
        )

    def _apply_rule(self, node: Term) -> RuleResult:
        a = node.arguments[0]
        if node.op is Op.FLOOR and self._is_piecewise_constant(a):
            change = self.offset(a).is_zero().choose(0, self.value(a).apply(Op.FLOOR) - node)
            self.jumps.append(~change.is_zero())
            return change
        return super()._apply_rule(node)

    def _imaginary_part(self, a: Term) -> Term:
        if self._is_piecewise_constant(a):
            return self.offset(a).is_zero().choose(a.im, self.value(a).im)
        return super()._imaginary_part(a)

    def _to_branch(self, node: Term, branch: Term) -> Term:
        """A branch that the reference does not take can be infinite for it, as 1 / round(z) is."""
        usual = super()._to_branch(node, branch)
        if not (branch.is_perturbed and self._is_piecewise_constant(branch)):
            return usual
        is_unmoved = self.offset(branch).is_zero()
        return is_unmoved.choose(usual, self.value(branch) - node)

    def _is_piecewise_constant(self, node: Term) -> bool:
        """Whether samples can differ in a node only through a floor or a choice of branch.

        Such a node can lie exactly on a discontinuity for many samples, as round(z) / 0.3 does
        where it is 0. The rounding in a + da would put them on either side, so a sample that
        differs from the reference computes it directly.
        """
        if node not in self._piecewise_constant:
            numbers = [each for each in node.arguments if each.op not in CONDITIONS]
            self._piecewise_constant[node] = (
                not node.is_perturbed
                or node.op is Op.FLOOR
                or (bool(numbers) and all(map(self._is_piecewise_constant, numbers)))
            )
        return self._piecewise_constant[node]

    def _new_value(self, node: Term) -> Term:
        """Builds the sample's value of a node, in whichever ways can be the more accurate."""
        is_leaf, is_piecewise_constant = not node.arguments, self._is_piecewise_constant(node)
        # Only floor's offset can tell on which side of a whole number a sample is.
        if is_leaf or not node.is_perturbed or node.op is Op.FLOOR:
            return super().value(node)
        direct = self._direct_value(node)
        if node.op in _KEEP_RELATIVE_PRECISION:
            return direct
        by_offset = super().value(node)
        if is_piecewise_constant:
            return self.offset(node).is_zero().choose(node, direct)
        if node.op in _ERROR_SCALES_WITH_RESULT:
            error_scales = [direct]
        elif node.op is Op.TAN:  # Beside a pole, only the offset tells how large the result is.
            error_scales = [by_offset]
        else:
            error_scales = [self.value(argument) for argument in node.arguments]
        return _more_accurate(node, direct=direct, by_offset=by_offset, error_scales=error_scales)

    def _direct_value(self, node: Term) -> Term:
        """A node's operation applied to the sample's values. Offsets still choose a branch."""
        if node.op is Op.WHERE:
            condition, a, b = node.arguments
            return self.condition(condition).choose(self.value(a), self.value(b))
        return self._from_argument_values(node)


class RulesFromInfinity(FullStepRules):
    """For a step from a base at infinity, where a sample shares no digits with the reference.

    The step tends to a limit there, so whatever is not linear in the variables is small, as exp(z)
    is far to the left. Such a node is computed directly, and its offset by plain subtraction.
    """

    def _apply_rule(self, node: Term) -> RuleResult:
        if _is_nonlinear_in_variables(node):
            return self.value(node) - node
        return super()._apply_rule(node)

    def _new_value(self, node: Term) -> Term:
        if _is_nonlinear_in_variables(node):
            return self._direct_value(node)
        return super()._new_value(node)


def _is_nonlinear_in_variables(node: Term) -> bool:
    """Whether a node's own operation is nonlinear in those arguments that depend on a variable."""
    if node.op in _LINEAR:
        return False
    varying = [each for each in node.arguments if each.index in node.graph.varying]
    if node.op is Op.MULTIPLY:  # A product with a fixed factor is linear in the other.
        return len(varying) == 2
    return bool(varying)


def _more_accurate(
    reference: Term, *, direct: Term, by_offset: Term, error_scales: list[Term]
) -> Term:
    """The node that chooses between two computations of a sample's value.

    The rounding error of `by_offset` is in proportion to `reference`, and that of `direct` to the
    `error_scales`. `direct` is chosen only where those are much the smaller.
    """
    squared_scale = reference.graph.total(each.norm for each in error_scales)
    return (squared_scale * _MUCH_SMALLER).below(reference.norm).choose(direct, by_offset)
