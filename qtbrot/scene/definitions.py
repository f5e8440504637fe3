"""A type for each kind of built-in formula, which holds only the fields that the kind uses.

That of typed formulas is in typed_definition.py, because it imports the parser.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Protocol

from qtbrot.language.program import BAILOUT, CONSTANT
from qtbrot.scene.as_text import newton_texts, step_text
from qtbrot.scene.parameter import Parameter
from qtbrot.scene.polynomial import Pair, Polynomial
from qtbrot.scene.step import NO_FOLD, Fold
from qtbrot.scene.view import Point


class Definition(Protocol):
    """What each kind of formula answers in its own way. Formula says what the answers mean."""

    @property
    def before(self) -> Fold: ...
    @property
    def after(self) -> Fold: ...
    @property
    def degree(self) -> float: ...
    @property
    def may_be_chaotic(self) -> bool: ...
    def texts(self) -> tuple[str, str, str]: ...


@dataclass(frozen=True)
class EscapeDefinition:
    """z -> after(before(z)^power) + c, until z escapes."""

    power: int
    before: Fold
    after: Fold

    @property
    def degree(self) -> float:
        return self.power

    @property
    def may_be_chaotic(self) -> bool:
        """Without a fold, the step is analytic."""
        return any((*self.before, *self.after))

    def texts(self) -> tuple[str, str, str]:
        """The start and the condition are the language's defaults."""
        return step_text(self), "", ""


@dataclass(frozen=True)
class NewtonDefinition:
    """Newton's method for a polynomial, with each step multiplied by `relaxation`.

    `degree` is the formula's power, even if the polynomial is given by its coefficients.
    """

    degree: float
    polynomial: Polynomial
    relaxation: Pair

    before = NO_FOLD
    after = NO_FOLD
    may_be_chaotic = False

    def texts(self) -> tuple[str, str, str]:
        return newton_texts(self.polynomial, self.relaxation)


@dataclass(frozen=True)
class LyapunovDefinition:
    """The logistic map, whose two rates take turns in the order of `sequence`."""

    degree: float
    sequence: str

    before = NO_FOLD
    after = NO_FOLD
    may_be_chaotic = False

    def texts(self) -> tuple[str, str, str]:
        """It has no orbit that ends, so the language cannot say it."""
        return "", "", ""


def program_inputs(
    parameters: Iterable[Parameter], bailout: float, julia: Point | None
) -> dict[str, complex]:
    """What a formula's program is given, apart from the pixel."""
    given = {each.name: complex(each) for each in parameters}
    return given | {BAILOUT: bailout, CONSTANT: complex(julia or 0)}
