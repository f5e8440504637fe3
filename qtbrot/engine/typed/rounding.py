"""Nodes' values along a reference orbit, as wide numbers: arrays that end in re, im and exponent.

Most are computed in doubles from the rounded orbit, twice, with a little noise the second time.
Only steps where the two disagree, or leave the range of doubles, are done in full precision.
"""

from collections.abc import Callable, Sequence
from typing import Any

import gmpy2
import numpy as np
from numpy.typing import NDArray

from qtbrot.engine.job import Job
from qtbrot.engine.typed.precise import Precise
from qtbrot.engine.typed.states import States
from qtbrot.language.program import CONDITIONS, Op

Wide = NDArray[np.float64]

_NOISE = 2.0**-40
_TOLERANCE, _LOOSE_TOLERANCE = 2.0**-32, 2.0**-4
_RANGE, _FLAT_RANGE = 2.0**450, 2.0**900
_EXACT = {Op.NEGATE, Op.RE, Op.IM, Op.CONJ, Op.PAIR, Op.ABS, Op.FLOOR, Op.WHERE, *CONDITIONS}
_MAY_UNDERFLOW = {Op.VARIABLE, Op.RE, Op.IM, Op.EXP, Op.POWER}


def _pair(a: Any, b: Any) -> Any:
    return np.real(a) + 1j * np.real(b)


def _size(z: Any) -> Any:
    """The larger part, which is near the modulus and several times as quick."""
    return np.maximum(abs(z.real), abs(z.imag)) if np.iscomplexobj(z) else abs(z)


def _with_noise(z: Any, factors: NDArray[np.float64]) -> Any:
    """With each part scaled by its own factor."""
    noisy = z * factors[0]
    if np.iscomplexobj(z):
        np.multiply(z.imag, factors[1], out=noisy.imag)
    return noisy


_OPERATIONS: dict[Op, Callable[..., Any]] = {
    Op.ADD: np.add,
    Op.SUBTRACT: np.subtract,
    Op.MULTIPLY: np.multiply,
    Op.DIVIDE: np.divide,
    Op.NEGATE: np.negative,
    Op.SQUARE: np.square,
    Op.POWER: lambda a, b: np.exp(b * np.log(a + 0j)),
    Op.PAIR: _pair,
    Op.RE: np.real,
    Op.IM: np.imag,
    Op.CONJ: np.conj,
    Op.ABS: np.abs,
    Op.NORM: lambda z: z.real**2 + z.imag**2,
    Op.ARG: lambda z: np.angle(z + 0j),
    Op.FLOOR: lambda z: _pair(np.floor(z.real), np.floor(z.imag)),
    Op.SQRT: lambda z: np.sqrt(z + 0j),
    Op.EXP: np.exp,
    Op.LOG: lambda z: np.log(z + 0j),
    Op.SIN: np.sin,
    Op.COS: np.cos,
    Op.TAN: np.tan,
    Op.WHERE: np.where,
    Op.LESS: lambda a, b: np.real(a) < np.real(b),
    Op.AT_MOST: lambda a, b: np.real(a) <= np.real(b),
    Op.EQUAL: np.equal,
    Op.NOT: np.logical_not,
    Op.AND: np.logical_and,
    Op.OR: np.logical_or,
}


def to_wide(z: Any) -> tuple[float, float, float]:
    """Its exponent is 0 unless doubles cannot hold it."""
    value = complex(z)
    in_range = 1 / _FLAT_RANGE < abs(value.real) + abs(value.imag) < _FLAT_RANGE
    if in_range or z == 0 or not gmpy2.is_finite(z):
        return value.real, value.imag, 0.0
    e = max(gmpy2.get_exp(part) for part in (z.real, z.imag) if part)
    re, im = (
        float(gmpy2.mul_2exp(x, -e) if e < 0 else gmpy2.div_2exp(x, e)) for x in (z.real, z.imag)
    )
    return re, im, float(e)


def log_sizes(numbers: Wide) -> NDArray[np.float64]:
    """log2 of the larger part."""
    with np.errstate(divide="ignore"):
        return np.log2(np.maximum(abs(numbers[..., 0]), abs(numbers[..., 1]))) + numbers[..., 2]


class Rounder:
    """For nodes that must be nearly as good as doubles, and then some that may be `rough`."""

    def __init__(self, precise: Precise, exact: Sequence[int], rough: Sequence[int]) -> None:
        self._program, self._roots = precise.program, [*exact, *rough]
        self._evaluate = precise.evaluator(self._roots)
        tolerances = np.repeat([_TOLERANCE, _LOOSE_TOLERANCE], [len(exact), len(rough)])
        self._tolerances = tolerances[:, None]
        varying, needed = self._program.varying(), self._program.needed(self._roots)
        self._order = [k for k in needed if k in varying]
        read = {*self._roots, *(a for k in self._order for a in self._program.nodes[k].arguments)}
        fixed = {k: precise.fixed(k) for k in read - varying}
        self._fixed = {
            k: z if isinstance(z, bool) else np.complex128(complex(z)) for k, z in fixed.items()
        }
        parts = (part for z in fixed.values() for part in (z.real, z.imag))
        self._in_range = all(not x or 1 / _RANGE < abs(x) < _RANGE for x in parts)
        self._noise = 1 + _NOISE * np.random.default_rng(0).uniform(
            -1, 1, (len(self._program.nodes), 2)
        )

    def __call__(self, states: States, job: Job) -> Wide:
        """Indexed by [state, node, part]."""
        found, doubtful = (
            np.zeros((states.length, len(self._roots), 3)),
            np.ones(states.length, bool),
        )
        if self._in_range and states.length > 1:
            rounded = states.rounded.T
            with np.errstate(all="ignore"):
                (plain, doubtful), (noisy, _) = (
                    self._in_doubles(rounded, n) for n in (False, True)
                )
                doubtful |= ~(_size(noisy - plain) <= _size(plain) * self._tolerances).all(0)
            found[..., 0], found[..., 1] = plain.real.T, plain.imag.T
        for k in np.flatnonzero(doubtful).tolist():
            job.check()
            found[k] = list(map(to_wide, self._evaluate(states.precise(k))))
        return found

    def _in_doubles(
        self, variables: NDArray[Any], noisy: bool
    ) -> tuple[NDArray[Any], NDArray[Any]]:
        """The roots' values by [root, state], and the states with a value out of range."""
        program, known = self._program, dict[int, Any](self._fixed)
        beyond = np.zeros(variables.shape[1], bool)
        for k in self._order:
            op, arguments, label = program.nodes[k]
            if op is Op.VARIABLE:
                value = variables[program.variables.index(str(label))]
            else:
                value = _OPERATIONS[op](*(known[each] for each in arguments))
            if noisy and op not in _EXACT:
                value = _with_noise(value, self._noise[k])
            elif not noisy and op not in CONDITIONS:
                size = _size(value)
                if not 1 / _RANGE <= size.min() <= size.max() <= _RANGE:
                    is_tiny = (size < 1 / _RANGE) & ((size > 0) | (op in _MAY_UNDERFLOW))
                    beyond |= is_tiny | (size > _RANGE)
            known[k] = value
        columns = [np.broadcast_to(known[k], beyond.shape) for k in self._roots]
        return np.array(columns, complex), beyond
