"""Wide numbers: complex lanes with an exponent for each lane, for offsets too small for doubles.

A wide number takes three rows of a table: the real and imaginary parts of its mantissa, and then
its exponent of two. It is *normal* if the larger part of its mantissa is from 1 to 2.
"""

from qtbrot.kernels.jit import helper, inline
from qtbrot.kernels.typed.elementary import two_to_whole
from qtbrot.kernels.vector.arithmetic import (
    broadcast,
    exponents,
    join,
    larger,
    mantissas,
    size,
    smaller,
    where,
)
from qtbrot.kernels.vector.lanes import Complex, Real
from qtbrot.kernels.vector.memory import Doubles, load, load_pair, store, store_pair
from qtbrot.kernels.vector.tracing import traced

IMAGINARY = 1
"""How far after a wide number's first row, or first column, its imaginary part is."""

EXPONENT = 2
"""The same for its exponent."""

PARTS = 3
"""The rows, or columns, of one wide number."""

NOTHING = -1e15
"""The exponent of zero."""


def nth_in_python(first: int, n: int) -> int:
    """Where number n begins, among wide numbers that lie one after another from `first`."""
    return first + PARTS * n


nth = inline(nth_in_python)


@traced
def two_to(whole: Real) -> Real:
    """0 if that is too small for a double, and the largest power if it is too large."""
    return two_to_whole(smaller(larger(whole, -1023.0), 1023.0))


@inline
def exponent_at(table: Doubles, row: int) -> Real:
    return load(table, row + EXPONENT, 0)


@inline
def put(table: Doubles, row: int, z: Complex, e: Real) -> None:
    """Store z 2^e as it is."""
    store_pair(table, row, 0, z)
    store(table, row + EXPONENT, 0, e)


@inline
def put_normal(table: Doubles, row: int, z: Complex, e: Real) -> None:
    """Store z 2^e in normal form."""
    magnitude = size(z)
    shift = exponents(magnitude)
    put(table, row, z * two_to(-shift), where(magnitude <= 0.0, NOTHING, e + shift))


@inline
def put_sum(table: Doubles, row: int, a: Complex, a_e: Real, b: Complex, b_e: Real) -> None:
    """Store a 2^a_e + b 2^b_e, where a and b are about normal."""
    e = larger(a_e, b_e)
    put_normal(table, row, a * two_to(a_e - e) + b * two_to(b_e - e), e)


@helper
def copy_normal(table: Doubles, row: int, source: Doubles, source_row: int) -> None:
    """Copy a number from `source`, and make it normal."""
    put_normal(table, row, load_pair(source, source_row, 0), exponent_at(source, source_row))


@helper
def put_in_every_lane(
    table: Doubles, row: int, source: Doubles, source_row: int, column: int
) -> None:
    """`source` has a single wide number in one row, from a column on."""
    z = join(source[source_row, column], source[source_row, column + IMAGINARY])
    put_normal(table, row, z, broadcast(source[source_row, column + EXPONENT]))


@helper
def add(table: Doubles, row: int, first: int, second: int, sign: float) -> None:
    """Store first + sign * second, which must be the rows of normal numbers."""
    a, b = load_pair(table, first, 0), load_pair(table, second, 0) * broadcast(sign)
    put_sum(table, row, a, exponent_at(table, first), b, exponent_at(table, second))


@inline
def as_doubles(table: Doubles, row: int) -> Complex:
    """A number that is too small for them becomes 0."""
    return load_pair(table, row, 0) * two_to(exponent_at(table, row))


@inline
def _log_size(table: Doubles, row: int) -> Real:
    """log2 of the larger part, to within a tenth."""
    magnitude = size(load_pair(table, row, 0))
    rough = exponents(magnitude) + mantissas(magnitude) - 1.0
    return where(magnitude <= 0.0, NOTHING, rough + exponent_at(table, row))


@helper
def log_largest(table: Doubles, first: int, count: int) -> Real:
    """About log2 of the largest part among some numbers that lie one after another."""
    found = broadcast(NOTHING)
    for k in range(count):
        found = larger(_log_size(table, nth(first, k)), found)
    return found
