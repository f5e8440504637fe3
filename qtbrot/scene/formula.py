"""The stored form of every formula: escape-time steps, Newton's method, Lyapunov's and typed ones.

The parts of the language that parse and analyse text are imported where a formula with text first
needs them, so that drawing a built-in formula starts sooner.
"""

import math
import re
from decimal import Decimal
from functools import cached_property
from typing import TYPE_CHECKING, Self

from qtbrot.errors import InputError
from qtbrot.language.program import Program
from qtbrot.language.source import Source
from qtbrot.scene.catalogue import Entry, catalogue, closest_entry, planes
from qtbrot.scene.definitions import (
    Definition,
    EscapeDefinition,
    LyapunovDefinition,
    NewtonDefinition,
    program_inputs,
)
from qtbrot.scene.families import (
    CENTRED_HOME,
    ESCAPE_FAMILIES,
    FAMILIES,
    MAX_BAILOUT,
    MAX_POWER,
    MIN_BAILOUT,
    MIN_POWER,
    TYPED,
    WIDE_HOME,
    Family,
    Kind,
)
from qtbrot.scene.numbers import check_range, shorten
from qtbrot.scene.parameter import Parameter
from qtbrot.scene.polynomial import Pair, Polynomial, check_polynomial, format_pair, unity
from qtbrot.scene.step import NO_FOLD, Fold
from qtbrot.scene.value import Value
from qtbrot.scene.view import MAX_ZOOM, Point, View

if TYPE_CHECKING:
    from qtbrot.scene.typed_definition import TypedDefinition

__all__ = [
    "ESCAPE_FAMILIES",
    "FAMILIES",
    "MAX_BAILOUT",
    "MAX_POWER",
    "MAX_SEQUENCE",
    "MIN_BAILOUT",
    "MIN_POWER",
    "TYPED",
    "Family",
    "Formula",
    "Kind",
]

MAX_SEQUENCE = 256  # Letters. It is far more than anyone types, and bounds what a file may hold.

_DEEPEST_IN_DOUBLES = Decimal("1e12")  # A pixel of a large picture is then a few doubles wide.
_SEQUENCE = re.compile(f"[AB]{{1,{MAX_SEQUENCE}}}")


