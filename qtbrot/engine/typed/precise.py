"""Running a Program in arbitrary precision."""

import operator
from collections.abc import Callable, Sequence
from typing import Any

import gmpy2
from gmpy2 import mpc, mpfr

from qtbrot.engine.job import Job
from qtbrot.engine.precise import to_mpc
from qtbrot.language.program import BAILOUT, CONSTANT, PIXEL, Node, Op, Program
from qtbrot.scene.formula import Formula

State = Sequence[Any]
"""The variables."""

_LARGEST_GROWTH = 2.0**40
_EXPONENT_IN_BITS, _LEAST_EXPONENT = 64, 1 << 14
_SLOW_BITS = 10_000  # Beyond this, checking for cancellation costs little beside an operation.


def _complex(z: Any) -> Any:
    """With no negative zero, which would be on the other side of a cut."""
    return z + mpc(0)


def _guarded(function: Callable[[Any], Any], z: Any, growth: Any, angle: Any) -> Any:
    """NaN where it would overflow, or where nothing is known of the angle."""
    known = abs(growth) < _LARGEST_GROWTH and gmpy2.get_exp(angle) < gmpy2.get_context().precision
    return function(z) if known else mpc("nan")


def _exp(z: Any) -> Any:
    return mpfr(0) if z.real < -_LARGEST_GROWTH else _guarded(gmpy2.exp, z, z.real, z.imag)


def _power(a: Any, b: Any) -> Any:
    return _exp(b * gmpy2.log(_complex(a))) if a != 0 else mpfr(int(b == 0))


def _tan(z: Any) -> Any:
    """MPC's own takes ever longer as the result nears i or -i."""
    if abs(z.imag) > gmpy2.get_context().precision:  # It is within 2^(-2 precision) of that.
        return mpc(0, gmpy2.sign(z.imag))
    return _guarded(lambda z: gmpy2.sin(z) / gmpy2.cos(z), z, z.imag, z.real)


def _floor(z: Any) -> Any:
    """gmpy2.floor gives an integer, which can be neither infinite nor NaN."""
    re = gmpy2.rint_floor(z.real)
    return mpc(re, gmpy2.rint_floor(z.imag)) if z.imag else re


_OPERATIONS: dict[Op, Callable[..., Any]] = {
    Op.I: lambda: mpc(0, 1),
    Op.PI: gmpy2.const_pi,
    Op.ADD: operator.add,
    Op.SUBTRACT: operator.sub,
    Op.MULTIPLY: operator.mul,
    Op.DIVIDE: operator.truediv,
    Op.NEGATE: operator.neg,
    Op.SQUARE: gmpy2.square,
    Op.POWER: _power,
    Op.PAIR: lambda a, b: mpc(a.real, b.real),
    Op.RE: operator.attrgetter("real"),
    Op.IM: operator.attrgetter("imag"),
    Op.CONJ: operator.methodcaller("conjugate"),
    Op.ABS: abs,
    Op.NORM: lambda z: gmpy2.norm(z) if isinstance(z, mpc) else z * z,
    Op.ARG: lambda z: gmpy2.phase(_complex(z)),
    Op.FLOOR: _floor,
    Op.SQRT: lambda z: gmpy2.sqrt(_complex(z)),
    Op.EXP: _exp,
    Op.LOG: lambda z: gmpy2.log(_complex(z)),
    Op.SIN: lambda z: _guarded(gmpy2.sin, z, z.imag, z.real),
    Op.COS: lambda z: _guarded(gmpy2.cos, z, z.imag, z.real),
    Op.TAN: _tan,
    Op.WHERE: lambda condition, a, b: a if condition else b,
    Op.LESS: lambda a, b: a.real < b.real,
    Op.AT_MOST: lambda a, b: a.real <= b.real,
    Op.EQUAL: operator.eq,
    Op.NOT: operator.not_,
    Op.AND: lambda a, b: a and b,
    Op.OR: lambda a, b: a or b,
}


