"""One step of an offset from the reference, with no subtraction of nearly equal numbers."""

from qtbrot.kernels.iteration.rule import Rule, second_bit
from qtbrot.kernels.jit import inline
from qtbrot.kernels.vector.arithmetic import join, larger, times_plus
from qtbrot.kernels.vector.lanes import Complex, Real


@inline
def perturbed_step(
    rule: Rule, Z: complex, F: complex, z: Complex, w: Complex, c: Complex
) -> Complex:
    """f(w) - f(Z) + c, where w = Z + z and F is what f applies abs to at Z.

    The result is linear in z and of degree p - 1 in Z and w, so the two may be given in different
    units. F must be in the units of the offset that meets it: those of z, or of the result.
    """
    if rule.abs_before:
        z = join(_abs_difference(F.real, z.real), _abs_difference(F.imag, z.imag))
        Z, w = complex(abs(Z.real), abs(Z.imag)), join(abs(w.real), abs(w.imag))
    if rule.conjugate:
        Z, z, w = Z.conjugate(), join(z.real, -z.imag), join(w.real, -w.imag)
    factor = w + Z if rule.power == 2 else _power_quotient(w, Z, rule.power)
    if not (rule.abs_re_after or rule.abs_im_after):
        return times_plus(factor, z, c)
    z = factor * z
    if rule.abs_re_after:
        z = join(_abs_difference(F.real, z.real), z.imag)
    if rule.abs_im_after:
        z = join(z.real, _abs_difference(F.imag, z.imag))
    return z + c


@inline
def _power_quotient(w: Complex, Z: complex, power: int) -> Complex:
    """(w^k - Z^k) / (w - Z), as k doubles or steps by one through the bits of the power."""
    quotient, w_power, Z_power = w + Z, w, Z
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
