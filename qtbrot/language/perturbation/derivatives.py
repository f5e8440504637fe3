"""A step's first derivatives, as nodes that depend only on the reference.

BLA steps and the search for critical points need the linear part of a step. A formula need not be
analytic, so one complex derivative is not enough. Instead, a leaf is moved in one direction, 1 or
i, and the chain rule carries that movement forward through the nodes. This gives the derivatives of
"Skipping" in docs/theory.md, "Perturbing a typed formula".
"""

from collections.abc import Mapping, Sequence

from qtbrot.language.perturbation.terms import Term
from qtbrot.language.program import CONDITIONS, Op


def directional_derivatives(
    nodes: Sequence[Term], leaf_directions: Mapping[Term, Term]
) -> dict[Term, Term]:
    """The derivative of each node as some leaves move in given directions, and the rest stay.

    Each of `nodes` must come after its arguments.
    """
    derivatives = dict(leaf_directions)
    for node in nodes:
        if node in derivatives:
            continue
        of_arguments = [derivatives[argument] for argument in node.arguments]
        if node.op in CONDITIONS or all(each.integer == 0 for each in of_arguments):
            derivatives[node] = node.graph.term(0)
        else:
            derivatives[node] = _chain_rule(node, of_arguments)
            if _is_singular_at_zero(node):
                # The chain rule would give infinity times 0, as for sqrt(max(x, 0)) at negative x.
                is_still = node.arguments[0].is_zero() & of_arguments[0].is_zero()
                derivatives[node] = is_still.choose(0, derivatives[node])
    return derivatives


def _is_singular_at_zero(node: Term) -> bool:
    """Whether its operation has a finite value at 0, but no derivative there."""
    if node.op is Op.ABS:
        return not node.arguments[0].is_real
    return node.op in (Op.SQRT, Op.POWER, Op.ARG)


def _chain_rule(node: Term, of_arguments: list[Term]) -> Term:
    """A node's directional derivative, given those of its arguments.

    Each operation that is not analytic has a case of its own.
    """
    a, da = node.arguments[0], of_arguments[0]
    match node.op:
        case Op.CONJ | Op.RE | Op.IM | Op.PAIR:  # These are linear over the real numbers.
            return node.graph.make(node.op, *of_arguments)
        case Op.WHERE:
            condition, (_, if_true, if_false) = a, of_arguments
            return condition.choose(if_true, if_false)
        case Op.NORM:
            return (a.conj * da).re * 2
        case Op.ABS if a.is_real:
            return a.below(0).choose(-da, da)
        case Op.ABS:
            return (a.conj * da).re / node
        case Op.ARG:
            return (da / a).im
    pairs = zip(partial_derivatives(node), of_arguments, strict=True)
    return node.graph.total(partial * derivative for partial, derivative in pairs)


def partial_derivatives(node: Term) -> list[Term]:
    """The derivative of a node's operation by each of its arguments, a and perhaps b.

    An operation that is not analytic has no such derivative. It gives a number whose modulus is the
    most by which it can stretch a small change, which is all that bounds.py needs.
    """
    one = node.graph.term(1)
    a, b = node.arguments[0], node.arguments[-1]
    match node.op:
        case Op.ADD | Op.PAIR:
            return [one, one]
        case Op.CONJ | Op.RE | Op.IM | Op.ABS:
            return [one]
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
            return [node.graph.term(0)]
    raise NotImplementedError(f"partial_derivatives has no case for {node.op.name}")
