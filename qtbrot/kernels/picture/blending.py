"""Laying one colour over another, by the formulas of W3C's Compositing and Blending.

Colours here are sRGB values from 0 to 1, not linear light, as in every paint program. A *stack of
lanes* is four runs of LANES singles: red, green, blue and opacity. The functions emit instructions.
"""

from collections.abc import Callable, Sequence
from typing import Any, cast

import numpy as np
from llvmlite import ir
from numpy.typing import NDArray

from qtbrot.kernels.vector.arithmetic import larger, smaller, sqrt, where
from qtbrot.kernels.vector.lanes import INTEGERS, LANES, SINGLES, Emitted, Real, Single
from qtbrot.kernels.vector.memory import Floats, gathered
from qtbrot.kernels.vector.singles import vector_address
from qtbrot.kernels.vector.tracing import traced

Tints = NDArray[np.int64]
"""Colours with an opacity, each as four numbers of 16 bits."""

Rgb = Sequence[Real]

_WORDS = ir.VectorType(ir.IntType(32), LANES)
_TOP = 0xFFFF
_TINY = 1e-9  # It keeps a denominator from 0, and changes no result that can be seen.
_LUMA = 0.3, 0.59, 0.11
_LEAST_RISE = 1e-5  # Of light. Easing a smaller one would divide 0 by 0 in a white channel.

_LINEAR_PART = 0.04045  # sRGB values below this are in proportion to their light.
_ROOTS = np.linspace(_LINEAR_PART**0.5, 1, 200)
_LIGHT = ((_ROOTS**2 + 0.055) / 1.055) ** 2.4
_DECODING = np.polyfit(_ROOTS, _LIGHT, 7, w=1 / _LIGHT).tolist()
"""Light as a polynomial in the square root of an sRGB value, to within a step of 16 bits."""


def tints_of(srgb: NDArray[np.uint16], opacities: NDArray[np.float64]) -> Tints:
    parts = np.column_stack([srgb, np.rint(opacities * _TOP)]).astype("<u2", order="C")
    return parts.view("<i8")[:, 0].astype(np.int64)


def _from_one(x: Real) -> Real:
    return x.like(1) - x


def _screen(below: Real, top: Real) -> Real:
    return below + top - below * top


def _hard_light(below: Real, top: Real) -> Real:
    return where(top <= 0.5, below * top * 2, _screen(below, top * 2 - 1))


def _soft_light(below: Real, top: Real) -> Real:
    lifted = where(below <= 0.25, ((below * 16 - 12) * below + 4) * below, sqrt(below))
    return below + (top * 2 - 1) * where(top <= 0.5, below * _from_one(below), lifted - below)


def _dodge(below: Real, top: Real) -> Real:
    return smaller(below / larger(_from_one(top), _TINY), 1)


def _luminosity(colour: Rgb) -> Real:
    return colour[0] * _LUMA[0] + colour[1] * _LUMA[1] + colour[2] * _LUMA[2]


def _least(colour: Rgb) -> Real:
    return smaller(smaller(colour[0], colour[1]), colour[2])


def _most(colour: Rgb) -> Real:
    return larger(larger(colour[0], colour[1]), colour[2])


def _with_luminosity(colour: Rgb, like: Rgb) -> Rgb:
    """If that takes a channel out of range, the colour is made greyer until it fits."""
    own, wanted = _luminosity(colour), _luminosity(like)
    fits_below = wanted / larger(own - _least(colour), _TINY)
    fits_above = _from_one(wanted) / larger(_most(colour) - own, _TINY)
    share = smaller(smaller(fits_below, fits_above), 1)
    return [(channel - own) * share + wanted for channel in colour]


def _with_saturation(colour: Rgb, like: Rgb) -> Rgb:
    least = _least(colour)
    scale = (_most(like) - _least(like)) / larger(_most(colour) - least, _TINY)
    return [(channel - least) * scale for channel in colour]


def _each(blend: Callable[[Real, Real], Real]) -> Callable[[Rgb, Rgb], Rgb]:
    return lambda below, top: list(map(blend, below, top))


