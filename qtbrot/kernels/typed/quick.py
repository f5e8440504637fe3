"""The operations of a colouring's reductions, which need only about eight digits.

A formula's errors grow along its orbit, but a reduction's do not, and it may be computed at every
iteration. So its series are shorter, and are emitted in place rather than called.
"""

import math
from collections.abc import Callable
from typing import Any

from qtbrot.kernels.typed import elementary
from qtbrot.kernels.typed.operations import Number, Operations
from qtbrot.kernels.vector.arithmetic import larger, log2, smaller, where
from qtbrot.kernels.vector.lanes import Real

# The terms of each series that leave an error below 1e-8.
_EXP_TERMS = 8
_SINE_TERMS = 5
_ARCTANGENT_TERMS = 9

_LARGEST_EXP_ARGUMENT = 708.0
"""Within this of 0, exp is a normal double. Beyond, it is taken to level off."""

_SMALLEST_NORMAL = 2.0**-1022


def _exp(x: Real) -> list[Real]:
    most = x.like(_LARGEST_EXP_ARGUMENT)
    x = larger(-most, smaller(most, x))  # In this order, NaN stays NaN.
    doublings, rest = elementary.reduced(x, [math.log(2)])
    series = elementary.polynomial(rest, [1 / math.factorial(k) for k in range(_EXP_TERMS)])
    return [series * elementary.two_to_whole(doublings)]


def _log(x: Real) -> list[Real]:
    finite = where(x < _SMALLEST_NORMAL, -math.inf, log2(x) * math.log(2))
    return [where(x < math.inf, finite, x)]


_QUICK: dict[object, Callable[..., Any]] = {
    elementary.exp: _exp,
    elementary.log: _log,
    elementary.sin_cos: lambda x: elementary.sin_cos_by(_SINE_TERMS, x),
    elementary.atan2: lambda y, x: [elementary.atan2_by(_ARCTANGENT_TERMS, y, x)],
}


class QuickOperations(Operations):
    """A modulus is not scaled, so one below 1e-154 is 0, and one above 1e154 is infinite."""

    def _elementary(self, function: Callable[..., Any], *arguments: Real) -> list[Real]:
        if function in _QUICK:
            return list(_QUICK[function](*arguments))
        return super()._elementary(function, *arguments)

    def abs(self, z: Number) -> Number:
        return super().abs(z) if z.is_real else Number(self.lanes(self.norm(z).re).apply("sqrt"))
