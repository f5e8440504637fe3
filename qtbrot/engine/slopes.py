"""Finding the gradient of the smooth count, for light, outlines and the distance estimate.

A built-in formula without folds has it from the derivative, which its kernels then track. For any
other, each patch is iterated twice more, shifted by a fraction of a sample. See "Effects" in
docs/theory.md.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from qtbrot.engine.method import Method, Needs, patch_for
from qtbrot.kernels.iteration.patch import DERIVATIVE_ROWS, Patch
from qtbrot.kernels.iteration.slopes import find_slopes
from qtbrot.kernels.vector.memory import Bytes, Floats
from qtbrot.scene.formula import TYPED
from qtbrot.scene.numbers import log2
from qtbrot.scene.scene import MAX_ITERATIONS, Scene

SMOOTH_BAILOUT = 256.0  # Below this, the smooth count has steps that would show as ridges.

_NUDGE = 1 / 32  # Samples.
_SPARE_STEPS = 16  # They take an orbit from a small bailout to SMOOTH_BAILOUT.
_MOST_ESCAPED_TO_CHOOSE = 0.99  # Of a patch. With more, it is quicker to iterate them all.
_CLIFF = 1e3  # The rise in count to a point that does not escape.
_LEAST_RISE = 1e-30  # A level place is taken to rise by this, so that it has a distance.


def has_derivative(scene: Scene) -> bool:
    """Whether its kernels can track it. Colours by the last z are computed by the typed ones."""
    formula = scene.formula
    is_analytic = formula.escapes and not formula.is_typed and not formula.folds
    return is_analytic and scene.effects.colour_by == "count"


def has_low_bailout(scene: Scene) -> bool:
    """A typed formula's count is smooth at any bailout, and might never reach a larger one."""
    formula = scene.formula
    return formula.escapes and formula.name != TYPED and formula.bailout < SMOOTH_BAILOUT


def with_room_for_derivatives(patch: Patch) -> Patch:
    samples = patch.counts.size
    return patch._replace(
        last=np.zeros((2, samples)), derivatives=np.zeros((DERIVATIVE_ROWS, samples))
    )


class SlopeFinder:
    """For the patches of a `main` Method, which must track the derivative if it can give the slope.

    `method_of` makes another if that is needed. If `selective`, that must be able to compute only
    a patch's `chosen` samples.
    """

    def __init__(
        self,
        scene: Scene,
        main: Method,
        is_watched: bool,
        method_of: Callable[[Scene, Needs], Method],
        selective: bool,
    ) -> None:
        self._scene, self._main, self._selective = scene, main, selective
        self._by_derivative, self._is_low = has_derivative(scene), has_low_bailout(scene)
        self._smooth = main
        """It has a large bailout, and is not watched unless it is the main one."""
        if self._is_low or (is_watched and not self._by_derivative):
            assert scene.iterations is not None
            if self._is_low:
                scene = scene.replace(
                    formula=scene.formula.replace(bailout=SMOOTH_BAILOUT),
                    iterations=min(scene.iterations + _SPARE_STEPS, MAX_ITERATIONS),
                )
            self._smooth = method_of(scene.unmeasured(), Needs(derivative=self._by_derivative))

    def fill(self, patch: Patch, channels: Floats, first: int, stop: Bytes) -> None:
        """Fill three channels from a column on, for a patch that the main Method has filled."""
        if not self._by_derivative:
            channels[:, first : first + patch.counts.size] = self._by_nudging(patch, stop)
            return
        if self._is_low:
            patch = self._iterated(with_room_for_derivatives(self._moved(patch, 0j)), patch, stop)
        one, i = (self._on_unstretched_plane(each) for each in (1, 1j))
        find_slopes(patch, one, i, channels, first)

    def _on_unstretched_plane(self, gradient: complex) -> complex:
        view = self._scene.view
        axes = zip(view.axes(), view.replace(stretch=1.0).axes(), strict=True)
        return sum(((gradient.conjugate() * axis).real * plain for axis, plain in axes), 0j)

    def _by_nudging(self, patch: Patch, stop: Bytes) -> list[NDArray[np.float64]]:
        """From the same patch nudged rightwards and upwards."""

        def counts_at(step: complex) -> NDArray[np.float64]:
            return _smooth_counts(self._iterated(self._moved(patch, step), patch, stop))

        view, formula = self._scene.view, self._scene.formula
        here = _smooth_counts(patch) if self._smooth is self._main else counts_at(0j)
        rightwards, upwards = (
            np.nan_to_num(counts_at(step) - here, copy=False, nan=_CLIFF)
            for step in (patch.right * _NUDGE, patch.down * -_NUDGE)
        )
        right, up = view.replace(stretch=1.0).axes()
        gradient = rightwards * right + upwards * up
        rise = np.maximum(abs(gradient), _LEAST_RISE)
        log_run = log2(view.height) + math.log2(_NUDGE * abs(patch.right) / abs(self._main.right))
        degree = (
            formula.degree if formula.escapes else 2
        )  # Each of Newton's steps squares the error.
        return [
            log_run - np.log2(rise * math.log(degree)),
            gradient.real / rise,
            gradient.imag / rise,
        ]

    def _moved(self, patch: Patch, step: complex) -> Patch:
        return patch_for(self._smooth, patch._replace(origin=patch.origin + step), self._main)

    def _iterated(self, moved: Patch, filled: Patch, stop: Bytes) -> Patch:
        escaped = filled.counts >= 0
        # The interior is the costly part, and has no slope. Choosing loses the series, though.
        chooses = self._selective and escaped.mean() < _MOST_ESCAPED_TO_CHOOSE
        if chooses:
            moved = moved._replace(chosen=np.flatnonzero(escaped).astype(np.int32))
        if moved.chosen.size or not chooses:
            self._smooth.fill(moved, stop)
        return moved


def _smooth_counts(patch: Patch) -> NDArray[np.float64]:
    return np.where(patch.counts < 0, np.nan, patch.counts + patch.fractions.astype(np.float64))
