"""Moving lanes to and from arrays, and masks to and from whole numbers."""

from typing import Any

import numpy as np
from llvmlite import ir
from numpy.typing import NDArray

from qtbrot.kernels.vector.lanes import (
    BITS,
    DOUBLES,
    INTEGERS,
    LANES,
    Complex,
    Mask,
    Real,
    call,
    splat,
)
from qtbrot.kernels.vector.tracing import traced

Doubles = NDArray[np.float64]
Floats = NDArray[np.float32]
Counts = NDArray[np.int32]
Bytes = NDArray[np.uint8]
Encoded = NDArray[np.unsignedinteger[Any]]
"""sRGB values of 8 or 16 bits."""

ALL = (1 << LANES) - 1
"""Every lane, as `bits` gives it."""

_DOUBLES_IN_A_CACHE_LINE = 8

_INT32 = ir.IntType(32)
_INT64 = ir.IntType(64)


def aligned_table(rows: int) -> Doubles:
    """A table of lanes in which no load straddles two cache lines, since that is twice as slow."""
    memory = np.zeros(rows * LANES + _DOUBLES_IN_A_CACHE_LINE)
    first = -memory.ctypes.data // memory.itemsize % _DOUBLES_IN_A_CACHE_LINE
    return memory[first : first + rows * LANES].reshape(rows, LANES)


@traced
def bits(mask: Mask) -> int:
    """A number with one bit for each lane; zero if no lane is chosen."""
    builder = mask.builder
    result: int = builder.zext(builder.bitcast(mask.value, ir.IntType(LANES)), _INT64)
    return result


@traced
def mask_of(chosen: int) -> Mask:
    """The inverse of `bits`."""
    number: Any = chosen
    builder = number.builder
    return Mask(builder, builder.bitcast(builder.trunc(number.value, ir.IntType(LANES)), BITS))


@traced
def first_lane(chosen: int) -> int:
    """The place of the lowest bit. `chosen &= chosen - 1` then moves on to the next."""
    number: Any = chosen
    result: int = number.builder.cttz(number.value, ir.IntType(1)(True))
    return result


@traced
def lane_count(chosen: int) -> int:
    number: Any = chosen
    result: int = number.builder.ctpop(number.value)
    return result


@traced
def cancelled(flag: Bytes) -> bool:
    """Whether another thread has set the flag. A plain read would be hoisted out of loops."""
    array: Any = flag
    byte = array.builder.load_atomic(array.value.data, "monotonic", 1)
    result: bool = array.builder.icmp_unsigned("!=", byte, byte.type(0))
    return result


def _row_pointer(table: Any, row: Any, at: Any, below: int = 0) -> Any:
    builder, array = table.builder, table.value
    width = builder.extract_value(array.shape, 1)
    start = builder.add(builder.mul(builder.add(row.value, _INT64(below)), width), at.value)
    return builder.bitcast(builder.gep(array.data, [start]), DOUBLES.as_pointer())


def _load_row(table: Any, row: Any, at: Any, below: int = 0) -> Real:
    pointer = _row_pointer(table, row, at, below)
    return Real(table.builder, table.builder.load(pointer, align=8, typ=DOUBLES))


@traced
def load(table: Doubles, row: int, at: int) -> Real:
    """table[row, at : at + LANES], all of which must exist."""
    return _load_row(table, row, at)


@traced
def load_pair(table: Doubles, row: int, at: int) -> Complex:
    """Like `load`, with the imaginary parts in the next row."""
    return Complex(_load_row(table, row, at), _load_row(table, row, at, below=1))


@traced
def store(table: Doubles, row: int, at: int, x: Real) -> None:
    x.builder.store(x.value, _row_pointer(table, row, at), align=8)


@traced
def store_pair(table: Doubles, row: int, at: int, z: Complex) -> None:
    for below, part in enumerate(z):
        part.builder.store(part.value, _row_pointer(table, row, at, below), align=8)


