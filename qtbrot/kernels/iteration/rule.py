"""One step of every formula: z -> after(before(z)^p) + c."""

from typing import NamedTuple

from qtbrot.kernels.jit import inline
from qtbrot.kernels.vector.arithmetic import join, square_plus
from qtbrot.kernels.vector.lanes import Complex


class Rule(NamedTuple):
    """A formula as the kernels take it. Its branches are predictable, so one kernel serves all."""

    power: int
    abs_before: bool
    conjugate: bool
    abs_re_after: bool
    abs_im_after: bool
    julia: bool
    bailout_squared: float
    limit: int
    texture: int  # 0, or one of those in orbit_statistics.py
    seeks_least: bool


@inline
def keeps_statistics(rule: Rule) -> bool:
    return rule.texture != 0 or rule.seeks_least


@inline
def is_holomorphic(rule: Rule) -> bool:
    return not (rule.abs_before or rule.conjugate or rule.abs_re_after or rule.abs_im_after)


@inline
def is_quadratic(rule: Rule) -> bool:
    """Whether the step is just z^2 + c."""
    return rule.power == 2 and is_holomorphic(rule)


@inline
def as_quadratic(rule: Rule) -> Rule:
    """The same rule made of constants, which clears the branches out of an inlined loop."""
    julia, bailout_squared, limit, texture, seeks_least = rule[5:]
    return Rule(2, False, False, False, False, julia, bailout_squared, limit, texture, seeks_least)


@inline
def step(rule: Rule, z: Complex, c: Complex) -> Complex:
    if rule.abs_before:
        z = join(abs(z.real), abs(z.imag))
    if rule.conjugate:
        z = join(z.real, -z.imag)
    if rule.power == 2 and not (rule.abs_re_after or rule.abs_im_after):
        return square_plus(z, c)
    z = _raised(z, rule.power)
    if rule.abs_re_after:
        z = join(abs(z.real), z.imag)
    if rule.abs_im_after:
        z = join(z.real, abs(z.imag))
    return z + c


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
