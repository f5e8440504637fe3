"""Vectors of light.

Light is float32 [..., 4]: linear red, green and blue times a weight, and then the weight. One
sample fills a short vector, and a few neighbours a long one. Arrays of it must be contiguous, and
are indexed here as if flat, in samples.
"""

from collections.abc import Callable
from functools import reduce
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from qtbrot.kernels.numba_internals import pack_array, unpack_tuple
from qtbrot.kernels.picture.packed import BIT_FIELDS
from qtbrot.kernels.vector.lanes import call
from qtbrot.kernels.vector.memory import Floats

_INDEX = ir.IntType(32)
_ONE = ir.VectorType(ir.FloatType(), 4)
_LEAST_RISE = 1e-5
_LEVELS = types.UniTuple(types.uint32, 3)


class _Code:
    """Emits the instructions of one call."""

    def __init__(self, context: Any, builder: Any, signature: Any, values: Any) -> None:
        self.builder = builder
        self.arguments = [
            context.make_array(kind)(context, builder, value).data
            if isinstance(kind, types.Array)
            else context.cast(
                builder, value, kind, types.int64 if kind in types.integer_domain else types.float32
            )
            for kind, value in zip(signature.args, values, strict=True)
        ]

    def address(self, data: Any, sample: Any, vector: Any) -> Any:
        item = self.builder.gep(data, [self.builder.mul(sample, sample.type(4))])
        return self.builder.bitcast(item, vector.as_pointer())

    def load(self, data: Any, sample: Any, vector: Any = _ONE) -> Any:
        return self.builder.load(self.address(data, sample, vector), align=4, typ=vector)

    def store(self, data: Any, sample: Any, value: Any) -> None:
        self.builder.store(value, self.address(data, sample, _ONE), align=4)

    def pick(self, vector: Any, lanes: list[int]) -> Any:
        return self.builder.shuffle_vector(vector, vector, ir.VectorType(_INDEX, len(lanes))(lanes))

    def broadcast(self, scalar: Any) -> Any:
        return self.pick(self.builder.insert_element(_ONE(None), scalar, _INDEX(0)), [0] * 4)


def _primitive(result: Any) -> Callable[[Callable[..., Any]], Any]:
    def define(body: Callable[..., Any]) -> Any:
        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            spread = types.none(*signature.args[0]), unpack_tuple(builder, values[0])
            code = _Code(context, builder, *spread)
            return body(code, *code.arguments)

        def signature(_: Any, *kinds: Any) -> Any:
            return result(types.StarArgTuple.from_types(kinds)), emit

        return intrinsic(signature)

    return define


@_primitive(types.none)
def _add(code: _Code, target: Any, at: Any, source: Any, sample: Any, weight: Any) -> None:
    terms = code.load(source, sample), code.broadcast(weight), code.load(target, at)
    code.store(target, at, call(code.builder, "fmuladd.v4f32", _ONE, *terms))


@_primitive(types.none)
def _add_toned(
    code: _Code, target: Any, at: Any, source: Any, sample: Any, gain: Any, white: Any, weight: Any
) -> None:
    builder = code.builder
    colour = code.load(source, sample)
    toned = call(
        builder, "fmuladd.v4f32", _ONE, colour, code.broadcast(gain), code.broadcast(white)
    )
    rise, room = builder.fsub(toned, colour), builder.fsub(_ONE(1.0), colour)
    eased = builder.fdiv(builder.fmul(rise, room), builder.fadd(rise, room))
    brighter = builder.fcmp_ordered(">", rise, _ONE(_LEAST_RISE))
    toned = builder.select(brighter, builder.fadd(colour, eased), toned)
    toned = builder.insert_element(toned, _ONE.element(1.0), _INDEX(3))
    terms = toned, code.broadcast(weight), code.load(target, at)
    code.store(target, at, call(builder, "fmuladd.v4f32", _ONE, *terms))


