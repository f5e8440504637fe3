"""Laying the whole set's outline over a minibrot's.

Both are drawn as masks of their interiors, and one is moved until it covers the other best. That
serves every formula alike, and allows for the distortion of a minibrot of low period.

Screen positions are complex numbers, in heights of a picture from its middle.
"""

import cmath
import math
from decimal import Decimal
from itertools import product
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageFilter

from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job
from qtbrot.scene.formula import Formula
from qtbrot.scene.grid import Grid
from qtbrot.scene.minibrot import Minibrot
from qtbrot.scene.numbers import digits
from qtbrot.scene.scene import MAX_ITERATIONS, Scene
from qtbrot.scene.view import View

_SIDE = 256  # Pixels of a mask.
_LIMIT = 100  # Iterations of the whole set. Each takes a minibrot one period.
_WIDENING = 2  # Of the home view, so that no part of the set is cut off.
_NEAR = 24  # Pixels from the set. Interior that lies further off belongs to a neighbour.
_ANGLES = 72  # Tried for a first fit.
_FIRST_STEP = 0.04  # Of the search, as a share of the set's scale.
_HALVINGS = 6  # Of that step, which ends at a tenth of a pixel.
_MIRROR_GAIN = 0.02  # The likeness that a mirror must add, since a symmetric set fits either way.


class _ScreenMap(NamedTuple):
    """w -> shift + along w + across conj(w). It mirrors if `across` is the larger."""

    shift: complex
    along: complex
    across: complex

    def linear(self, vector: complex) -> complex:
        return self.along * vector + self.across * vector.conjugate()

    def at(self, position: complex) -> complex:
        return self.shift + self.linear(position)

    @property
    def mirrors(self) -> bool:
        return abs(self.across) > abs(self.along)


class OutlineFit(NamedTuple):
    """A map from a picture of the `whole` set to one of a `minibrot`.

    `likeness` is the area that both interiors cover, as a share of that which either does.
    """

    whole: View
    minibrot: View
    screen_map: _ScreenMap
    likeness: float
    is_conformal: bool

    def is_mirrored(self, whole: View) -> bool:
        """Whether the view that matches one of the whole set has to be a mirrored one."""
        return whole.mirror ^ self.whole.mirror ^ self.screen_map.mirrors ^ self.minibrot.mirror

    def matching(self, whole: View) -> View:
        """The view that shows the minibrot as another shows the whole set."""
        middle, right, up = (
            self.screen_map.at(complex(*self.whole.locate(whole.point_at(x, y))))
            for x, y in ((0, 0), (1, 0), (0, 1))
        )
        axes, mirror = self.minibrot.axes(), self.is_mirrored(whole)
        right, up = ((v - middle).real * axes[0] + (v - middle).imag * axes[1] for v in (right, up))
        # A view takes v to p v + q conj(v), where p gives its turn and q its stretch.
        up = -up if mirror else up
        p, q = (right - 1j * up) / 2, 0j if self.is_conformal else (right + 1j * up) / 2
        height = math.sqrt(abs(p) ** 2 - abs(q) ** 2)
        with digits(12):
            zoom = self.minibrot.zoom / Decimal(height)
        return View(
            self.minibrot.point_at(middle.real, middle.imag),
            zoom,
            math.degrees(cmath.phase(p)),
            mirror,
            (abs(p) + abs(q)) / height if q else 1.0,
            math.degrees(cmath.phase(q / p)) / 2 if q else 0.0,
        )


def fit_outlines(engine: Engine, formula: Formula, minibrot: Minibrot, job: Job) -> OutlineFit:
    """Blocks; call it from outside the engine's executor."""
    job.report("Matching the outlines")
    whole, small = formula.home.zoomed(1 / _WIDENING), minibrot.framed(Scene(formula)).view
    limit, is_conformal = min(_LIMIT * minibrot.period, MAX_ITERATIONS), formula.is_analytic
    whole_mask = _interior(engine, Scene(formula, whole, _LIMIT), job)

    def masks_at(view: View) -> _Masks:
        return _Masks(whole_mask, _interior(engine, Scene(formula, view, limit), job), is_conformal)

    rough = OutlineFit(whole, small, masks_at(small).best_map(), 0.0, is_conformal)
    # The finder's size is rough, so that picture may have cut off the minibrot, or a larger shape
    # that it is only a bulb of. Another is drawn where the first fit says.
    small = rough.matching(whole)
    masks = masks_at(small)
    best = masks.refined(_ScreenMap(0j, 1 + 0j, 0j))
    return OutlineFit(whole, small, best, masks.likeness(best), is_conformal)


