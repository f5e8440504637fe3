"""How one step of a reference acts on a small offset.

To first order a step multiplies an offset by its derivative. A fold is not analytic, so the
derivative is a real linear map of the plane rather than a complex number. BLA steps are products of
such maps. See "BLA steps" in docs/theory.md.
"""

from typing import NamedTuple

from qtbrot.kernels.iteration.floatexp import NOTHING, Map, new_map
from qtbrot.kernels.iteration.rule import Rule
from qtbrot.kernels.jit import inline
from qtbrot.kernels.reference.orbit import Orbit, exponent_at, in_units
from qtbrot.scene.step import Algebra, step_in


class _Tangent(NamedTuple):
    """A number Z, and where the offsets 1 and i have gone.

    Scaling can lose a tiny part of Z, so its signs are read from P. F is its stored power.
    """

    Z: complex
    P: complex
    F: complex
    right: complex
    up: complex


@inline
def derivative(rule: Rule, orbit: Orbit, m: int) -> Map:
    """That of step m."""
    e = exponent_at(orbit.Z, m)
    if e <= NOTHING:
        return Map(0j, 0j, NOTHING)
    start = _Tangent(in_units(orbit.Z, m, e), orbit.Z.values[m], orbit.F.values[m], 1 + 0j, 1j)
    end = _step(rule, start, 0j)
    return new_map(end.right, end.up, e * (rule.power - 1))


@inline
def _reflected(tangent: _Tangent, x_sign: float, y_sign: float) -> _Tangent:
    Z, P, F, right, up = tangent
    Z = complex(Z.real * x_sign, Z.imag * y_sign)
    right = complex(right.real * x_sign, right.imag * y_sign)
    return _Tangent(Z, P, F, right, complex(up.real * x_sign, up.imag * y_sign))


@inline
def _raised(tangent: _Tangent, power: int) -> _Tangent:
    Z, F, right, up = tangent.Z, tangent.F, tangent.right, tangent.up
    slope = power * Z
    for _ in range(power - 2):
        slope *= Z
    return _Tangent(F, F, F, right * slope, up * slope)


_step = step_in(
    Algebra[_Tangent, complex](
        abs_re=inline(lambda t: _reflected(t, -1.0 if t.P.real < 0 else 1.0, 1.0)),
        abs_im=inline(lambda t: _reflected(t, 1.0, -1.0 if t.P.imag < 0 else 1.0)),
        conjugate=inline(lambda t: _reflected(t, 1.0, -1.0)),
        raised=_raised,
        plus=inline(lambda t, c: t),
        raised_plus=inline(lambda t, power, c: _raised(t, power)),
    ),
    inline,
)
