"""The formulas: escape-time steps, Newton's method, the driven logistic map, and typed ones."""

import math
import re
from decimal import Decimal
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple, Self

from qtbrot.errors import InputError
from qtbrot.language.depth import is_analytic
from qtbrot.language.growth import degree_at_infinity
from qtbrot.language.program import BAILOUT, CONSTANT, Program
from qtbrot.language.size import check_size
from qtbrot.language.source import Source
from qtbrot.scene.as_text import newton_texts, step_text
from qtbrot.scene.catalogue import Entry, catalogue, planes
from qtbrot.scene.numbers import check_range, shorten
from qtbrot.scene.parameter import Parameter
from qtbrot.scene.polynomial import Pair, Polynomial, check_polynomial, format_pair, unity
from qtbrot.scene.recognising import escape_radius, folded_power, has_usual_start
from qtbrot.scene.step import NO_FOLD, Fold
from qtbrot.scene.value import Value
from qtbrot.scene.view import MAX_ZOOM, Point, View

MIN_POWER, MAX_POWER = 2, 16
MIN_BAILOUT, MAX_BAILOUT = 0.1, 1e100
MAX_SEQUENCE = 256
TYPED = "typed"

_DEEPEST_IN_DOUBLES = Decimal("1e12")  # A pixel of a large picture is then a few doubles wide.
_USUAL_DEGREE = (
    2.0  # Newton's method, and most else that converges, doubles its digits at each step.
)
_SEQUENCE = re.compile(f"[AB]{{1,{MAX_SEQUENCE}}}")


class Kind(Enum):
    """What is measured at each sample."""

    ESCAPE = auto()
    NEWTON = auto()
    LYAPUNOV = auto()


class Family(NamedTuple):
    """A formula's title, the view that shows all of it at its usual power, and its folds.

    One that is `inverted` is usually seen with the imaginary axis pointing down.
    """

    title: str
    home: View
    before: Fold = NO_FOLD
    after: Fold = NO_FOLD
    kind: Kind = Kind.ESCAPE
    power: int = 2
    inverted: bool = False


def _view(re: str, im: str, zoom: str) -> View:
    return View(Point(Decimal(re), Decimal(im)), Decimal(zoom))


_ABS = Fold(abs_re=True, abs_im=True)

FAMILIES = {
    "mandelbrot": Family("Mandelbrot", View()),
    "burning-ship": Family(
        "Burning Ship", _view("-0.45", "-0.55", "1.4"), before=_ABS, inverted=True
    ),
    "tricorn": Family("Tricorn", _view("-0.3", "0", "1"), before=Fold(conjugate=True)),
    "celtic": Family("Celtic", _view("-0.7", "0", "1"), after=Fold(abs_re=True)),
    "buffalo": Family("Buffalo", _view("-0.7", "-0.6", "1.4"), after=_ABS),
    "newton": Family("Newton", _view("0", "0", "1.3"), kind=Kind.NEWTON, power=3),
    "lyapunov": Family("Lyapunov", _view("3", "3", "2"), kind=Kind.LYAPUNOV),
    TYPED: Family("Typed", _view("0", "0", "1")),
}
ESCAPE_FAMILIES = [
    name for name, each in FAMILIES.items() if each.kind is Kind.ESCAPE and name != TYPED
]
"""The built-in ones."""

_CENTRED_HOME, _WIDE_HOME = _view("0", "0", "1.3"), _view("0", "0", "0.5")