BLEND_FORMULAS: dict[str, Callable[[Rgb, Rgb], Rgb]] = {
    "normal": lambda below, top: top,
    "multiply": _each(lambda below, top: below * top),
    "screen": _each(_screen),
    "overlay": _each(lambda below, top: _hard_light(top, below)),
    "darken": _each(smaller),
    "lighten": _each(larger),
    "color-dodge": _each(_dodge),
    "color-burn": _each(lambda below, top: _from_one(_dodge(_from_one(below), _from_one(top)))),
    "hard-light": _each(_hard_light),
    "soft-light": _each(_soft_light),
    "difference": _each(lambda below, top: abs(below - top)),
    "exclusion": _each(lambda below, top: below + top - below * top * 2),
    "hue": lambda below, top: _with_luminosity(_with_saturation(top, below), below),
    "saturation": lambda below, top: _with_luminosity(_with_saturation(below, top), below),
    "color": lambda below, top: _with_luminosity(top, below),
    "luminosity": lambda below, top: _with_luminosity(below, top),
    "add": _each(lambda below, top: smaller(below + top, 1)),
}
"""A kernel names one by its place here."""


def _looked_up(tints: Any, slots: Single) -> list[Real]:
    builder = slots.builder
    words = gathered(tints, builder.fptosi(slots.value, _WORDS))
    halves = (builder.trunc(builder.lshr(words, INTEGERS(shift)), _WORDS) for shift in (0, 32))
    parts = (
        part
        for half in halves
        for part in (builder.and_(half, _WORDS(_TOP)), builder.lshr(half, _WORDS(16)))
    )
    return [Real(builder, builder.sitofp(part, SINGLES)) * (1 / _TOP) for part in parts]


def _address(stack: Any, run: int) -> Any:
    return vector_address(stack, Emitted(stack.builder, ir.IntType(64)(0)), SINGLES, run * LANES)


def _loaded(stack: Any) -> list[Real]:
    loads = (stack.builder.load(_address(stack, run), align=4, typ=SINGLES) for run in range(4))
    return [Real(stack.builder, each) for each in loads]


def _store(stack: Any, runs: Sequence[Real]) -> None:
    for number, run in enumerate(runs):
        stack.builder.store(run.value, _address(stack, number), align=4)


@traced
def begin_stack(stack: Floats, tints: Tints, slots: Single) -> None:
    """Fill a stack of lanes with some rows of a table."""
    _store(stack, _looked_up(tints, slots))


@traced
def lay(stack: Floats, tints: Tints, slots: Single, opacity: Single, blend: int) -> None:
    """Lay some rows of a table over a stack of lanes, with their own opacity times another."""
    builder, number = slots.builder, cast(Emitted, blend).value
    *below, below_opacity = _loaded(stack)
    *top, top_opacity = _looked_up(tints, slots)
    top_opacity *= opacity
    joined = builder.append_basic_block()
    blocks = [builder.append_basic_block() for _ in BLEND_FORMULAS]
    switch, results = builder.switch(number, blocks[0]), []
    for place, (block, formula) in enumerate(zip(blocks, BLEND_FORMULAS.values(), strict=True)):
        switch.add_case(number.type(place), block)
        builder.position_at_end(block)
        results.append(formula(below, top))
        builder.branch(joined)
    builder.position_at_end(joined)
    blended = [Real(builder, builder.phi(SINGLES)) for _ in top]
    for block, result in zip(blocks, results, strict=True):
        for channel, value in zip(blended, result, strict=True):
            channel.value.add_incoming(value.value, block)
    # Where nothing lies beneath, there is nothing to blend with.
    shown = [(mix - own) * below_opacity + own for mix, own in zip(blended, top, strict=True)]
    total = _screen(below_opacity, top_opacity)
    share = top_opacity / larger(total, _TINY)
    _store(
        stack, [*((new - old) * share + old for new, old in zip(shown, below, strict=True)), total]
    )


@traced
def light_of(stack: Floats, channel: int, gain: Single, white: Single) -> Single:
    """The linear light of one channel, over black, after a gain and some white.

    What those add is eased, as in light.py, so that it never reaches 1.
    """
    builder, number = gain.builder, cast(Emitted, channel).value
    first = Emitted(builder, builder.mul(number, number.type(LANES)))
    value = Real(builder, builder.load(vector_address(stack, first, SINGLES), align=4, typ=SINGLES))
    root, curved = sqrt(larger(value, 0)), value.like(_DECODING[0])
    for coefficient in _DECODING[1:]:
        curved = curved.times_plus(root, coefficient)
    light = smaller(where(value < _LINEAR_PART, value * (1 / 12.92), curved), 1)
    plain = light.times_plus(gain, white)
    rise, room = plain - light, _from_one(light)
    toned = where(rise > _LEAST_RISE, light + rise * room / (rise + room), plain)
    return Single(builder, (toned * _loaded(stack)[3]).value)
