"""One step of an offset from the reference, with no subtraction of nearly equal numbers.

The next offset is f(Z + z) - f(Z) + c. Computed as written, it loses every digit when z is tiny. So
the difference of powers is factored as z (w^(p-1) + ... + Z^(p-1)), and the difference across a
fold is found from the sign of the reference. See "Perturbation" in docs/theory.md.
"""

from typing import NamedTuple

from qtbrot.kernels.iteration.rule import Rule, second_bit
from qtbrot.kernels.jit import inline
from qtbrot.kernels.vector.arithmetic import join, larger, times_plus
from qtbrot.kernels.vector.lanes import Complex, Real
from qtbrot.scene.step import Algebra, step_in


class OffsetIterate(NamedTuple):
    """Offsets z from the reference's Z, with the whole values w = Z + z.

    A step's result is linear in z and of degree p - 1 in Z and w, so the two may be in different
    units. P is Z again, in the units of z. F is the reference's power, in those of the result.
    """

    Z: complex
    P: complex
    F: complex
    z: Complex
    w: Complex


@inline
def perturbed_step(rule: Rule, offset: OffsetIterate, c: Complex) -> Complex:
    """f(w) - f(Z) + c."""
    return _step(rule, offset, c).z


@inline
def _abs_re(offset: OffsetIterate) -> OffsetIterate:
    Z, P, F, z, w = offset
    z, w = join(_abs_difference(P.real, z.real), z.imag), join(abs(w.real), w.imag)
    return OffsetIterate(complex(abs(Z.real), Z.imag), P, F, z, w)


@inline
def _abs_im(offset: OffsetIterate) -> OffsetIterate:
    Z, P, F, z, w = offset
    z, w = join(z.real, _abs_difference(P.imag, z.imag)), join(w.real, abs(w.imag))
    return OffsetIterate(complex(Z.real, abs(Z.imag)), P, F, z, w)


@inline
def _conjugate(offset: OffsetIterate) -> OffsetIterate:
    Z, P, F, z, w = offset
    return OffsetIterate(Z.conjugate(), P, F, join(z.real, -z.imag), join(w.real, -w.imag))


@inline
def _raised(offset: OffsetIterate, power: int) -> OffsetIterate:
    Z, _, F, z, w = offset
    z = _power_quotient(w, Z, power) * z
    return OffsetIterate(F, F, F, z, z + F)


@inline
def _plus(offset: OffsetIterate, c: Complex) -> OffsetIterate:
    """This ends a step, so only the offsets are kept up."""
    Z, P, F, z, w = offset
    return OffsetIterate(Z, P, F, z + c, w)


@inline
def _raised_plus(offset: OffsetIterate, power: int, c: Complex) -> OffsetIterate:
    Z, P, F, z, w = offset
    return OffsetIterate(Z, P, F, times_plus(_power_quotient(w, Z, power), z, c), w)


_step = step_in(Algebra(_abs_re, _abs_im, _conjugate, _raised, _plus, _raised_plus), inline)


@inline
def _power_quotient(w: Complex, Z: complex, power: int) -> Complex:
    """(w^k - Z^k) / (w - Z), as k doubles or steps by one through the bits of the power."""
    quotient, w_power, Z_power = w + Z, w, Z
    if power == 2:
        return quotient
    bit = second_bit(power)
    while True:
        Z_power *= Z_power
        if power & bit:
            quotient = times_plus(quotient, w, Z_power)
            Z_power *= Z
        if bit == 1:
            return quotient
        w_power = w_power * w_power * w if power & bit else w_power * w_power
        quotient *= w_power + Z_power
        bit >>= 1


@inline
def _abs_difference(P: float, d: Real) -> Real:
    """|P + d| - |P|."""
    outwards = d * (-1.0 if P < 0 else 1.0)
    return larger(outwards, -outwards - 2 * abs(P))