class Formula(Value, frozen=True):
    """What is iterated. With `julia` set, that is c and the pixel is the starting z.

    Newton solves the polynomial with `coefficients`, or else z^power - 1. Lyapunov takes its rates
    in the order of `sequence`. A typed formula has `steps`, `start`, `until` and `parameters`. Each
    family ignores the fields of the others, so `power` says nothing of a typed formula: see
    `degree`. For any, `plane` may give its pixel from the picture's.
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
            check_size(self.program)  # Building it checks its texts.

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
        if not self.is_typed:
            return None
        from qtbrot.language.hindrance import hindrance  # Few launches need to derive anything.

        return hindrance(self.as_typed().program)

    @property
    def title(self) -> str:
        return entry.title if (entry := self._entry) else self.family.title

    @property
    def inverted(self) -> bool:
        return (self._entry or self.family).inverted

    @property
    def program(self) -> Program:
        """Its steps. For a formula that does not escape, one step that only maps the plane."""
        from qtbrot.language.building import build  # Few launches need the parser.

        return build(self.source)

    @property
    def source(self) -> Source:
        """What its program is built from."""
        typed = self.as_typed() if self.escapes else self
        steps, start, until = typed.steps, typed.start, typed.until
        if not self.escapes:
            steps, start, until = ("pixel",), "", "1"
        kinds = tuple((each.name, each.im is None) for each in self.parameters)
        return Source(steps, start, until, self.plane, kinds, self.julia is not None)

    @property
    def inputs(self) -> dict[str, complex]:
        """What its program is given, apart from the pixel."""
        given = {each.name: complex(each) for each in self.parameters}
        return given | {BAILOUT: self.bailout, CONSTANT: complex(self.julia or 0)}

    @property
    def before(self) -> Fold:
        return self._folding_family.before

    @property
    def after(self) -> Fold:
        return self._folding_family.after

    @property
    def folds(self) -> bool:
        """Whether a built-in step is more than z^power + c."""
        return any((*self.before, *self.after))

    @property
    def degree(self) -> float:
        """About how much a step multiplies the logarithm of the distance that ends an orbit."""
        if self.name != TYPED:
            return self.power
        return _degree(self.program, tuple(self.inputs.items()))

    @property
    def may_be_chaotic(self) -> bool:
        """Whether orbits that never end may have no cycle to be recognised by.

        Those of an analytic function of one variable nearly always fall into one.
        """
        if self.name != TYPED:
            return self.folds
        return not self.is_analytic or len(self.program.variables) > 1

    @property
    def is_analytic(self) -> bool:
        return is_analytic(self.program) if self.is_typed else not self.folds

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
            return next(known, _WIDE_HOME) if usual else _WIDE_HOME
        if (entry := self._entry) and bool(entry.julia) == bool(self.julia):
            return entry.view
        changed = self.escapes and (self.power != self.family.power or self.julia)
        return _CENTRED_HOME if changed else self.family.home

    def renamed(self, name: str) -> Self:
        """Another family, or an entry of the catalogue.

        A family of another kind starts at its usual power, and not in Julia mode.
        """
        if name == TYPED:
            return self.as_typed()
        if name not in FAMILIES and name in catalogue():
            return type(self)(TYPED, plane=self.plane, **catalogue()[name].fields)
        if self.name == TYPED:
            return type(self)(plane=self.plane * (not self.parameters)).renamed(name)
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
        program, julia = self.program, self.julia is not None
        step = folded_power(program, julia)
        if not step or not MIN_POWER <= step.power <= MAX_POWER:
            return None
        radius = escape_radius(program, self.bailout) if has_usual_start(program, julia) else None
        if not radius or not MIN_BAILOUT <= radius <= MAX_BAILOUT:
            return None
        return _Folded(
            power=step.power, julia=self.julia, bailout=radius, own_folds=(step.before, step.after)
        )

    def as_texts(self) -> tuple[str, str, str]:
        """A built-in formula's step, start and condition. Lyapunov has none."""
        if self.kind is Kind.NEWTON:
            return newton_texts(self.polynomial, self.relaxation)
        return step_text(self) * self.escapes, "", ""

    @property
    def _folding_family(self) -> Family:
        if self.name == TYPED:
            raise TypeError("a typed formula has no folds of its own; ask about its program")
        return self.family

    @property
    def _entry(self) -> Entry | None:
        """That of the catalogue which has its texts, and if possible its mode."""
        if self.name != TYPED:
            return None
        alike = [each for each in catalogue().values() if each.steps == self.steps]
        kinds = [each.im is None for each in self.parameters]

        def unlikeness(entry: Entry) -> tuple[bool, bool]:
            theirs = [not text.endswith("i") for text in entry.parameters]
            return bool(entry.julia) != bool(self.julia), theirs != kinds

        return min(alike, key=unlikeness, default=None)


class _Folded(Formula, frozen=True):
    """A built-in step with any folds, before and after its power. It is never stored."""

    own_folds: tuple[Fold, Fold] = (NO_FOLD, NO_FOLD)

    @property
    def _folding_family(self) -> Family:
        return self.family._replace(before=self.own_folds[0], after=self.own_folds[1])


@lru_cache(maxsize=64)
def _degree(program: Program, inputs: tuple[tuple[str, complex], ...]) -> float:
    return degree_at_infinity(program, dict(inputs)) or _USUAL_DEGREE
