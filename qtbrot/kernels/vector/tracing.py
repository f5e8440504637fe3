"""Teaches numba the lane types, and lets functions over them be written in plain Python."""

import inspect
import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import (
    lower_builtin,
    make_attribute_wrapper,
    models,
    register_model,
)

from qtbrot.kernels.jit import F
from qtbrot.kernels.numba_internals import declare_typing
from qtbrot.kernels.vector.lanes import (
    BITS,
    DOUBLES,
    SINGLES,
    Complex,
    Emitted,
    Mask,
    Real,
    Single,
    splat,
)


class _VectorType(types.Type):  # type: ignore[misc]
    """Lanes of doubles or of singles, or a mask."""


class _ComplexType(types.Type):  # type: ignore[misc]
    """Complex lanes."""


_REAL = _VectorType("RealLanes")
_SINGLE = _VectorType("SingleLanes")
_MASK = _VectorType("MaskLanes")
_COMPLEX = _ComplexType("ComplexLanes")
_RESULTS = {
    Real: _REAL,
    Single: _SINGLE,
    Mask: _MASK,
    Complex: _COMPLEX,
    bool: types.boolean,
    int: types.int64,
    float: types.float64,
    None: types.none,
}


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, {_REAL: DOUBLES, _SINGLE: SINGLES, _MASK: BITS}[kind])


@register_model(_ComplexType)
class _ComplexModel(models.StructModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, [("real", _REAL), ("imag", _REAL)])


make_attribute_wrapper(_ComplexType, "real", "real")
make_attribute_wrapper(_ComplexType, "imag", "imag")


def traced(function: F) -> F:
    """Make a function of lanes callable from kernels, where it costs no call and little compiling.

    Its body runs once, at compile time, so it cannot branch on its arguments. Annotations say how
    each argument arrives: an `int` or an array as an `Emitted` value, and anything else as lanes,
    scalars being spread over them.
    """
    signature = inspect.signature(function)
    wanted = [parameter.annotation for parameter in signature.parameters.values()]

    def emit(context: Any, builder: Any, call: Any, values: Any) -> Any:
        arguments = zip(call.args, values, wanted, strict=True)
        result = function(*(_wrap(context, builder, *argument) for argument in arguments))
        return _unwrap(context, builder, result)

    declare_typing(function, lambda _: _RESULTS[signature.return_annotation])
    lower_builtin(function, types.VarArg(types.Any))(emit)
    return function


def _wrap(context: Any, builder: Any, kind: Any, value: Any, wanted: Any = None) -> Any:
    if isinstance(kind, types.Array):
        return Emitted(builder, context.make_array(kind)(context, builder, value))
    if wanted is int:
        return Emitted(builder, context.cast(builder, value, kind, types.int64))
    if kind == _MASK:
        return Mask(builder, value)
    if kind in (_REAL, _SINGLE):
        return Real(builder, value)
    if kind == _COMPLEX or isinstance(kind, types.Complex):
        part = _REAL if kind == _COMPLEX else kind.underlying_float
        x, y = (_wrap(context, builder, part, builder.extract_value(value, i)) for i in (0, 1))
        return Complex(x, y)
    scalar = types.float32 if wanted in (Single, Single | float) else types.float64
    return Real(builder, splat(builder, context.cast(builder, value, kind, scalar)))


def _unwrap(context: Any, builder: Any, result: Any) -> Any:
    if result is None:
        return context.get_dummy_value()
    if isinstance(result, Complex):
        pair = ir.LiteralStructType([DOUBLES, DOUBLES])(ir.Undefined)
        pair = builder.insert_value(pair, result.real.value, 0)
        return builder.insert_value(pair, result.imag.value, 1)
    return result.value if isinstance(result, Emitted) else result


def _forward(symbols: list[Any], meaning: Any, arity: int, compares: bool = False) -> None:
    """Give operators, when lanes stand on their left, the meaning they have in lanes.py."""

    def result_of(kinds: Any) -> Any:
        if kinds and isinstance(kinds[0], _VectorType | _ComplexType):
            return _MASK if compares else kinds[0]
        return None

    def emit(context: Any, builder: Any, call: Any, values: Any) -> Any:
        wanted = Single if call.args[0] == _SINGLE else Real
        pairs = zip(call.args, values, strict=True)
        operands = (_wrap(context, builder, kind, value, wanted) for kind, value in pairs)
        return _unwrap(context, builder, meaning(*operands))

    for symbol in symbols:
        declare_typing(symbol, result_of)
        for left in _VectorType, _ComplexType:
            lower_builtin(symbol, left, *[types.Any] * (arity - 1))(emit)


for _name in "add", "sub", "mul", "truediv", "and_", "or_":
    _plain, _in_place = getattr(operator, _name), getattr(operator, f"i{_name.rstrip('_')}")
    _forward([_plain, _in_place], _plain, arity=2)
for _symbol in operator.lt, operator.le, operator.gt, operator.ge:
    _forward([_symbol], _symbol, arity=2, compares=True)
for _unary in operator.neg, operator.invert, abs:
    _forward([_unary], _unary, arity=1)
