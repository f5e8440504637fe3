"""Julia morphs, as maps of the screen.

Part of the way to a minibrot, the pattern in which it lies is seen twice round it: the position w
shows what was at w^2 from the minibrot, in suitable units. So a stack of morphs can be drawn from
the picture that it starts from, long before its real place is known. See "Morphs" in
docs/theory.md.

Screen positions are complex numbers, in heights of a picture from its middle.
"""

import cmath
import math
from decimal import Decimal
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from qtbrot.scene.formula import Formula
from qtbrot.scene.minibrot import Minibrot
from qtbrot.scene.numbers import digits, exp2, log2
from qtbrot.scene.scene import MAX_ITERATIONS, Scene
from qtbrot.scene.view import HEIGHT_AT_ZOOM_1

Positions = TypeVar("Positions", complex, NDArray[np.complex128])

SHAPE_RADIUS = 0.6
"""In picture heights. What lay this near the middle before a morph lies as near after it."""

AIM_RADIUS = 0.03
"""In picture heights. A click is moved by about this much, onto the middle of a pattern."""

_CENTRED = 0.01  # Picture heights. A morph this near the middle has no direction of its own.
_ZOOM_DIGITS = 6  # Significant digits, which frame a picture to far less than a pixel.


class Morph(NamedTuple):
    """One morph, about a minibrot at a `position` of the picture before it."""

    position: complex
    period: int = 0
    log_size: float = -math.inf
    """log2 of the minibrot's size in the plane. Both are unknown while the user is still aiming."""
    power: int = 2

    @property
    def factor(self) -> complex:
        """It frames the shape, and lays the far side of the old pattern along the picture."""
        aside = abs(self.position)
        direction = -self.position / aside if aside > _CENTRED else 1
        return direction * (aside + SHAPE_RADIUS) / SHAPE_RADIUS**self.power

    def source(self, position: Positions) -> Positions:
        """Where the picture before it showed what the picture after it shows at a position."""
        return self.position + self.factor * position**self.power

    def slope(self, position: complex) -> float:
        """How much `source` magnifies at a position."""
        return abs(self.power * self.factor * position ** (self.power - 1))

    def image(self, source: complex, near: complex) -> complex:
        """Of the positions that show a source, the nearest to another."""
        root = ((source - self.position) / self.factor) ** (1 / self.power)
        turns = (cmath.rect(1, math.tau * k / self.power) for k in range(self.power))
        return min((root * turn for turn in turns), key=lambda each: abs(each - near))

    def log_height(self, log_height_before: float) -> float:
        """log2 of the real picture's height in the plane."""
        log_reach = log_height_before + math.log2(abs(self.factor)) - self.log_size
        return self.log_size + log_reach / self.power


class MorphStack(NamedTuple):
    """Morphs, one after another, of a `base` scene. Level n is the picture after n of them."""

    base: Scene
    morphs: tuple[Morph, ...] = ()
    ancestry: "MorphStack | None" = None
    """A stack whose last level is this one's base. Its base is shallower, so quick to search."""

    @property
    def with_ancestry(self) -> "MorphStack":
        """The same last level, from the shallowest base that is known."""
        if not self.ancestry:
            return self
        return MorphStack(self.ancestry.base, self.ancestry.morphs + self.morphs)

    def pushed(self, morph: Morph) -> "MorphStack":
        return self._replace(morphs=(*self.morphs, morph))

    def popped(self) -> "MorphStack":
        return self._replace(morphs=self.morphs[:-1])

    def source(self, position: Positions) -> Positions:
        """Where the base shows what the last level shows at a position."""
        for morph in reversed(self.morphs):
            position = morph.source(position)
        return position

    def log_height(self, level: int | None = None) -> float:
        """log2 of a level's height in the plane; by default the last's."""
        log_height = log2(self.base.view.height)
        for morph in self.morphs[:level]:
            log_height = morph.log_height(log_height)
        return log_height

    @property
    def log10_zoom(self) -> float:
        """That of the real place."""
        return (math.log2(HEIGHT_AT_ZOOM_1) - self.log_height()) * math.log10(2)

    def copy_of(self, original: Morph, level: int, near: complex) -> Morph:
        """The morph about the last level's copy of a minibrot that lies in an earlier level.

        Each morph in between makes several copies, of which this is the one `near` a position. A
        copy's orbit first passes that morph's minibrot, which adds to its period and shrinks it.
        """
        between, guides = self.morphs[level:], []
        for morph in reversed(between):
            guides.append(near)
            near = morph.source(near)
        position, period = original.position, original.period
        log_slope = self.log_height(level) - self.log_height()
        for morph in between:
            position = morph.image(position, guides.pop())
            period += morph.period
            log_slope += math.log2(max(morph.slope(position), math.ulp(0)))
        power = original.power
        return Morph(position, period, original.log_size - log_slope * power / (power - 1), power)


def morph_hindrance(formula: Formula) -> str | None:
    """Why a formula's pictures cannot be morphed, if they cannot."""
    if not formula.has_minibrots:
        return "morphs need minibrots, and this formula's cannot be found"
    if formula.julia:
        return "a Julia set has no minibrots to morph about; press J to leave it"
    if not formula.is_analytic:
        return "this formula folds or mirrors the plane, so its patterns do not simply double"
    return None


def morph_about(minibrot: Minibrot, scene: Scene) -> Morph:
    """The morph of a scene about one of its minibrots."""
    position = complex(*scene.view.locate(minibrot.nucleus))
    return Morph(position, minibrot.period, log2(minibrot.size), round(minibrot.power))


def morphed(scene: Scene, minibrot: Minibrot, factor: complex) -> Scene:
    """The real place of a morph with a `factor`, coloured as the scene is.

    Of the turns that give the same picture, it has the nearest to the scene's.
    """
    view, power = scene.view, round(minibrot.power)
    log_size = log2(minibrot.size)
    log_height = log_size + (log2(view.height) + math.log2(abs(factor)) - log_size) / power
    with digits(_ZOOM_DIGITS):
        zoom = Decimal(HEIGHT_AT_ZOOM_1) / exp2(log_height)
    turn = math.degrees(cmath.phase(factor)) * (-1 if view.mirror else 1)
    rotate = minibrot.angle + (view.rotate + turn - minibrot.angle) / power
    rotate -= round((rotate - view.rotate) * power / 360) * 360 / power
    # The middle magnifies the minibrot's surroundings, whose counts reach one more period.
    limit = scene.iterations and min(scene.iterations + 2 * minibrot.period, MAX_ITERATIONS)
    return Scene(
        scene.formula,
        view.replace(centre=minibrot.nucleus, zoom=zoom, rotate=round(rotate, 3)),
        limit,
        scene.colouring.for_counts_raised_by(minibrot.period),
    )
