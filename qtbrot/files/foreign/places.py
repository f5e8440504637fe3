"""What the readers of places share: framing, limits, and the wording of refusals and notices."""

import cmath
import math
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from qtbrot.errors import InputError
from qtbrot.files.contents import Contents
from qtbrot.scene.colouring import MAX_DENSITY, MIN_DENSITY, Colouring
from qtbrot.scene.effects import Effects
from qtbrot.scene.formula import MAX_BAILOUT, MAX_POWER, MIN_POWER, Formula
from qtbrot.scene.numbers import check_range, digits, shorten
from qtbrot.scene.palette import Palette
from qtbrot.scene.scene import MAX_ITERATIONS, Scene
from qtbrot.scene.view import HEIGHT_AT_ZOOM_1, MAX_STRETCH, Point, View

CLASSIC_SHAPE = Decimal("0.75")
"""Height over width of the 4:3 picture that older programs frame for."""
CLASSIC_RADIUS = 2.0
"""Their escape radius, which decides where their bands of colour lie."""


class Cycle(NamedTuple):
    """How a file lays its palette: count n lies `(n + shift) / length` of the way round."""

    length: float
    shift: float = 0.0
    smooth: bool = True
    interior: str = "#000000"
    source: str = "count"
    density: float = 1.0
    potential: float | None = None
    """If it colours by that: the cycles by which count 0 lies before the shift."""

    def colouring(self) -> Colouring:
        density = self.density if self.potential is None else self.potential
        plain = Colouring(interior=self.interior, effects=Effects(colour_by=self.source))
        return plain.replace(
            mode="potential"
            if self.potential is not None
            else "smooth"
            if self.smooth
            else "banded",
            density=min(max(density, MIN_DENSITY), MAX_DENSITY),
            offset=self.shift / self.length % 1,
            cycle_length=self.length if self.potential is None else 1.0,
        )


def lacking(kind: str, name: str) -> InputError:
    """The refusal of something that must not be drawn as something else."""
    return InputError(f"qtbrot lacks the {kind} {shorten(name, 60)!r}")


def whole_power(name: str, exponent: complex) -> int:
    """The exponent of the formula `name`, if qtbrot has it."""
    if exponent not in range(MIN_POWER, MAX_POWER + 1):
        raise lacking("formula", f"{name} with the exponent {exponent:g}".removesuffix("+0j"))
    return int(exponent.real)


def place(
    formula: Formula,
    view: View,
    iterations: int | None,
    *,
    radius: float | None = None,
    palette: Palette | None = None,
    colouring: Colouring | None = None,
    ignored: Iterable[str] = (),
    notices: Iterable[str] = (),
) -> Contents:
    """A whole scene within qtbrot's limits, in its usual colours where the file gives none.

    `ignored` names the colouring that is left out.
    """
    notices = list(notices)
    if radius is not None:
        formula = formula.replace(bailout=min(radius, MAX_BAILOUT))
    if iterations is not None and iterations > MAX_ITERATIONS:
        notices.append(f"the iteration limit was lowered to {MAX_ITERATIONS}")
        iterations = MAX_ITERATIONS
    scene = Scene(formula, view, iterations)
    if palette and colouring and formula.escapes:
        scene = scene.replace(colouring=colouring)
    elif colouring:
        ignored = [*ignored, *(layer.name.lower() for layer in colouring.layers)]
    if palette:
        scene = scene.replace(colouring=scene.colouring.replace(palette=palette))
    return Contents(scene, palette, (*notices, *ignoring(ignored)))


def ignoring(names: Iterable[str]) -> tuple[str, ...]:
    listed = ", ".join(shorten(name, 60) for name in dict.fromkeys(names))
    return (f"ignored colouring: {listed}",) if listed else ()


def stretch_factor(doublings: float) -> float:
    check_range(doublings, -math.log2(MAX_STRETCH), math.log2(MAX_STRETCH), "the stretch's log2")
    return math.pow(2, doublings)


def zoom_for(height: Decimal) -> Decimal:
    if height <= 0:
        raise InputError("the view's size must be more than 0")
    with digits(20):
        return HEIGHT_AT_ZOOM_1 / height


def view_from_axes(centre: Point, unit: Decimal, right: complex, up: complex) -> View:
    """The view in which one picture height rightwards, and one upwards, are these many `unit`s."""
    area = (right.conjugate() * up).imag
    if not (1e-100 < abs(area) < 1e100 and math.hypot(right.real, right.imag) < 1e100):
        raise InputError("the view has no area")
    # Any linear map is z -> turn * z + flip * conj(z), which gives its polar decomposition.
    across = 1j * (-up if area < 0 else up)
    turn, flip = (right - across) / 2, (right + across) / 2
    scale = math.sqrt(abs(area))
    stretch = round((abs(turn) + abs(flip)) / scale, 12)
    angle = math.degrees(cmath.phase(flip) - cmath.phase(turn)) / 2 if stretch != 1 else 0.0
    with digits(20):
        zoom = zoom_for(unit * Decimal(f"{scale:.15g}"))
    rotate = round(math.degrees(cmath.phase(turn)), 12)
    return View(centre, zoom, rotate + 0.0, area < 0, stretch, angle)
