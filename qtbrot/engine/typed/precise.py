"""Running a Program in arbitrary precision.

A reference orbit must be computed with more digits than the view's depth, and so must any of its
derived coefficients that cancel. A formula is only known at run time, so its program is interpreted
on gmpy2's numbers. Nodes that no step changes are computed once, and the rest are listed beforehand
so that a step is one short loop. See docs/theory.md, "Perturbing a typed formula".
"""

from collections.abc import Callable, Sequence
from typing import Any

import gmpy2
from gmpy2 import mpc, mpfr

from qtbrot.engine.job import Job
from qtbrot.engine.precise import to_mpc
from qtbrot.language.operations.in_gmpy2 import IN_GMPY2
from qtbrot.language.program import BAILOUT, CONSTANT, PIXEL, Node, Op, Program
from qtbrot.scene.formula import Formula

State = Sequence[Any]
"""The value of each variable, in the program's order, as gmpy2's numbers."""

_BASE_EXPONENT_RANGE = 1 << 14
"""The binary exponents allowed at any precision, above or below 0. It is far beyond a double's."""
_EXPONENT_RANGE_PER_BIT = 64
"""Each bit of precision adds this much, which leaves room for high powers of the view's size."""
_BITS_FOR_FREQUENT_CHECKS = 10_000
"""Beyond this precision, asking whether a job is cancelled costs little beside one operation."""
_DOUBLE_BITS = 53
"""The precision of a double."""


class Precise:
    """A formula's program, or one derived from it, at one pixel and a precision of `bits`.

    Call its methods, and the functions in `steps`, within `with precise.context():`. At great
    precision one step can take seconds, so then each operation checks if the `job` is cancelled.
    """

    def __init__(
        self, formula: Formula, program: Program, pixel: Any, bits: int, job: Job | None = None
    ) -> None:
        self.formula, self.program, self.pixel, self.bits = formula, program, pixel, bits
        self._job = job
        self._operations = IN_GMPY2
        if job and bits > _BITS_FOR_FREQUENT_CHECKS:
            self._operations = {op: _cancellable(each, job) for op, each in IN_GMPY2.items()}
        self._varying = program.varying()
        self._fixed_values: dict[int, Any] = {}
        with self.context():
            self._inputs = _input_values(formula, pixel, bits)
            self.start: State = [mpc(self.fixed(node)) for node in program.start]
            """The state before the first step."""
            self.steps = [self.evaluator([*step.values, step.until]) for step in program.steps]
            """Each takes a state. It lists the new variables, and then whether the orbit ends."""

    def context(self) -> Any:
        """The gmpy2 context with this precision.

        Exponents are bounded, since MPC is very slow with parts of wildly different sizes.
        """
        largest = _BASE_EXPONENT_RANGE + _EXPONENT_RANGE_PER_BIT * self.bits
        return gmpy2.context(precision=self.bits, emax=largest, emin=-largest)

    def at(self, pixel: Any, bits: int) -> "Precise":
        """The same program at another pixel or precision."""
        return Precise(self.formula, self.program, pixel, bits, self._job)

    def fixed(self, node: int) -> Any:
        """The value of a node that no step changes. It is computed only once."""
        self.program.compute([node], self._fixed_values, self._compute_fixed_node)
        return self._fixed_values[node]

    def evaluator(self, roots: Sequence[int]) -> Callable[[State], list[Any]]:
        """A function from a state to the values of the nodes `roots`.

        It reuses one list for the values of all nodes, so only one thread may call it at a time.
        """
        program = self.program
        values: list[Any] = [None] * len(program.nodes)
        variables: list[tuple[int, int]] = []  # Each is a node, and its position in a state.
        instructions: list[tuple[int, Callable[..., Any], int, int, int, int]] = []
        for index in program.needed(roots):
            op, arguments, label = program.nodes[index]
            if index not in self._varying:
                values[index] = self.fixed(index)
            elif op is Op.VARIABLE:
                variables.append((index, program.variables.index(str(label))))
            else:
                # Padding to three arguments spares the inner loop from building a list for each.
                a, b, c = (*arguments, 0, 0)[:3]
                instructions.append((index, self._operations[op], len(arguments), a, b, c))

        def evaluate(state: State) -> list[Any]:
            for index, position in variables:
                values[index] = state[position]
            for index, operation, argument_count, a, b, c in instructions:
                if argument_count == 2:
                    values[index] = operation(values[a], values[b])
                elif argument_count == 1:
                    values[index] = operation(values[a])
                else:
                    values[index] = operation(values[a], values[b], values[c])
            return [values[root] for root in roots]

        return evaluate

    def run(self, state: State, turn: int, most: int, job: Job) -> tuple[list[State], bool]:
        """Takes at most `most` steps from a state, beginning with step `turn` of a hybrid's cycle.

        It gives the first state and each one reached, and whether the orbit ended. A state that is
        not finite ends the orbit too, and is left out.
        """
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

    def _compute_fixed_node(self, node: Node, arguments: list[Any]) -> Any:
        if node.op is Op.NUMBER:
            return mpfr(str(node.label))
        if node.op is Op.INPUT:
            return self._inputs[str(node.label)]
        return self._operations[node.op](*arguments)


def log_modulus(z: Any) -> float:
    """log2 |z| for a gmpy2 number, however large or small. It is -inf for 0."""
    with gmpy2.context(precision=_DOUBLE_BITS):
        return float(gmpy2.log2(abs(z)))


def _input_values(formula: Formula, pixel: Any, bits: int) -> dict[str, Any]:
    """Each input of a program by name. Going through text keeps a decimal such as 0.1 accurate."""
    inputs = {PIXEL: mpc(pixel), BAILOUT: mpfr(repr(formula.bailout))}
    for parameter in formula.parameters:
        inputs[parameter.name] = mpc(mpfr(str(parameter.re)), mpfr(str(parameter.im or 0)))
    if formula.julia:
        inputs[CONSTANT] = to_mpc(formula.julia, bits)
    return inputs


def _cancellable(operation: Callable[..., Any], job: Job) -> Callable[..., Any]:
    """The same operation, but raising an exception first if the job has been cancelled."""

    def checked(*arguments: Any) -> Any:
        job.check()
        return operation(*arguments)

    return checked
