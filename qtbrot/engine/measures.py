"""Filling the channels that effects need, on top of either way of iterating."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from qtbrot.engine.method import Method
from qtbrot.kernels.iteration.orbit_statistics import LATEST, LEAST, PREVIOUS, STATISTICS_ROWS
from qtbrot.kernels.iteration.patch import Patch
from qtbrot.kernels.vector.memory import Bytes
from qtbrot.scene.effects import Effects
from qtbrot.scene.numbers import log2
from qtbrot.scene.scene import MAX_ITERATIONS, Scene

_NUDGE = 1 / 32  # samples
_SMOOTH_BAILOUT = 256.0  # Below this, the smooth count has steps that would show as ridges.
_SPARE_STEPS = 16  # to get from a small bailout to that one
_CLIFF = 1e3  # The rise in count to a point that does not escape.
_JULIA_FLOOR = -10.0  # If 0 attracts, the least |z| depends only on when iteration stopped.


class Measuring:
    """A Method that adds a scene's effect channels. `method_of` makes one that only iterates."""

    def __init__(self, scene: Scene, method_of: Callable[[Scene], Method]) -> None:
        assert scene.iterations is not None
        self._scene, self._effects = scene, scene.effects
        self._main = method_of(scene)
        self.centre, self.right, self.up = self._main.centre, self._main.right, self._main.up
        self.channels, self.patience = scene.channels, self._main.patience
        self._smooth = self._main
        has_statistics = self._effects.channels.slope > 0
        if self._effects.has_slopes and (has_statistics or scene.formula.bailout < _SMOOTH_BAILOUT):
            smooth = scene.with_effects(Effects())
            if scene.formula.bailout < _SMOOTH_BAILOUT:
                smooth = smooth.replace(
                    formula=scene.formula.replace(bailout=_SMOOTH_BAILOUT),
                    iterations=min(scene.iterations + _SPARE_STEPS, MAX_ITERATIONS),
                )
            self._smooth = method_of(smooth)

    def fill(self, patch: Patch, stop: Bytes) -> int:
        effects, channels = self._effects, self._effects.channels
        statistics = np.zeros(
            (STATISTICS_ROWS if channels.slope else 0, patch.counts.size), np.float32
        )
        work = self._main.fill(patch._replace(extras=statistics), stop)
        if stop[0]:
            return work
        if effects.has_texture:
            # Where the count steps up, the latest value becomes the previous one.
            share = patch.fractions.clip(0, 1)
            patch.extras[0] = (
                statistics[PREVIOUS] + (statistics[LATEST] - statistics[PREVIOUS]) * share
            )
        if effects.interior_shading:
            floor = _JULIA_FLOOR if self._scene.formula.julia else -np.inf
            patch.extras[channels.interior] = np.maximum(statistics[LEAST] / 2, floor)
        if effects.has_slopes:
            self._find_slopes(patch, stop)
        return work

    def _find_slopes(self, patch: Patch, stop: Bytes) -> None:
        """The gradient of the smooth count, from the same patch nudged rightwards and upwards."""
        view, power = self._scene.view, self._scene.formula.power
        same = self._smooth is self._main
        here = _smooth_counts(patch) if same else self._nudged(patch, 0j, stop)
        rises = [
            np.nan_to_num(self._nudged(patch, step, stop) - here, copy=False, nan=_CLIFF)
            for step in (patch.right * _NUDGE, patch.down * -_NUDGE)
        ]
        right, up = view.replace(stretch=1.0).axes()
        gradient = rises[0] * right + rises[1] * up
        rise = np.maximum(abs(gradient), 1e-30)
        run = log2(view.height) + math.log2(_NUDGE * abs(patch.right) / abs(self.right))
        distance, x, y = patch.extras[self._effects.channels.slope :]
        distance[:] = run - np.log2(rise * math.log(power))
        x[:], y[:] = gradient.real / rise, gradient.imag / rise

    def _nudged(self, patch: Patch, step: complex, stop: Bytes) -> NDArray[np.float64]:
        # The other method may have another reference, and so other units.
        scale = abs(self._smooth.right) / abs(self.right)
        moved = patch._replace(
            origin=self._smooth.centre + (patch.origin - self.centre + step) * scale,
            right=patch.right * scale,
            down=patch.down * scale,
            counts=np.zeros_like(patch.counts),
            fractions=np.zeros_like(patch.fractions),
        )
        self._smooth.fill(moved, stop)
        return _smooth_counts(moved)


def _smooth_counts(patch: Patch) -> NDArray[np.float64]:
    return np.where(patch.counts < 0, np.nan, patch.counts + patch.fractions.astype(np.float64))
