"""The values of nodes along a reference orbit, accurate to nearly a double's precision.

Samples read many coefficients from the reference at each step. Computing them all precisely would
cost many times the orbit, but computing them in doubles from the rounded orbit goes wrong wherever
something cancels. So they are computed in doubles twice, the second time with a little noise at
each operation. Cancellation magnifies the noise just as it does rounding errors. Only at states
where the two results disagree, or where a value nears the limits of doubles, are they computed
precisely. See "Offsets" in docs/theory.md, "Perturbing a typed formula".
"""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import gmpy2
import numpy as np
from numpy.typing import NDArray

from qtbrot.engine.job import Job
from qtbrot.engine.typed.precise import Precise
from qtbrot.engine.typed.states import States
from qtbrot.language.operations.in_numpy import IN_REAL_OR_COMPLEX_ARRAYS
from qtbrot.language.program import CONDITIONS, Op

Wide = NDArray[np.float64]
"""An array of wide numbers. Its last axis has re, im and e, for the number (re + i im) 2^e."""

_WIDE_PARTS = 3
"""The length of that axis."""

_NOISE = 2.0**-40
"""The largest relative noise. It is 2^13 times a double's rounding error, and so outweighs that."""
_TOLERANCE = 2.0**-32
"""The relative change that noise may make to a result, whose real error is then about 2^-45."""
_ROUGH_TOLERANCE = 2.0**-4
"""The same for a result, such as a bound, of which only the rough size matters."""

_LARGEST_SAFE_FACTOR = 2.0**450
"""Between this and its reciprocal, the product of any two values is still a normal double."""
_LARGEST_WITHOUT_EXPONENT = 2.0**900
"""Between this and its reciprocal, a wide number is a plain double, with an exponent of 0."""

_WITHOUT_NOISE = {
    Op.NEGATE,
    Op.RE,
    Op.IM,
    Op.CONJ,
    Op.PAIR,
    Op.ABS,
    Op.FLOOR,
    Op.WHERE,
    *CONDITIONS,
}
"""These add no rounding error, except for a complex ABS, which inherits its argument's noise."""
_MAY_UNDERFLOW_TO_ZERO = {Op.VARIABLE, Op.RE, Op.IM, Op.EXP, Op.POWER}
"""These can give 0 in place of a tiny number, even when all their arguments are in range.

A variable was rounded from the precise orbit, and EXP and POWER can underflow in one operation.
RE and IM are here because range is judged by a number's larger part, so the smaller part may have
underflowed unnoticed.
"""


def to_wide(z: Any) -> tuple[float, float, float]:
    """A gmpy2 number as re, im and e. The exponent e is 0 unless z is very large or very small."""
    rounded = complex(z)
    size = abs(rounded.real) + abs(rounded.imag)
    fits = 1 / _LARGEST_WITHOUT_EXPONENT < size < _LARGEST_WITHOUT_EXPONENT
    if fits or z == 0 or not gmpy2.is_finite(z):
        return rounded.real, rounded.imag, 0.0
    e = max(gmpy2.get_exp(part) for part in (z.real, z.imag) if part != 0)
    return _mantissa(z.real, e), _mantissa(z.imag, e), float(e)


def _mantissa(x: Any, e: int) -> float:
    """x / 2^e as a double. gmpy2 shifts only by counts that are not negative."""
    return float(gmpy2.mul_2exp(x, -e) if e < 0 else gmpy2.div_2exp(x, e))


def log_sizes(numbers: Wide) -> NDArray[np.float64]:
    """log2 of the larger of |re| and |im|, for each wide number. It is -inf for 0."""
    re, im, e = numbers[..., 0], numbers[..., 1], numbers[..., 2]
    with np.errstate(divide="ignore"):
        return np.log2(np.maximum(abs(re), abs(im))) + e