class Formula(Value, frozen=True, dict=True):
    """What is iterated. With `julia` set, that is c and the pixel is the starting z.

    Newton solves the polynomial with `coefficients`, or else z^power - 1. Lyapunov takes its rates
    in the order of `sequence`. A typed formula has `steps`, `start`, `until` and `parameters`. Each
    family ignores the fields of the others, so `power` says nothing of a typed formula: see
    `degree`. For any, `plane` may give its pixel from the picture's.

    The fields lie side by side because files store them so, and so that a change of family and back
    loses nothing. `definition` has those that count, as a type for each kind of formula.
    """

    name: str = "mandelbrot"
    power: int = 2
    julia: Point | None = None
    bailout: float = 256.0
    coefficients: Polynomial | None = None
    relaxation: Pair = (1.0, 0.0)
    sequence: str = "AABAB"
    steps: tuple[str, ...] = ()
    start: str = ""
    until: str = ""
    parameters: tuple[Parameter, ...] = ()
    plane: str = ""

    def __post_init__(self) -> None:
        if self.name not in FAMILIES:
            known = ", ".join([*(name for name in FAMILIES if name != TYPED), *catalogue()])
            raise InputError(f"unknown formula {shorten(self.name)!r}; choose from {known}")
        check_range(self.power, MIN_POWER, MAX_POWER, "power")
        check_range(self.bailout, MIN_BAILOUT, MAX_BAILOUT, "bailout")
        if self.coefficients is not None:
            check_polynomial(self.coefficients)
        if not math.dist(self.relaxation, (1, 0)) < 1:  # Otherwise the roots repel.
            got = format_pair(self.relaxation)
            raise InputError(f"relaxation must be less than 1 away from 1, not {got}")
        if not _SEQUENCE.fullmatch(self.sequence):
            got = repr(shorten(self.sequence))
            raise InputError(f"sequence must be 1 to {MAX_SEQUENCE} letters A and B, not {got}")
        if self.is_typed:
            self._text_definition.check()

    @cached_property
    def definition(self) -> Definition:
        """What it iterates, without the fields that its family ignores."""
        if self.name == TYPED:
            return self._text_definition
        match self.kind:
            case Kind.ESCAPE:
                return EscapeDefinition(self.power, *self._built_in_folds)
            case Kind.NEWTON:
                return NewtonDefinition(self.power, self.polynomial, self.relaxation)
            case Kind.LYAPUNOV:
                return LyapunovDefinition(self.power, self.sequence)

    @property
    def family(self) -> Family:
        return FAMILIES[self.name]

    @property
    def kind(self) -> Kind:
        return self.family.kind

    @property
    def escapes(self) -> bool:
        """Whether it has escape counts, and with them Julia sets."""
        return self.kind is Kind.ESCAPE

    @property
    def is_typed(self) -> bool:
        """Whether any of it is text."""
        return self.name == TYPED or bool(self.plane)

    @property
    def goes_deep(self) -> bool:
        """Whether it can be perturbed, and so has any depth."""
        return self.hindrance is None

    @property
    def has_minibrots(self) -> bool:
        """Whether they can be looked for, in it or in the set whose Julia set it is."""
        return self.escapes and self.goes_deep

    @property
    def hindrance(self) -> str | None:
        """Why it stops at double precision, if it does."""
        if self.kind is Kind.LYAPUNOV:
            return "it measures whole orbits, which do not stay near a reference"
        return self.as_typed()._text_definition.hindrance if self.is_typed else None

    @property
    def title(self) -> str:
        return entry.title if (entry := self._entry) else self.family.title

    @property
    def inverted(self) -> bool:
        return (self._entry or self.family).inverted

    @property
    def program(self) -> Program:
        """Its steps. For a formula that does not escape, one step that only maps the plane."""
        return self._text_definition.program

    @property
    def source(self) -> Source:
        """What its program is built from."""
        if self.name == TYPED:
            steps, start, until = self.steps, self.start, self.until
        elif self.escapes:
            step, start, until = self.as_texts()
            steps = (step,)
        else:
            steps, start, until = ("pixel",), "", "1"
        kinds = tuple((each.name, each.im is None) for each in self.parameters)
        return Source(steps, start, until, self.plane, kinds, self.julia is not None)

    @property
    def inputs(self) -> dict[str, complex]:
        """What its program is given, apart from the pixel."""
        return program_inputs(self.parameters, self.bailout, self.julia)

    @property
    def before(self) -> Fold:
        return self.definition.before

    @property
    def after(self) -> Fold:
        return self.definition.after

    @property
    def folds(self) -> bool:
        """Whether a built-in step is more than z^power + c."""
        return any((*self.before, *self.after))

    @property
    def degree(self) -> float:
        """About how much a step multiplies the logarithm of the distance that ends an orbit."""
        return self.definition.degree

    @property
    def may_be_chaotic(self) -> bool:
        """Whether orbits that never end may have no cycle to be recognised by.

        Those of an analytic function of one variable nearly always fall into one.
        """
        return self.definition.may_be_chaotic

    @property
    def is_analytic(self) -> bool:
        return self._text_definition.is_analytic if self.is_typed else not self.folds

    @property
    def skews(self) -> bool:
        """Whether its patterns can be squashed, and unskewed again.

        A built-in step only turns, scales and reflects, so its Julia sets are not.
        """
        return self.has_minibrots and not self.is_analytic and (self.is_typed or not self.julia)

    @property
    def polynomial(self) -> Polynomial:
        return self.coefficients or unity(self.power)

    @property
    def deepest_zoom(self) -> Decimal:
        return MAX_ZOOM if self.goes_deep else _DEEPEST_IN_DOUBLES

    @property
    def home(self) -> View:
        """The view that shows the whole set."""
        if self.plane:
            known = (each.view for each in planes().values() if each.text == self.plane)
            usual = (self.name, self.power, self.julia) == ("mandelbrot", 2, None)
            return next(known, WIDE_HOME) if usual else WIDE_HOME
        if (entry := self._entry) and bool(entry.julia) == bool(self.julia):
            return entry.view
        changed = self.escapes and (self.power != self.family.power or self.julia)
        return CENTRED_HOME if changed else self.family.home

    def renamed(self, name: str) -> Self:
        """Another family, or an entry of the catalogue.

        A family of another kind starts at its usual power, and not in Julia mode.
        """
        if name == TYPED:
            return self.as_typed()
        if name not in FAMILIES and name in catalogue():
            return type(self)(TYPED, plane=self.plane, **catalogue()[name].fields)
        if self.name == TYPED:
            # The parameters go with the steps, and so does the plane, which may use them.
            return type(self)(plane="" if self.parameters else self.plane).renamed(name)
        other = self.replace(name=name)
        if other.kind is self.kind:
            return other
        return other.replace(power=other.family.power, julia=None)

    def as_typed(self) -> Self:
        """The same as text."""
        if self.name == TYPED:
            return self
        if self.kind is Kind.LYAPUNOV:
            raise InputError("a Lyapunov fractal has no orbit that ends, so it cannot be typed")
        step, start, until = self.as_texts()
        typed = self.replace(name=TYPED, power=2, steps=(step,), start=start, until=until)
        return typed if self.escapes else typed.replace(julia=Point(Decimal(0), Decimal(0)))

    def as_built_in(self) -> "Formula | None":
        """A typed formula as one that the built-in engine takes, if it has the form for that."""
        if self.name != TYPED:
            return None
        form = self._text_definition.built_in_form()
        if form is None:
            return None
        step, radius = form
        return _Folded(
            power=step.power, julia=self.julia, bailout=radius, own_folds=(step.before, step.after)
        )

    def as_texts(self) -> tuple[str, str, str]:
        """A built-in formula's step, start and condition. Lyapunov has none."""
        return self.definition.texts()

    @cached_property
    def _text_definition(self) -> "TypedDefinition":
        """A typed formula's definition, or a built-in one's steps as text with its plane."""
        from qtbrot.scene.typed_definition import TypedDefinition

        return TypedDefinition(self.source, self.parameters, self.bailout, self.julia)

    @property
    def _built_in_folds(self) -> tuple[Fold, Fold]:
        """Before and after the power."""
        return self.family.before, self.family.after

    @property
    def _entry(self) -> Entry | None:
        if self.name != TYPED:
            return None
        return closest_entry(self.steps, self.parameters, is_julia=bool(self.julia))


class _Folded(Formula, frozen=True):
    """A built-in step with any folds, before and after its power. It is never stored."""

    own_folds: tuple[Fold, Fold] = (NO_FOLD, NO_FOLD)

    @property
    def _built_in_folds(self) -> tuple[Fold, Fold]:
        return self.own_folds