def masked_run(values: Any, at: Any) -> tuple[Any, Any, Any, str]:
    """The vector type, address, in-bounds mask and intrinsic suffix of a run of an array."""
    builder, array = values.builder, values.value
    element = array.data.type.pointee
    vector = ir.VectorType(element, LANES)
    pointer = builder.bitcast(builder.gep(array.data, [at.value]), vector.as_pointer())
    left = builder.trunc(builder.sub(array.nitems, at.value), _INT32)
    lanes = ir.VectorType(_INT32, LANES)(list(range(LANES)))
    inside = builder.icmp_signed("<", lanes, splat(builder, left))
    return vector, pointer, inside, f"v{LANES}{element.intrinsic_name}.p0"


@traced
def read(values: Doubles | Floats | Counts, at: int) -> Real:
    """values.flat[at : at + LANES] of a contiguous array, with 0 past its end."""
    array: Any = values
    builder = array.builder
    vector, pointer, inside, suffix = masked_run(values, at)
    run = call(builder, f"masked.load.{suffix}", vector, pointer, _INT32(4), inside, vector(None))
    widen = builder.sitofp if vector.element == _INT32 else builder.fpext
    return Real(builder, run if vector == DOUBLES else widen(run, DOUBLES))


@traced
def write(values: Doubles | Floats | Counts, at: int, x: Real) -> None:
    """Set values.flat[at : at + LANES] of a contiguous array, as far as its end."""
    vector, pointer, inside, suffix = masked_run(values, at)
    narrow = x.builder.fptosi if vector.element == _INT32 else x.builder.fptrunc
    run = x.value if vector == DOUBLES else narrow(x.value, vector)
    call(x.builder, f"masked.store.{suffix}", ir.VoidType(), run, pointer, _INT32(4), inside)


def gathered(values: Any, indices: Any) -> Any:
    """The LLVM vector of values.flat[index] for a vector of indices, all of which must exist."""
    builder, data = values.builder, values.value.data
    element = data.type.pointee
    vector, addresses = ir.VectorType(element, LANES), ir.VectorType(data.type, LANES)
    # llvmlite refuses a vector of indices when it makes the instruction, but prints one well.
    places = builder.gep(data, [_INT32(0)])
    places.type, places.indices, places.operands = addresses, [indices], [data, indices]
    name = f"masked.gather.v{LANES}{element.intrinsic_name}.v{LANES}p0"
    return call(builder, name, vector, places, _INT32(4), BITS(True), vector(ir.Undefined))


@traced
def pick(values: Doubles, indices: Real) -> Real:
    """values[index] for each lane's index, which must be a whole number in range."""
    whole = indices.builder.fptosi(indices.value, ir.VectorType(_INT32, LANES))
    return Real(indices.builder, gathered(values, whole))


@traced
def interpolate(values: Floats, places: Real) -> Real:
    """Between the values on either side of each place, which must be from 0 to below the last."""
    array: Any = values
    builder, data = array.builder, array.value.data
    indices = builder.fptosi(places.value, ir.VectorType(_INT32, LANES))
    pairs = INTEGERS(ir.Undefined)  # One load fetches both neighbours.
    for lane in map(_INT32, range(LANES)):
        address = builder.gep(data, [builder.extract_element(indices, lane)])
        pair = builder.load(builder.bitcast(address, _INT64.as_pointer()), align=4, typ=_INT64)
        pairs = builder.insert_element(pairs, pair, lane)
    both = builder.bitcast(pairs, ir.VectorType(ir.FloatType(), 2 * LANES))

    def side(first: int) -> Real:
        every_other = ir.VectorType(_INT32, LANES)(list(range(first, 2 * LANES, 2)))
        return Real(
            builder, builder.fpext(builder.shuffle_vector(both, both, every_other), DOUBLES)
        )

    return (side(1) - side(0)).times_plus(places - places.apply("floor"), side(0))
