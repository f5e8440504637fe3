"""The table of the formulas' families."""

from decimal import Decimal
from typing import NamedTuple

from qtbrot.scene.kind import Kind as Kind
from qtbrot.scene.step import NO_FOLD, Fold
from qtbrot.scene.view import Point, View

TYPED = "typed"
"""The name of the family of formulas whose steps are text."""

MIN_POWER = 2  # A step of power 1 is linear, and makes no fractal.
MAX_POWER = 16  # The highest that the built-in kernels take. A higher one can be typed.
MIN_BAILOUT = (
    0.1  # A radius in the plane. Some typed formulas have sets smaller than the unit disc.
)
MAX_BAILOUT = 1e100  # A radius in the plane, whose square must fit in a double.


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

CENTRED_HOME = _view("0", "0", "1.3")
"""It shows a Julia set, or a set of another power than its family's usual one."""

WIDE_HOME = _view("0", "0", "0.5")
"""For a mapped plane, in which the set's place is not known."""
