"""A formula as the kernels take it, and its step in doubles.

Compiling a kernel for each formula would make users wait. So a built-in formula is a run-time
value, a Rule, whose branches go the same way at every step and so cost next to nothing.
See "Lanes" in docs/theory.md.
"""

import math
from typing import NamedTuple

from qtbrot.kernels.iteration.floatexp import exponent
from qtbrot.kernels.jit import inline
from qtbrot.kernels.vector.arithmetic import broadcast, join, square_plus
from qtbrot.kernels.vector.lanes import Complex
from qtbrot.scene.step import Algebra, Fold, step_in

_ATTRACTED = -24.0
# With folds an orbit can contract for a while by chance, far from the critical point.
_ATTRACTED_WITH_FOLDS = -96.0


class Rule(NamedTuple):
    """Its branches are predictable, so one kernel serves all formulas."""

    power: int
    before: Fold
    after: Fold
    julia: bool
    bailout_squared: float
    limit: int
    is_watched: bool
    """Whether the iterates are shown to the patch's watch."""
    tracks_derivative: bool
    """Whether each sample's derivative by the pixel is kept. The step must have no folds."""


@inline
def is_holomorphic(rule: Rule) -> bool:
    return not (_folds(rule.before) or _folds(rule.after))


@inline
def _folds(fold: Fold) -> bool:
    return fold.abs_re or fold.abs_im or fold.conjugate


@inline
def is_quadratic(rule: Rule) -> bool:
    """Whether the step is just z^2 + c."""
    return rule.power == 2 and is_holomorphic(rule)


@inline
def as_quadratic(rule: Rule) -> Rule:
    """The same rule made of constants, which clears the branches out of an inlined loop."""
    julia, bailout_squared, limit, is_watched, tracks_derivative = rule[3:]
    plain = Fold(False, False, False)
    return Rule(2, plain, plain, julia, bailout_squared, limit, is_watched, tracks_derivative)


def gain_per_step(power: int) -> float:
    """log2 |dz_n/dz_1|^2 is p - 1 times the sum, over the steps, of log2 |z|^2 plus this."""
    return 2 * math.log2(power) / (power - 1)


@inline
def attraction_threshold(rule: Rule, n: int) -> float:
    """An orbit is interior once log2 |dz_n/dz_1|^2 is below this.

    Outside orbits that creep past a parabolic point contract like 1 / n^2, so that is allowed for.
    """
    return (_ATTRACTED if is_holomorphic(rule) else _ATTRACTED_WITH_FOLDS) - 4 * exponent(n + 1.0)


@inline
def second_bit(power: int) -> int:
    """The value of the binary digit after the leading one."""
    return 8 if power >= 16 else 4 if power >= 8 else 2 if power >= 4 else 1


@inline
def _raised(z: Complex, power: int) -> Complex:
    """By squaring, from the highest bit of the power down."""
    bit, result = second_bit(power), z
    while bit:
        result = result * result
        if power & bit:
            result = result * z
        bit >>= 1
    return result


@inline
def _raised_plus(z: Complex, power: int, c: Complex) -> Complex:
    return square_plus(z, c) if power == 2 else _raised(z, power) + c


@inline
def derivative_at(power: int, z: Complex) -> Complex:
    """That of z^power."""
    if power == 2:
        return z + z
    return _raised(z, power - 1) * broadcast(power)


step = step_in(
    Algebra[Complex, Complex](
        abs_re=inline(lambda z: join(abs(z.real), z.imag)),
        abs_im=inline(lambda z: join(z.real, abs(z.imag))),
        conjugate=inline(lambda z: join(z.real, -z.imag)),
        raised=_raised,
        plus=inline(lambda z, c: z + c),
        raised_plus=_raised_plus,
    ),
    inline,
)
