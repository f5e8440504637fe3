"""Iterating one point in fixed-point numbers of any length, to make a reference orbit.

An orbit stays within a few units of 0, so its numbers need no exponent. As its derivative grows,
later errors matter less, and so ever fewer limbs are computed. Each iterate is rounded to doubles
for the samples to use. See "Computing a reference" in docs/theory.md.
"""

from typing import NamedTuple

from qtbrot.kernels.iteration.rule import Rule, second_bit
from qtbrot.kernels.jit import helper, inline, kernel
from qtbrot.kernels.reference.fft import LEAST_LENGTH, fft_multiply
from qtbrot.kernels.reference.limbs import (
    GUARD_LIMBS,
    PADDING,
    Numbers,
    carry,
    combine,
    multiply,
    rounded,
    shortened,
)
from qtbrot.kernels.reference.orbit import Iterates, Orbit, exponent_at, set_part
from qtbrot.kernels.reference.reach import OrbitState, next_state
from qtbrot.kernels.vector.memory import Bytes, Floats, cancelled
from qtbrot.kernels.vector.row_counter import RowCounter
from qtbrot.scene.step import Algebra, step_in

# The rows of the numbers.
_rows = RowCounter()
Z_ROW = _rows.complex()  # The latest iterate.
C_ROW = _rows.complex()  # The constant that each step adds.
_POWER = _rows.complex()  # The power of z that has been reached so far.
_PRODUCT = _rows.complex()  # A product, before its limbs are carried.
_SCRATCH = _rows.complex()  # For the sums and partial products within one product.
ROWS = _rows.used

_LEAST_BITS = 128


class _Fixed(NamedTuple):
    """The number in a row, which operations change in place. `rounded` gives its signs.

    A power that is to be folded is kept as element m of `powers`.
    """

    numbers: Numbers
    row: int
    rounded: complex
    powers: Iterates
    m: int


@kernel
def extend_orbit(
    rule: Rule,
    numbers: Numbers,
    orbit: Orbit,
    reaches: Floats,
    state: OrbitState,
    log_radius: float,
    stop: Bytes,
) -> OrbitState:
    """Go on until `reaches` is full, the reach is within a radius, or the orbit has escaped.

    `numbers` holds c and the next iterate. Once an iterate lies beyond the rule's bailout, it is
    the last.
    """
    used = numbers.length
    while state.m < reaches.size and not (state.escaped or cancelled(stop)):
        m = state.m
        _round_into(orbit.Z, m, shortened(numbers, used), Z_ROW)
        needed = _limbs_needed(rule, numbers, state, exponent_at(orbit.Z, m))
        if needed < used:
            numbers.rows[Z_ROW : Z_ROW + 2, PADDING + needed : PADDING + used] = 0.0
        used = needed
        z = _Fixed(shortened(numbers, used), Z_ROW, orbit.Z.values[m], orbit.F, m)
        _step(rule, z, C_ROW)
        state = next_state(rule, orbit, state)
        reaches[m] = state.reach
        if state.reach < log_radius:
            break
    return state


@inline
def _limbs_needed(rule: Rule, numbers: Numbers, state: OrbitState, Z_exponent: int) -> int:
    """For the next iterate. An error in it weighs as one |dZ/dZ_1| times smaller in the first."""
    spared_bits = max(state.L.e - 1 + (rule.power - 1) * (Z_exponent - 1), 0)
    least = min(_LEAST_BITS // numbers.width + GUARD_LIMBS, numbers.length)
    return max(numbers.length - int(spared_bits / numbers.width), least)


@inline
def _negated(z: _Fixed, part: int, wanted: bool) -> _Fixed:
    if wanted:
        combine(z.numbers, z.row + part, z.row + part, -1.0, z.row + part, 0.0)
    return z


@inline
def _raised(z: _Fixed, power: int) -> _Fixed:
    _raise(z.numbers, power)
    _round_into(z.powers, z.m, z.numbers, _PRODUCT)
    return _Fixed(z.numbers, _PRODUCT, z.powers.values[z.m], z.powers, z.m)


@inline
def _plus(z: _Fixed, c_row: int) -> _Fixed:
    """Add to the product, and make that the next iterate."""
    for part in range(2):
        combine(z.numbers, _PRODUCT + part, _PRODUCT + part, 1.0, c_row + part, 1.0)
    _carry_product(z.numbers, Z_ROW)
    return z


@inline
def _raised_plus(z: _Fixed, power: int, c_row: int) -> _Fixed:
    _raise(z.numbers, power)
    return _plus(z, c_row)


_step = step_in(
    Algebra[_Fixed, int](
        abs_re=inline(lambda z: _negated(z, 0, z.rounded.real < 0)),
        abs_im=inline(lambda z: _negated(z, 1, z.rounded.imag < 0)),
        conjugate=inline(lambda z: _negated(z, 1, True)),
        raised=_raised,
        plus=_plus,
        raised_plus=_raised_plus,
    ),
    inline,
)


@inline
def _raise(numbers: Numbers, power: int) -> None:
    """Leave z^power as the product: by squaring, from the highest bit of the power down."""
    bit, source = second_bit(power), Z_ROW
    while True:
        _square(numbers, source)
        if power & bit:
            _carry_product(numbers, _POWER)
            _power_times_z(numbers)
        if bit == 1:
            return
        _carry_product(numbers, _POWER)
        bit, source = bit >> 1, _POWER


@inline
def _square(numbers: Numbers, z: int) -> None:
    """As (x + y)(x - y) + 2xy i, which takes two products."""
    if _by_fft(numbers):
        fft_multiply(numbers, _PRODUCT, z, z)
        return
    combine(numbers, _SCRATCH, z, 1.0, z + 1, 1.0)
    combine(numbers, _SCRATCH + 1, z, 1.0, z + 1, -1.0)
    multiply(numbers, _PRODUCT + 1, z, z + 1)
    multiply(numbers, _PRODUCT, _SCRATCH, _SCRATCH + 1)
    combine(numbers, _PRODUCT + 1, _PRODUCT + 1, 2.0, _PRODUCT + 1, 0.0)


@helper
def _power_times_z(numbers: Numbers) -> None:
    if _by_fft(numbers):
        fft_multiply(numbers, _PRODUCT, _POWER, Z_ROW)
        return
    for part in range(2):
        multiply(numbers, _PRODUCT + part, _POWER, Z_ROW + part)
        multiply(numbers, _SCRATCH, _POWER + 1, Z_ROW + 1 - part)
        combine(numbers, _PRODUCT + part, _PRODUCT + part, 1.0, _SCRATCH, 2.0 * part - 1.0)


@inline
def _by_fft(numbers: Numbers) -> bool:
    return numbers.roots.size > 0 and numbers.length >= LEAST_LENGTH


@inline
def _carry_product(numbers: Numbers, result: int) -> None:
    for part in range(2):
        if numbers.roots.size:  # A second carry brings limbs down to half their base.
            carry(numbers, _SCRATCH, _PRODUCT + part)
            carry(numbers, result + part, _SCRATCH)
        else:
            carry(numbers, result + part, _PRODUCT + part)


@inline
def _round_into(iterates: Iterates, m: int, numbers: Numbers, row: int) -> None:
    x, x_exponent = rounded(numbers, row)
    y, y_exponent = rounded(numbers, row + 1)
    x, y = set_part(iterates, m, 0, x, x_exponent), set_part(iterates, m, 1, y, y_exponent)
    iterates.values[m] = complex(x, y)
