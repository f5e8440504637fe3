"""Lanes of single-precision numbers, and moving them to and from arrays.

Arrays must be contiguous, and are indexed here as if flat. Loads and stores check no bounds.
"""

from typing import Any, cast

from llvmlite import ir

from qtbrot.kernels.vector.lanes import LANES, SINGLES, Real, Single, call, splat
from qtbrot.kernels.vector.memory import Counts, Floats, masked_run
from qtbrot.kernels.vector.tracing import traced

_INT32 = ir.IntType(32)
_SQUARE_SIDE = 16  # A square of this many singles a side fits in the registers of AVX-512.


def vector_address(values: Any, at: Any, vector: Any, further: int = 0) -> Any:
    """The address of values.flat[at + further], as that of an LLVM vector."""
    builder = values.builder
    index = builder.add(at.value, at.value.type(further))
    return builder.bitcast(builder.gep(values.value.data, [index]), vector.as_pointer())


def shuffled(builder: Any, first: Any, second: Any, lanes: list[int]) -> Any:
    """The LLVM vector of some lanes of two others, which are numbered as if joined."""
    return builder.shuffle_vector(first, second, ir.VectorType(_INT32, len(lanes))(lanes))


@traced
def spread(x: Single | float) -> Single:
    """The same number in every lane."""
    return cast(Single, x)


@traced
def narrowed(x: Real) -> Single:
    return Single(x.builder, x.builder.fptrunc(x.value, SINGLES))


@traced
def multiply_add(x: Single, factor: Single | float, term: Single | float) -> Single:
    """x factor + term."""
    return cast(Single, x.times_plus(factor, term))


@traced
def load_singles(values: Floats, at: int) -> Single:
    array: Any = values
    address = vector_address(values, at, SINGLES)
    return Single(array.builder, array.builder.load(address, align=4, typ=SINGLES))


@traced
def store_singles(values: Floats, at: int, x: Single) -> None:
    x.builder.store(x.value, vector_address(values, at, SINGLES), align=4)


@traced
def write_singles(values: Floats, at: int, x: Single) -> None:
    """store_singles, as far as the array's end."""
    _, address, inside, suffix = masked_run(values, at)
    call(x.builder, f"masked.store.{suffix}", ir.VoidType(), x.value, address, _INT32(4), inside)


@traced
def unless_above(counts: Counts, at: int, limit: int, x: Single, bits: int) -> Single:
    """x, but other `bits` in each lane whose count, of those from `at` on, is above a limit."""
    builder, words = x.builder, ir.VectorType(_INT32, LANES)
    limits, others = (
        splat(builder, builder.trunc(cast(Any, n).value, _INT32)) for n in (limit, bits)
    )
    values = builder.load(vector_address(counts, at, words), align=4, typ=words)
    above = builder.icmp_signed(">", values, limits)
    return Single(builder, builder.select(above, builder.bitcast(others, SINGLES), x.value))


@traced
def prefetch(values: Floats | Counts, at: int) -> None:
    """Start bringing LANES values into the cache. They need not exist."""
    array: Any = values
    for further in range(0, LANES, 16):  # A cache line holds 16.
        address = vector_address(values, at, ir.IntType(8), further)
        for_reading, into_all_caches, is_data = _INT32(0), _INT32(3), _INT32(1)
        arguments = address, for_reading, into_all_caches, is_data
        call(array.builder, "prefetch.p0", ir.VoidType(), *arguments)


@traced
def transpose(source: Floats, start: int, target: Floats, at: int, stride: int) -> None:
    """Copy the square of LANES by LANES values from `start` on, with rows and columns exchanged.

    Its rows follow one another in the source, and begin `stride` values apart in the target.
    """
    array: Any = source
    builder, side = array.builder, _SQUARE_SIDE
    vector, half = ir.VectorType(ir.FloatType(), side), side // 2
    first_halves = [lane + which * side for lane in range(half) for which in (0, 1)]
    second_halves = [lane + half for lane in first_halves]
    step: Any = stride
    for top in range(0, LANES, side):
        for left in range(0, LANES, side):
            places = ((top + row) * LANES + left for row in range(side))
            addresses = (vector_address(source, start, vector, place) for place in places)
            rows = [builder.load(address, align=4, typ=vector) for address in addresses]
            # Interleaving the top half of the rows with the bottom half, four times, transposes.
            for _ in range(side.bit_length() - 1):
                rows = [
                    shuffled(builder, rows[row], rows[row + half], lanes)
                    for row in range(half)
                    for lanes in (first_halves, second_halves)
                ]
            for row, values in enumerate(rows):
                first = vector_address(target, at, ir.FloatType(), top)
                address = builder.gep(first, [builder.mul(step.value, step.value.type(left + row))])
                builder.store(values, builder.bitcast(address, vector.as_pointer()), align=4)