class Rounder:
    """Gives the values of some nodes at each state of a reference, rounded to wide numbers.

    The nodes in `exact` come out nearly as accurate as doubles can be, and those in `rough` to a
    few digits. Make it and call it within the context of `precise`.
    """

    def __init__(self, precise: Precise, exact: Sequence[int], rough: Sequence[int]) -> None:
        program = self._program = precise.program
        self._wanted = [*exact, *rough]
        self._evaluate_precisely = precise.evaluator(self._wanted)
        tolerances = np.repeat([_TOLERANCE, _ROUGH_TOLERANCE], [len(exact), len(rough)])
        self._tolerances = tolerances[:, np.newaxis]

        varying = program.varying()
        self._varying_nodes = [k for k in program.needed(self._wanted) if k in varying]
        """Those that must be computed for each state, each after its arguments."""
        read = set(self._wanted).union(*(program.nodes[k].arguments for k in self._varying_nodes))
        fixed = {k: precise.fixed(k) for k in read - varying}
        self._fixed_in_doubles = {k: _to_double(value) for k, value in fixed.items()}
        self._fixed_are_in_range = _are_safe_factors(fixed.values())

        # The seed is constant so that the same states are always chosen, and pictures repeat.
        noise = np.random.default_rng(0).uniform(-1, 1, (len(program.nodes), 2))
        self._noise_factors = 1 + _NOISE * noise
        """For each node, a factor for its real part and one for its imaginary part."""

    def __call__(self, states: States, job: Job) -> Wide:
        """The values by [state, node, part], with the `exact` nodes before the `rough` ones."""
        values = np.zeros((states.length, len(self._wanted), _WIDE_PARTS))
        needs_precision = np.ones(states.length, bool)
        # For a single state, two passes in numpy would save nothing.
        if self._fixed_are_in_range and states.length > 1:
            estimates, needs_precision = self._estimate(states.rounded.T)
            values[..., 0], values[..., 1] = estimates.real.T, estimates.imag.T
        for k in np.flatnonzero(needs_precision).tolist():
            job.check()
            values[k] = [to_wide(z) for z in self._evaluate_precisely(states.precise(k))]
        return values

    def _estimate(self, variables: NDArray[Any]) -> tuple[NDArray[Any], NDArray[np.bool_]]:
        """The values in doubles by [node, state], and the states where those cannot be trusted.

        `variables` is the rounded orbit, by [variable, state].
        """
        out_of_range = np.zeros(variables.shape[1], bool)

        def checking_range(index: int, op: Op, value: Any) -> Any:
            if op not in CONDITIONS:
                _mark_out_of_range(op, value, out_of_range)
            return value

        with np.errstate(all="ignore"):
            plain = self._in_doubles(variables, checking_range)
            noisy = self._in_doubles(variables, self._with_noise)
            agrees = _size(noisy - plain) <= _size(plain) * self._tolerances  # NaN never agrees.
        return plain, out_of_range | ~agrees.all(axis=0)

    def _in_doubles(
        self, variables: NDArray[Any], finish: Callable[[int, Op, Any], Any]
    ) -> NDArray[Any]:
        """Runs the program on all states at once, and gives the wanted values by [node, state].

        Each node's index, operation and values go to `finish`, which returns the values to use.
        """
        program = self._program
        known: dict[int, Any] = dict(self._fixed_in_doubles)
        for index in self._varying_nodes:
            op, arguments, label = program.nodes[index]
            if op is Op.VARIABLE:
                value = variables[program.variables.index(str(label))]
            else:
                value = IN_REAL_OR_COMPLEX_ARRAYS[op](*(known[each] for each in arguments))
            known[index] = finish(index, op, value)
        state_count = variables.shape[1]
        return np.array([np.broadcast_to(known[k], state_count) for k in self._wanted], complex)

    def _with_noise(self, index: int, op: Op, value: Any) -> Any:
        """A node's values with a simulated rounding error, which differs between the two parts."""
        if op in _WITHOUT_NOISE:
            return value
        real_factor, imaginary_factor = self._noise_factors[index]
        noisy = value * real_factor
        if np.iscomplexobj(value):
            np.multiply(value.imag, imaginary_factor, out=noisy.imag)
        return noisy


def _to_double(value: Any) -> Any:
    """A gmpy2 number as a complex double. A truth value stays as it is."""
    return value if isinstance(value, bool) else np.complex128(complex(value))


def _are_safe_factors(numbers: Iterable[Any]) -> bool:
    """Whether each part of some gmpy2 numbers is 0, or far from the limits of doubles."""
    parts = (part for z in numbers for part in (z.real, z.imag))
    return all(x == 0 or 1 / _LARGEST_SAFE_FACTOR < abs(x) < _LARGEST_SAFE_FACTOR for x in parts)


def _mark_out_of_range(op: Op, values: Any, marks: NDArray[np.bool_]) -> None:
    """Sets `marks` at each state where an operation's value is too large or small to trust."""
    sizes = _size(values)
    if 1 / _LARGEST_SAFE_FACTOR <= sizes.min() <= sizes.max() <= _LARGEST_SAFE_FACTOR:
        return  # This is the usual case, and is quicker to test for.
    too_small = (sizes > 0) & (sizes < 1 / _LARGEST_SAFE_FACTOR)
    too_large = sizes > _LARGEST_SAFE_FACTOR
    marks |= too_small | too_large
    if op in _MAY_UNDERFLOW_TO_ZERO:
        marks |= sizes == 0


def _size(z: Any) -> Any:
    """The larger of |re| and |im|, which is near the modulus and several times as quick to find."""
    return np.maximum(abs(z.real), abs(z.imag)) if np.iscomplexobj(z) else abs(z)
