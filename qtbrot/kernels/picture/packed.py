"""Colours packed into 32 bits, so that one look-up fetches all three channels of a sample.

A packed colour holds the square roots of linear red, green and blue, in 11, 11 and 10 bits. The
root spreads the steps about as sRGB does, and makes them four to eight times as fine as its 8 bits.
"""

from typing import Any, cast

import numpy as np
from llvmlite import ir
from numpy.typing import NDArray

from qtbrot.kernels.vector.arithmetic import where
from qtbrot.kernels.vector.lanes import LANES, SINGLES, Real, Single, splat
from qtbrot.kernels.vector.memory import Floats, gathered
from qtbrot.kernels.vector.singles import vector_address
from qtbrot.kernels.vector.tracing import traced

Packed = NDArray[np.int32]

BIT_FIELDS = (0, 2047), (11, 2047), (22, 1023)
"""For red, green and blue: the lowest bit, and the largest value."""

_INT32 = ir.IntType(32)
_WORDS = ir.VectorType(_INT32, LANES)
_LEAST_RISE = 1e-5  # Of light. Easing a smaller one would divide 0 by 0 in a white channel.


def pack(colours: Floats) -> Packed:
    """Each row of linear light as one number."""
    roots = np.sqrt(np.clip(colours, 0, 1))
    words = np.zeros(len(colours), np.uint32)
    for channel, (shift, top) in enumerate(BIT_FIELDS):
        words |= np.rint(roots[:, channel] * top).astype(np.uint32) << shift
    return words.view(np.int32)


@traced
def look_up(table: Packed, slots: Single) -> Single:
    """The packed colours in some rows of a table. Their bits are passed on as those of singles."""
    builder = slots.builder
    words = gathered(table, builder.fptosi(slots.value, _WORDS))
    return Single(builder, builder.bitcast(words, SINGLES))


@traced
def look_up_placed(table: Packed, length: int, positions: Single, offset: Single | float) -> Single:
    """look_up for palette positions. A negative one takes the table's last row.

    The table has `length` rows before that one, which must be a power of two.
    """
    builder, count = positions.builder, cast(Any, length)
    rows = splat(builder, builder.trunc(count.value, _INT32))
    along = positions.times_plus(Real(builder, builder.sitofp(rows, SINGLES)), offset)
    slots = builder.and_(builder.fptosi(along.value, _WORDS), builder.sub(rows, _WORDS(1)))
    slots = builder.select((positions < 0.0).value, rows, slots)
    return Single(builder, builder.bitcast(gathered(table, slots), SINGLES))


def _channels(colours: Single) -> list[Real]:
    """Red, green and blue, each as linear light times the square of its largest value."""
    builder = colours.builder
    words = builder.bitcast(colours.value, _WORDS)
    fields = (builder.and_(builder.lshr(words, _WORDS(at)), _WORDS(top)) for at, top in BIT_FIELDS)
    roots = (Real(builder, builder.sitofp(field, SINGLES)) for field in fields)
    return [root * root for root in roots]


def channel_units() -> Floats:
    """The light that 1 stands for in each channel, as store_light leaves it."""
    return np.array([top**-2 for _, top in BIT_FIELDS], np.float32)


def _store_channels(target: Floats, at: int, channels: list[Real]) -> None:
    for number, channel in enumerate(channels):
        address = vector_address(target, at, SINGLES, number * LANES)
        channel.builder.store(channel.value, address, align=4)


@traced
def store_light(target: Floats, at: int, colours: Single) -> None:
    """Unpack colours into three runs of LANES values, in the units of channel_units."""
    _store_channels(target, at, _channels(colours))


@traced
def store_toned_light(
    target: Floats, at: int, colours: Single, gain: Single, white: Single
) -> None:
    """store_light for `colours * gain + white`, eased as add_toned in light.py eases it."""
    toned = []
    for light, (_, top) in zip(_channels(colours), BIT_FIELDS, strict=True):
        full = light.like(top * top)
        plain = light.times_plus(gain, white * full)
        rise, room = plain - light, full - light
        eased = light + rise * room / (rise + room)
        toned.append(where(rise > _LEAST_RISE * top * top, eased, plain))
    _store_channels(target, at, toned)
