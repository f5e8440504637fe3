"""Vectors of doubles, one pixel to a lane.

These objects exist only while a kernel is compiled: each holds an LLVM value, and each operator
emits an instruction. LLVM splits the vectors to fit the CPU. tracing.py makes them numba types.

See "Lanes" in docs/theory.md.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from llvmlite import ir

from qtbrot.kernels.numba_internals import get_or_insert_function

LANES = 32
"""Enough to hide the latency of arithmetic. The same on every CPU, so that pictures are too."""

DOUBLES = ir.VectorType(ir.DoubleType(), LANES)
SINGLES = ir.VectorType(ir.FloatType(), LANES)
INTEGERS = ir.VectorType(ir.IntType(64), LANES)
BITS = ir.VectorType(ir.IntType(1), LANES)


def splat(builder: Any, scalar: Any) -> Any:
    """An LLVM vector with the same value in every lane."""
    index = ir.IntType(32)
    empty = ir.VectorType(scalar.type, LANES)(ir.Undefined)
    first = builder.insert_element(empty, scalar, index(0))
    return builder.shuffle_vector(first, empty, ir.VectorType(index, LANES)(None))


def call(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    """Call one of LLVM's intrinsics."""
    signature = ir.FunctionType(result, [argument.type for argument in arguments])
    function = get_or_insert_function(builder.module, signature, f"llvm.{name}")
    return builder.call(function, arguments)


class Emitted:
    """An LLVM value, and the builder that emits what is done to it."""

    def __init__(self, builder: Any, value: Any) -> None:
        self.builder, self.value = builder, value


class Mask(Emitted):
    """A truth value in each lane."""

    def __and__(self, other: Mask) -> Mask:
        return Mask(self.builder, self.builder.and_(self.value, other.value))

    def __or__(self, other: Mask) -> Mask:
        return Mask(self.builder, self.builder.or_(self.value, other.value))

    def __invert__(self) -> Mask:
        return Mask(self.builder, self.builder.not_(self.value))


class Real(Emitted):
    """A double in each lane, or a Single. NaN compares as false."""

    def like(self, other: Real | float) -> Real:
        """`other`, spread over the lanes if it is a constant."""
        return other if isinstance(other, Real) else Real(self.builder, self._type(float(other)))

    @property
    def _type(self) -> Any:
        return DOUBLES if self.value is None else self.value.type

    def apply(self, name: str, *others: Real | float) -> Real:
        """One of LLVM's intrinsics, lane by lane."""
        values = [self.like(other).value for other in (self, *others)]
        name = f"{name}.v{LANES}{self._type.element.intrinsic_name}"
        return Real(self.builder, call(self.builder, name, self._type, *values))

    def times_plus(self, factor: Real | float, term: Real | float) -> Real:
        """self * factor + term, in one instruction where the CPU has it."""
        return self.apply("fmuladd", factor, term)

    def compare(self, relation: str, other: Real | float) -> Mask:
        right = self.like(other).value
        return Mask(self.builder, self.builder.fcmp_ordered(relation, self.value, right))

    def __add__(self, other: Real | float) -> Real:
        return Real(self.builder, self.builder.fadd(self.value, self.like(other).value))

    def __sub__(self, other: Real | float) -> Real:
        return Real(self.builder, self.builder.fsub(self.value, self.like(other).value))

    def __mul__(self, other: Real | float) -> Real:
        return Real(self.builder, self.builder.fmul(self.value, self.like(other).value))

    def __truediv__(self, other: Real | float) -> Real:
        return Real(self.builder, self.builder.fdiv(self.value, self.like(other).value))

    def __neg__(self) -> Real:
        return Real(self.builder, self.builder.fneg(self.value))

    def __abs__(self) -> Real:
        return self.apply("fabs")

    def __lt__(self, other: Real | float) -> Mask:
        return self.compare("<", other)

    def __le__(self, other: Real | float) -> Mask:
        return self.compare("<=", other)

    def __gt__(self, other: Real | float) -> Mask:
        return self.compare(">", other)

    def __ge__(self, other: Real | float) -> Mask:
        return self.compare(">=", other)


class Single(Real):
    """A single-precision number in each lane, which is enough for colours and twice as quick.

    It only marks the arguments and results of traced functions. Inside one it is a Real.
    """


class Complex(NamedTuple):
    """A complex number in each lane. In a kernel, a scalar may stand for one."""

    real: Real
    imag: Real

    def __add__(self, other: Complex | complex) -> Complex:  # type: ignore[override]
        return Complex(self.real + other.real, self.imag + other.imag)

    def __sub__(self, other: Complex | complex) -> Complex:
        return Complex(self.real - other.real, self.imag - other.imag)

    def __mul__(self, other: Complex | Real | complex) -> Complex:  # type: ignore[override]
        x, y = self
        if isinstance(other, Real):
            return Complex(x * other, y * other)
        u, v = other.real, other.imag
        return Complex(x.times_plus(u, -(y * v)), x.times_plus(v, y * u))
