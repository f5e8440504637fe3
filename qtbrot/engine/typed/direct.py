"""The Methods for typed formulas and mapped planes, in plain doubles."""

from collections.abc import Mapping

import numpy as np

from qtbrot.engine.direct import WithRule
from qtbrot.engine.job import Job
from qtbrot.engine.method import NO_NEEDS, InPlane, Method, Needs
from qtbrot.engine.typed import compiling
from qtbrot.kernels.iteration.patch import Patch
from qtbrot.kernels.typed.emitting import Compiled, compile_program
from qtbrot.kernels.typed.pool import Stepper, iterate_typed, new_pool
from qtbrot.kernels.vector.memory import Bytes
from qtbrot.language.program import Program
from qtbrot.scene.formula import Formula
from qtbrot.scene.view import View

_OPERATIONS_IN_WORK = 8
"""One step of the built-in z^2 + c, which is the unit of work, takes about so many."""


def stepper_of(
    program: Program, inputs: Mapping[str, complex], job: Job
) -> tuple[Compiled, Stepper]:
    """Compile a program, and bind its inputs for the kernels.

    The stepper has addresses in the compiled code, so that must be kept for as long as it is used.
    """
    compiled = compiling.compiled(compile_program, program, job)
    return compiled, Stepper(
        compiled.code.addresses["start"],
        compiled.code.addresses["advance"],
        np.array([inputs[name] for name in compiled.inputs], np.complex128),
        compiled.variable_rows,
        compiled.state_rows,
        len(program.steps),
        0.0 if compiled.converges else 1.0,
    )


def work_of_step(compiled: Compiled) -> float:
    """What one step of a formula counts as, in steps of the built-in z^2 + c."""
    return max(compiled.cost / _OPERATIONS_IN_WORK, 1)


class Typed(WithRule):
    """Making one compiles the formula, unless only its parameters are new."""

    def __init__(
        self, formula: Formula, view: View, limit: int, job: Job, needs: Needs = NO_NEEDS
    ) -> None:
        super().__init__(formula, view, limit, needs)
        self._compiled, self._stepper = stepper_of(formula.program, formula.inputs, job)
        self._work_of_step = work_of_step(self._compiled)

    def fill(self, patch: Patch, stop: Bytes) -> int:
        pool = new_pool(self._stepper, patch.chosen.size or patch.counts.size)
        steps = iterate_typed(self._rule, self._stepper, patch, pool, stop)
        return int(steps * self._work_of_step)


class Mapped(InPlane):
    """Newton's or Lyapunov's Method, on a plane that is mapped first."""

    def __init__(self, method: Method, formula: Formula, view: View, job: Job) -> None:
        super().__init__(view)
        self.channels, self.patience = method.channels, method.patience
        self._method, self._mapping = method, Typed(formula, view, 1, job)

    def fill(self, patch: Patch, stop: Bytes) -> int:
        """The formula's start is the mapping, so one step that keeps z leaves the mapped points."""
        points = np.zeros((2, patch.counts.size))
        self._mapping.fill(patch._replace(last=points), stop)
        return self._method.fill(patch._replace(points=points), stop)