@_primitive(types.none)
def _add_packed(code: _Code, target: Any, at: Any, source: Any, index: Any, weight: Any) -> None:
    builder, words = code.builder, ir.VectorType(_INDEX, 4)
    word = builder.bitcast(code.broadcast(builder.load(builder.gep(source, [index]))), words)
    # The fourth lane is masked to nothing and then set to 1, for the weight.
    shifts, tops = (words([*numbers, 0]) for numbers in zip(*BIT_FIELDS, strict=True))
    fields = builder.or_(builder.and_(builder.lshr(word, shifts), tops), words([0, 0, 0, 1]))
    roots = builder.fmul(
        builder.sitofp(fields, _ONE), _ONE([*(1 / top for _, top in BIT_FIELDS), 1.0])
    )
    terms = builder.fmul(roots, roots), code.broadcast(weight), code.load(target, at)
    code.store(target, at, call(builder, "fmuladd.v4f32", _ONE, *terms))


def _filter_of(side: int) -> Any:
    wide = ir.VectorType(ir.FloatType(), 4 * side)

    def add(
        code: _Code,
        target: Any,
        at: Any,
        source: Any,
        corner: Any,
        width: Any,
        across: Any,
        x: Any,
        down: Any,
        y: Any,
    ) -> None:
        builder, total = code.builder, wide(-0.0)
        for k in range(side):
            row = code.load(source, builder.add(corner, builder.mul(width, width.type(k))), wide)
            address = builder.gep(down, [builder.add(builder.mul(y, y.type(side)), y.type(k))])
            weight = code.pick(code.broadcast(builder.load(address)), [0] * 4 * side)
            total = call(builder, f"fmuladd.v{4 * side}f32", wide, row, weight, total)
        total = builder.fmul(total, code.load(across, builder.mul(x, x.type(side)), wide))
        pairs = [code.pick(total, list(range(n, n + 8))) for n in range(0, 4 * side, 8)]
        total = reduce(builder.fadd, pairs)
        total = builder.fadd(*(code.pick(total, list(range(n, n + 4))) for n in (0, 4)))
        code.store(target, at, builder.fadd(code.load(target, at), total))

    return _primitive(types.none)(add)


@_primitive(_LEVELS)
def _levels(code: _Code, light: Any, at: Any, top: Any) -> Any:
    builder, sample, tops = code.builder, code.load(light, at), code.broadcast(top)
    level = builder.fmul(builder.fdiv(sample, code.pick(sample, [3] * 4)), tops)
    level = builder.select(builder.fcmp_ordered(">", level, _ONE(0.0)), level, _ONE(0.0))
    level = builder.select(builder.fcmp_ordered("<", level, tops), level, tops)
    whole = builder.fptosi(builder.fadd(level, _ONE(0.5)), ir.VectorType(_INDEX, 4))
    return pack_array(builder, [builder.extract_element(whole, _INDEX(k)) for k in range(3)])


add_light: Callable[[Floats, int, Floats, int, float], None] = _add
"""add_light(target, at, source, sample, weight): target[at] += source[sample] * weight."""

add_packed: Callable[[Floats, int, Floats, int, float], None] = _add_packed
"""add_packed(target, at, source, index, weight): as add_light, for a row of packed colours."""

add_toned: Callable[[Floats, int, Floats, int, float, float, float], None] = _add_toned
"""add_toned(target, at, source, sample, gain, white, weight): as add_light, for the colour
source[sample] * gain + white. What that adds to a channel is eased, so that it never reaches 1."""

_Filtering = Callable[[Floats, int, Floats, int, int, Floats, int, Floats, int], None]
add_filtered_4: _Filtering = _filter_of(4)
"""add_filtered_4(target, at, source, corner, width, across, x, down, y): target[at] += the 4 by 4
samples from a corner, each column times its four equal weights in across[x], and each row times
its one in down[y]."""
add_filtered_6: _Filtering = _filter_of(6)

levels: Callable[[Floats, int, float], tuple[int, int, int]] = _levels
"""levels(light, at, top): red, green and blue without their weight, as whole numbers 0..top."""
