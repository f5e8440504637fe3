"""The formulas: z -> fold(z)^power + c, with folds before or after the power."""

from decimal import Decimal
from enum import IntFlag, auto
from typing import NamedTuple

from qtbrot.errors import InputError
from qtbrot.scene.numbers import check_range, shorten
from qtbrot.scene.value import Value
from qtbrot.scene.view import Point, View

MIN_POWER, MAX_POWER = 2, 16
MIN_BAILOUT, MAX_BAILOUT = 0.1, 1e100


class Fold(IntFlag):
    """The ways in which a formula differs from z^power + c."""

    NONE = 0
    ABS_BEFORE = auto()
    CONJUGATE = auto()
    ABS_RE_AFTER = auto()
    ABS_IM_AFTER = auto()


class Family(NamedTuple):
    """A formula's title, its folds, and the view that shows all of it at power 2."""

    title: str
    folds: Fold
    home: View


def _view(re: str, im: str, zoom: str) -> View:
    return View(Point(Decimal(re), Decimal(im)), Decimal(zoom))


FAMILIES = {
    "mandelbrot": Family("Mandelbrot", Fold.NONE, View()),
    "burning-ship": Family("Burning Ship", Fold.ABS_BEFORE, _view("-0.45", "-0.55", "1.4")),
    "tricorn": Family("Tricorn", Fold.CONJUGATE, _view("-0.3", "0", "1")),
    "celtic": Family("Celtic", Fold.ABS_RE_AFTER, _view("-0.7", "0", "1")),
    "buffalo": Family(
        "Buffalo", Fold.ABS_RE_AFTER | Fold.ABS_IM_AFTER, _view("-0.7", "-0.6", "1.4")
    ),
}

_CENTRED_HOME = _view("0", "0", "1.3")


class Formula(Value, frozen=True):
    """What is iterated. With `julia` set, that is c and the pixel is the starting z."""

    name: str = "mandelbrot"
    power: int = 2
    julia: Point | None = None
    bailout: float = 256.0

    def __post_init__(self) -> None:
        if self.name not in FAMILIES:
            known = ", ".join(FAMILIES)
            raise InputError(f"unknown formula {shorten(self.name)!r}; choose from {known}")
        check_range(self.power, MIN_POWER, MAX_POWER, "power")
        check_range(self.bailout, MIN_BAILOUT, MAX_BAILOUT, "bailout")

    @property
    def folds(self) -> Fold:
        return FAMILIES[self.name].folds

    @property
    def home(self) -> View:
        """The view that shows the whole set."""
        return FAMILIES[self.name].home if self.power == 2 and not self.julia else _CENTRED_HOME