def _checking(operation: Callable[..., Any], job: Job) -> Callable[..., Any]:
    def checked(*arguments: Any) -> Any:
        job.check()
        return operation(*arguments)

    return checked


class Precise:
    """A formula's program, or one derived from it, at a pixel. Use it within its `context()`.

    At great precision one step can take seconds, so then each operation checks the `job`.
    """

    def __init__(
        self, formula: Formula, program: Program, pixel: Any, bits: int, job: Job | None = None
    ) -> None:
        self._job, self._operations = job, _OPERATIONS
        if job and bits > _SLOW_BITS:
            self._operations = {op: _checking(each, job) for op, each in _OPERATIONS.items()}
        self.formula, self.program, self.pixel, self.bits = formula, program, pixel, bits
        self._varying, self._fixed = program.varying(), dict[int, Any]()
        with self.context():
            self._inputs = {PIXEL: mpc(pixel), BAILOUT: mpfr(repr(formula.bailout))}
            for name, re, im in ((p.name, p.re, p.im) for p in formula.parameters):
                self._inputs[name] = mpc(mpfr(str(re)), mpfr(str(im or 0)))
            if formula.julia:
                self._inputs[CONSTANT] = to_mpc(formula.julia, bits)
            self.start: State = [mpc(self.fixed(node)) for node in program.start]
            self.steps = [self.evaluator([*s.values, s.until]) for s in program.steps]
            """Each gives the new state, and then whether the orbit ends."""

    def context(self) -> Any:
        """Exponents are bounded, since MPC is very slow with parts of wildly different sizes."""
        largest = _EXPONENT_IN_BITS * self.bits + _LEAST_EXPONENT
        return gmpy2.context(precision=self.bits, emax=largest, emin=-largest)

    def at(self, pixel: Any, bits: int) -> "Precise":
        return Precise(self.formula, self.program, pixel, bits, self._job)

    def fixed(self, node: int) -> Any:
        """The value of a node that no step changes."""
        self.program.compute([node], self._fixed, self._apply)
        return self._fixed[node]

    def evaluator(self, roots: Sequence[int]) -> Callable[[State], list[Any]]:
        """A function from a state to the values of some nodes."""
        program, values = self.program, list[Any]([None] * len(self.program.nodes))
        leaves, operations = list[tuple[int, int]](), list[tuple[Any, ...]]()
        for index in program.needed(roots):
            op, arguments, label = program.nodes[index]
            if index not in self._varying:
                values[index] = self.fixed(index)
            elif op is Op.VARIABLE:
                leaves.append((index, program.variables.index(str(label))))
            else:
                function = self._operations[op]
                operations.append((index, function, len(arguments), *(*arguments, 0, 0)[:3]))

        def evaluate(state: State) -> list[Any]:
            for index, k in leaves:
                values[index] = state[k]
            for index, function, count, a, b, c in operations:
                if count == 2:
                    values[index] = function(values[a], values[b])
                elif count == 1:
                    values[index] = function(values[a])
                else:
                    values[index] = function(values[a], values[b], values[c])
            return [values[root] for root in roots]

        return evaluate

    def run(self, state: State, turn: int, most: int, job: Job) -> tuple[list[State], bool]:
        """A state and up to so many after it, and whether the orbit ended. None overflows."""
        states, steps, is_finite = [state], self.steps, gmpy2.is_finite
        for n in range(turn, turn + most):
            *state, ended = steps[n % len(steps)](state)
            if not all(map(is_finite, state)):
                return states, True
            states.append(state)
            if ended:
                return states, True
            job.check()
        return states, False

    def _apply(self, node: Node, arguments: list[Any]) -> Any:
        if node.op is Op.NUMBER:
            return mpfr(str(node.label))
        if node.op is Op.INPUT:
            return self._inputs[str(node.label)]
        return self._operations[node.op](*arguments)


def log_modulus(z: Any) -> float:
    """log2 |z|, which is -inf for 0."""
    with gmpy2.context(precision=53):
        return float(gmpy2.log2(abs(z)))
