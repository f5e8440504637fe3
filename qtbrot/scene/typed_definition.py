"""The type of formulas that are text. Importing it loads the parser."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NoReturn

from qtbrot.language.building import build
from qtbrot.language.depth import is_analytic
from qtbrot.language.growth import degree_at_infinity
from qtbrot.language.program import Program
from qtbrot.language.size import check_size
from qtbrot.language.source import Source
from qtbrot.scene.definitions import program_inputs
from qtbrot.scene.families import MAX_BAILOUT, MAX_POWER, MIN_BAILOUT, MIN_POWER
from qtbrot.scene.parameter import Parameter
from qtbrot.scene.recognising import FoldedPower, escape_radius, folded_power, has_usual_start
from qtbrot.scene.view import Point

# Newton's method, and most else that converges, doubles its digits at each step.
_USUAL_DEGREE = 2.0

_NO_FOLDS = "a typed formula has no folds of its own; ask about its program"


@dataclass(frozen=True)
class TypedDefinition:
    """The texts of a formula, and the numbers that they are given."""

    source: Source
    parameters: tuple[Parameter, ...]
    bailout: float
    julia: Point | None

    def check(self) -> None:
        """Raise InputError if a text is wrong, which building finds, or the program too large."""
        check_size(self.program)

    @property
    def program(self) -> Program:
        return build(self.source)

    @property
    def before(self) -> NoReturn:
        raise TypeError(_NO_FOLDS)

    @property
    def after(self) -> NoReturn:
        raise TypeError(_NO_FOLDS)

    @property
    def degree(self) -> float:
        inputs = program_inputs(self.parameters, self.bailout, self.julia)
        return _degree(self.program, tuple(inputs.items()))

    @property
    def is_analytic(self) -> bool:
        return is_analytic(self.program)

    @property
    def may_be_chaotic(self) -> bool:
        return not self.is_analytic or len(self.program.variables) > 1

    @property
    def hindrance(self) -> str | None:
        """Why it cannot be perturbed, if it cannot."""
        from qtbrot.language.hindrance import hindrance  # Few launches need to derive anything.

        return hindrance(self.program)

    def texts(self) -> NoReturn:
        raise TypeError("a typed formula may have several steps; ask about its source")

    def built_in_form(self) -> tuple[FoldedPower, float] | None:
        """The step and the escape radius of a built-in formula that computes the same, if any."""
        program, is_julia = self.program, self.julia is not None
        step = folded_power(program, is_julia)
        if not step or not MIN_POWER <= step.power <= MAX_POWER:
            return None
        if not has_usual_start(program, is_julia):
            return None
        radius = escape_radius(program, self.bailout)
        if not radius or not MIN_BAILOUT <= radius <= MAX_BAILOUT:
            return None
        return step, radius


@lru_cache(maxsize=64)
def _degree(program: Program, inputs: tuple[tuple[str, complex], ...]) -> float:
    return degree_at_infinity(program, dict(inputs)) or _USUAL_DEGREE