def _interior(engine: Engine, scene: Scene, job: Job) -> Image.Image:
    counts = engine.compute(scene, Grid(_SIDE, _SIDE, 1), job.part()).escape_counts()
    return Image.fromarray((counts < 0).astype(np.float32))


class _Masks:
    def __init__(self, whole: Image.Image, minibrot: Image.Image, is_conformal: bool) -> None:
        """A conformal map neither stretches nor mirrors."""
        self._whole, self._minibrot, self._is_conformal = whole, minibrot, is_conformal
        spread = whole.point(lambda level: level * 255).convert("L")
        self._near = np.asarray(spread.filter(ImageFilter.BoxBlur(_NEAR))) > 0

    def best_map(self) -> _ScreenMap:
        plain = self.refined(self._first_guess(mirrored=False))
        if self._is_conformal:
            return plain
        mirrored = self.refined(self._first_guess(mirrored=True))
        return mirrored if self.likeness(mirrored) > self.likeness(plain) + _MIRROR_GAIN else plain

    def refined(self, start: _ScreenMap) -> _ScreenMap:
        free = ("shift", "along") if self._is_conformal else _ScreenMap._fields
        best, scale = start, max(abs(start.along), abs(start.across))
        for halving in range(_HALVINGS):
            best = self._climbed(best, free, scale * _FIRST_STEP / 2**halving)
        return best

    def _first_guess(self, *, mirrored: bool) -> _ScreenMap:
        """The best of some turns that match the two centroids and areas."""
        (source, source_area), (target, target_area) = map(_moments, (self._whole, self._minibrot))
        scale = math.sqrt(target_area / source_area)

        def turned(step: int) -> _ScreenMap:
            turn = cmath.rect(scale, math.tau * step / _ANGLES)
            unshifted = _ScreenMap(0j, 0j, turn) if mirrored else _ScreenMap(0j, turn, 0j)
            return unshifted._replace(shift=target - unshifted.linear(source))

        return max(map(turned, range(_ANGLES)), key=self.likeness)

    def likeness(self, screen_map: _ScreenMap) -> float:
        """The minibrot is brought to the whole set's picture, and compared with that."""
        corner = (screen_map.at(-0.5 + 0.5j).conjugate() + 0.5 + 0.5j) * _SIDE
        right, down = screen_map.linear(1).conjugate(), screen_map.linear(-1j).conjugate()
        matrix = right.real, down.real, corner.real, right.imag, down.imag, corner.imag
        moved = self._minibrot.transform(
            self._whole.size, Image.Transform.AFFINE, matrix, Image.Resampling.BILINEAR
        )
        both = np.asarray(self._whole), np.asarray(moved) * self._near
        return float(np.minimum(*both).sum() / max(np.maximum(*both).sum(), 1))

    def _climbed(self, start: _ScreenMap, free: tuple[str, ...], step: float) -> _ScreenMap:
        """The map at which no further step in any of its `free` numbers improves the likeness."""
        best, most, has_improved = start, self.likeness(start), True
        while has_improved:
            has_improved = False
            for name, direction in product(free, (1, 1j, -1, -1j)):
                trial = best._replace(**{name: getattr(best, name) + step * direction})
                if (likeness := self.likeness(trial)) > most:
                    best, most, has_improved = trial, likeness, True
        return best


def _moments(mask: Image.Image) -> tuple[complex, float]:
    """Its centroid, and its area in pixels. An empty one counts as a pixel in the middle."""
    rows, columns = np.nonzero(np.asarray(mask))
    if not rows.size:
        return 0j, 1.0
    x, y = ((float(each.mean()) + 0.5) / _SIDE - 0.5 for each in (columns, rows))
    return complex(x, -y), float(rows.size)
