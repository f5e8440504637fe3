"""Recognising a program that the built-in engine can run: z -> after(before(z)^p) + c.

The program is multiplied out exactly, so the spelling does not matter and a near miss is no match.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import cache, lru_cache
from itertools import product
from typing import NamedTuple

from qtbrot.language.exact import Exact, ExactComplex, TooLargeError
from qtbrot.language.program import BAILOUT, CONSTANT, PIXEL, Node, Op, Program
from qtbrot.scene.step import Algebra, Fold, step_in

_HIGHEST_POWER = 16  # Trying a higher one would be slow, and no engine would take it.
_MOST_OPERATIONS = 200  # No spelling of such a step needs more.
_FOLDS = sorted((Fold(*flags) for flags in product([False, True], repeat=3)), key=sum)
_ZERO = ExactComplex(Exact())


@cache
def _raised(z: ExactComplex, power: int) -> ExactComplex:
    return z**power


_step = step_in(
    Algebra[ExactComplex, ExactComplex](
        abs_re=lambda z: ExactComplex(abs(z.re), z.im),
        abs_im=lambda z: ExactComplex(z.re, abs(z.im)),
        conjugate=ExactComplex.conjugate,
        raised=_raised,
        plus=ExactComplex.__add__,
        raised_plus=lambda z, power, c: _raised(z, power) + c,
    )
)


class FoldedPower(NamedTuple):
    power: int
    before: Fold
    after: Fold


class _NoPolynomialError(Exception):
    pass


@lru_cache(maxsize=64)
def folded_power(program: Program, julia: bool) -> FoldedPower | None:
    """What each of its steps computes, if that has this form."""
    if len(program.variables) > 1:
        return None
    c = _unknown(CONSTANT if julia else PIXEL)
    values = {_multiplied_out(program, step.values[0]) for step in program.steps}
    if len(values) > 1 or (value := values.pop()) is None:
        return None
    return next(
        (each for each in _candidates(value) if _step(each, _unknown("z"), c) == value), None
    )


def has_usual_start(program: Program, julia: bool) -> bool:
    """Whether z starts at 0, or in Julia mode at the pixel."""
    return _multiplied_out(program, program.start[0]) == (_unknown(PIXEL) if julia else _ZERO)


@lru_cache(maxsize=64)
def escape_radius(program: Program, bailout: float) -> float | None:
    """The radius, if leaving a circle round 0 is all that ends an orbit."""
    radii = set()
    for step in program.steps:
        op, sides, _ = program.nodes[step.until]
        if op is not Op.LESS:
            return None
        level, size, z = (_multiplied_out(program, k, bailout) for k in (*sides, step.values[0]))
        if not (level and size and z) or (square := level.re.constant) is None:
            return None
        if not 0 < square < 2**1000 or size.re != z.norm():
            return None
        radii.add(math.sqrt(square))
    return radii.pop() if len(radii) == 1 else None


def _candidates(value: ExactComplex) -> Iterator[FoldedPower]:
    """Those of the same degree, the cheapest first. A fold after the power costs more."""
    power = max(map(_degree, (value.re, value.im)))
    if 2 <= power <= _HIGHEST_POWER:
        steps = [FoldedPower(power, *folds) for folds in product(_FOLDS, _FOLDS)]
        yield from sorted(steps, key=lambda step: (any(step.after), sum(step.before + step.after)))


def _degree(polynomial: Exact) -> int:
    degrees = (
        sum(_degree(Exact(each.inside)) if each.inside else 1 for each in monomial)
        for monomial, _ in polynomial.terms
    )
    return max(degrees, default=0)


def _unknown(name: str) -> ExactComplex:
    return ExactComplex(Exact.unknown(f"re {name}"), Exact.unknown(f"im {name}"))


@lru_cache(maxsize=256)
def _multiplied_out(program: Program, root: int, bailout: float = 0) -> ExactComplex | None:
    """None if it is no polynomial, or a large one. Without a value, the bailout is an unknown."""

    def apply(node: Node, given: list[ExactComplex]) -> ExactComplex:
        if node.label == BAILOUT and bailout:
            return ExactComplex(Exact.number(Fraction(repr(bailout))))
        return _apply(node, given)

    if len(program.needed([root])) > _MOST_OPERATIONS:
        return None
    known: dict[int, ExactComplex] = {}
    try:
        program.compute([root], known, apply)
    except (_NoPolynomialError, TooLargeError):
        return None
    return known[root]


def _apply(node: Node, given: list[ExactComplex]) -> ExactComplex:
    match node.op, given:
        case Op.NUMBER, _:
            return ExactComplex(Exact.number(Fraction(node.label or 0)))
        case Op.I, _:
            return ExactComplex(Exact(), Exact.number(1))
        case Op.INPUT | Op.VARIABLE, _:
            return _unknown(str(node.label))
        case Op.ADD, [a, b]:
            return a + b
        case Op.SUBTRACT, [a, b]:
            return a - b
        case Op.MULTIPLY, [a, b]:
            return a * b
        case Op.DIVIDE, [a, b] if norm := b.norm().constant:
            return a * b.conjugate() * ExactComplex(Exact.number(1 / norm))
        case Op.NEGATE, [a]:
            return -a
        case Op.SQUARE, [a]:
            return a * a
        case Op.PAIR, [a, b]:
            return ExactComplex(a.re, b.re)
        case Op.RE, [a]:
            return ExactComplex(a.re)
        case Op.IM, [a]:
            return ExactComplex(a.im)
        case Op.CONJ, [a]:
            return a.conjugate()
        case Op.NORM, [a]:
            return ExactComplex(a.norm())
        case Op.ABS, [a] if not (a.re.terms and a.im.terms):
            return ExactComplex(abs(a.re + a.im))
    raise _NoPolynomialError
