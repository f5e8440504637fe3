"""Wide numbers: complex lanes with an exponent for each lane, in three rows of a table."""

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

NOTHING = -1e15
"""The exponent of zero."""


@traced
def two_to(whole: Real) -> Real:
    """0 if that is too small for a double, and the largest power if it is too large."""
    return two_to_whole(smaller(larger(whole, -1023.0), 1023.0))


@inline
def exponent_at(table: Doubles, row: int) -> Real:
    return load(table, row + 2, 0)


@inline
def put(table: Doubles, row: int, z: Complex, e: Real) -> None:
    """Store z 2^e as it is."""
    store_pair(table, row, 0, z)
    store(table, row + 2, 0, e)


@inline
def put_normal(table: Doubles, row: int, z: Complex, e: Real) -> None:
    """With its larger part from 1 to 2."""
    magnitude = size(z)
    shift = exponents(magnitude)
    put(table, row, z * two_to(-shift), where(magnitude <= 0.0, NOTHING, e + shift))


@inline
def put_sum(table: Doubles, row: int, a: Complex, a_e: Real, b: Complex, b_e: Real) -> None:
    """Of two numbers that are about normal."""
    e = larger(a_e, b_e)
    put_normal(table, row, a * two_to(a_e - e) + b * two_to(b_e - e), e)


@helper
def copy_normal(table: Doubles, row: int, source: Doubles, source_row: int) -> None:
    put_normal(table, row, load_pair(source, source_row, 0), exponent_at(source, source_row))


@helper
def spread(table: Doubles, row: int, source: Doubles, source_row: int, column: int) -> None:
    """Put in every lane the wide number that three columns hold."""
    z = join(source[source_row, column], source[source_row, column + 1])
    put_normal(table, row, z, broadcast(source[source_row, column + 2]))


@helper
def add(table: Doubles, row: int, first: int, second: int, sign: float) -> None:
    """Of two rows that are normal."""
    a, b = load_pair(table, first, 0), load_pair(table, second, 0) * broadcast(sign)
    put_sum(table, row, a, exponent_at(table, first), b, exponent_at(table, second))


@inline
def flat(table: Doubles, row: int) -> Complex:
    """In doubles, as far as they reach."""
    return load_pair(table, row, 0) * two_to(exponent_at(table, row))


@inline
def log_size(table: Doubles, row: int) -> Real:
    """log2 of the larger part, to within a tenth."""
    magnitude = size(load_pair(table, row, 0))
    rough = exponents(magnitude) + mantissas(magnitude) - 1.0
    return where(magnitude <= 0.0, NOTHING, rough + exponent_at(table, row))


@helper
def log_sizes(table: Doubles, row: int, count: int) -> Real:
    """The largest among some numbers, one after another."""
    found = broadcast(NOTHING)
    for k in range(count):
        found = larger(log_size(table, row + 3 * k), found)
    return found
