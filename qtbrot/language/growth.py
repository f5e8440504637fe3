"""How fast a program's orbits grow once they are large."""

import math
from collections.abc import Mapping

from qtbrot.language.orbit import value_of
from qtbrot.language.program import CONDITIONS, PIXEL, Node, Op, Program

_ROUNDS = 6
"""Passes through all the steps, after which variables that feed each other have settled."""
_SLOWER_THAN_A_POWER = Op.LOG, Op.ARG, Op.TAN, *CONDITIONS


def degree_at_infinity(program: Program, inputs: Mapping[str, complex]) -> float | None:
    """The d for which a step takes a large |z| to about |z|^d, if there is one above 1.

    For steps that take turns it is their geometric mean. Leading terms are taken not to cancel.
    """
    exponents = _fixed_exponents(program, inputs)
    degrees = dict.fromkeys(program.variables, 1.0)
    for _ in range(_ROUNDS):
        before = degrees["z"]
        for step in program.steps:
            known: dict[int, float] = {}
            for index in program.needed(step.values):
                node = program.nodes[index]
                if node.op is Op.VARIABLE:
                    known[index] = degrees[str(node.label)]
                else:
                    known[index] = _degree(node, [known[k] for k in node.arguments], exponents)
            degrees = dict(zip(program.variables, map(known.__getitem__, step.values), strict=True))
        if not 0 < degrees["z"] < math.inf:
            return None
    growth = float((degrees["z"] / before) ** (1 / len(program.steps)))
    return growth if growth > 1 else None


def _fixed_exponents(program: Program, inputs: Mapping[str, complex]) -> dict[int, float]:
    """The real part of each exponent that is the same for all samples and steps."""
    moving = program.depending(lambda node: node.op is Op.VARIABLE or node.label == PIXEL)
    exponents = {node.arguments[1] for node in program.nodes if node.op is Op.POWER}
    return {k: value_of(program, k, inputs).real for k in exponents - moving}


def _degree(node: Node, given: list[float], exponents: Mapping[int, float]) -> float:
    """A node's degree from its arguments'. It is infinite if it is unknown or beyond any power."""
    if node.op in _SLOWER_THAN_A_POWER or not any(given):
        return 0.0
    if not all(map(math.isfinite, given)):
        return math.inf
    match node.op:
        case Op.MULTIPLY:
            return given[0] + given[1]
        case Op.DIVIDE:
            return given[0] - given[1]
        case Op.SQUARE | Op.NORM:
            return 2 * given[0]
        case Op.SQRT:
            return given[0] / 2
        case Op.POWER:
            exponent = exponents.get(node.arguments[1])
            return math.inf if exponent is None else given[0] * exponent
        case Op.WHERE:
            return max(given[1:])
        case Op.EXP | Op.SIN | Op.COS:  # These grow faster than any power.
            return math.inf if given[0] > 0 else 0.0
        case Op.ADD | Op.SUBTRACT | Op.PAIR:
            return max(given)
        case Op.NEGATE | Op.RE | Op.IM | Op.CONJ | Op.ABS | Op.FLOOR:
            return given[0]
    raise NotImplementedError(f"_degree has no case for {node.op.name}")
