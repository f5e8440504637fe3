"""Filling the channels that effects need, on top of either way of iterating.

Light and outlines need the gradient of the smooth count. It comes from iterating each patch twice
more, shifted by a fraction of a sample, so that no kernel has to carry a derivative.
See "Effects" in docs/theory.md.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from qtbrot.engine.method import Method
from qtbrot.kernels.iteration.orbit_statistics import LATEST, LEAST, PREVIOUS, STATISTICS_ROWS
from qtbrot.kernels.iteration.patch import NO_POINTS, Patch
from qtbrot.kernels.vector.memory import Bytes
from qtbrot.scene.effects import Effects
from qtbrot.scene.formula import TYPED
from qtbrot.scene.measures import MEASURES, Statistics, channels_of
from qtbrot.scene.numbers import log2
from qtbrot.scene.scene import MAX_ITERATIONS, Scene

_NUDGE = 1 / 32  # samples
SMOOTH_BAILOUT = 256.0  # Below this, the smooth count has steps that would show as ridges.
_SPARE_STEPS = 16  # to get from a small bailout to that one
_MOST_ESCAPED_TO_CHOOSE = 0.99  # of a patch
_CLIFF = 1e3  # The rise in count to a point that does not escape.


class Measuring:
    """A Method that adds a scene's measures. `method_of` makes one that only iterates.

    If `selective`, those Methods must be able to compute only a patch's `chosen` samples.
    """

    def __init__(
        self, scene: Scene, method_of: Callable[[Scene], Method], selective: bool = False
    ) -> None:
        assert scene.iterations is not None
        self.selective = selective
        self.scene, self._channels = scene, channels_of(scene.effects)
        self.main = method_of(scene)
        self.centre, self.right, self.up = self.main.centre, self.main.right, self.main.up
        self.channels, self.patience = scene.channels, self.main.patience
        needs = [MEASURES[name].needs_statistics for name in self._channels]
        self._statistics_rows = STATISTICS_ROWS if any(needs) else 0
        self.smooth = self.main
        """The Method for gradients, which keeps no statistics and has a large bailout."""
        # A typed formula's count is smooth at any bailout, and might never reach a larger one.
        low = scene.formula.bailout < SMOOTH_BAILOUT and scene.formula.name != TYPED
        if "slope" in self._channels and (any(needs) or low):
            smooth = scene.with_effects(Effects())
            if low:
                smooth = smooth.replace(
                    formula=scene.formula.replace(bailout=SMOOTH_BAILOUT),
                    iterations=min(scene.iterations + _SPARE_STEPS, MAX_ITERATIONS),
                )
            self.smooth = method_of(smooth)

    def fill(self, patch: Patch, stop: Bytes) -> int:
        statistics = np.zeros((self._statistics_rows, patch.counts.size), np.float32)
        last = np.zeros((2, patch.counts.size if "last" in self._channels else 0))
        plain = patch._replace(extras=statistics, last=last)
        work = self.main.fill(plain, stop)
        if not stop[0]:
            samples = _FilledPatch(self, plain, stop)
            for name, channels in self._channels.items():
                for channel, values in zip(channels, MEASURES[name].compute(samples), strict=True):
                    patch.extras[channel] = values
        return work


class _FilledPatch:
    """A filled patch, as measures see it."""

    def __init__(self, method: Measuring, patch: Patch, stop: Bytes) -> None:
        self.formula, self.fractions = method.scene.formula, patch.fractions
        self.effects = method.scene.effects
        self._method, self._patch, self._stop = method, patch, stop

    @property
    def statistics(self) -> Statistics:
        return Statistics(*(self._patch.extras[row] for row in (PREVIOUS, LATEST, LEAST)))

    @property
    def last(self) -> NDArray[np.complex128]:
        return np.ascontiguousarray(self._patch.last.T).view(np.complex128)[:, 0]

    def gradient(self) -> tuple[NDArray[np.complex128], float]:
        """From the same patch nudged rightwards and upwards."""
        method, patch, view = self._method, self._patch, self._method.scene.view
        here = _smooth_counts(patch) if method.smooth is method.main else self._nudged(0j)
        rises = [
            np.nan_to_num(self._nudged(step) - here, copy=False, nan=_CLIFF)
            for step in (patch.right * _NUDGE, patch.down * -_NUDGE)
        ]
        right, up = view.replace(stretch=1.0).axes()
        log_run = log2(view.height) + math.log2(_NUDGE * abs(patch.right) / abs(method.right))
        return np.asarray(rises[0] * right + rises[1] * up), log_run

    def _nudged(self, step: complex) -> NDArray[np.float64]:
        # The other method may have another reference, and so other units.
        method, smooth, patch = self._method, self._method.smooth, self._patch
        scale = abs(smooth.right) / abs(method.right)
        escaped = patch.counts >= 0
        # The interior is the costly part, and has no slope. Choosing loses the series, though.
        chooses = method.selective and escaped.mean() < _MOST_ESCAPED_TO_CHOOSE
        moved = patch._replace(
            origin=smooth.centre + (patch.origin - method.centre + step) * scale,
            right=patch.right * scale,
            down=patch.down * scale,
            counts=np.zeros_like(patch.counts),
            fractions=np.zeros_like(patch.fractions),
            last=NO_POINTS,
        )
        if chooses:
            moved = moved._replace(chosen=np.flatnonzero(escaped).astype(np.int32))
        if moved.chosen.size or not chooses:
            smooth.fill(moved, self._stop)
        return _smooth_counts(moved)


def _smooth_counts(patch: Patch) -> NDArray[np.float64]:
    return np.where(patch.counts < 0, np.nan, patch.counts + patch.fractions.astype(np.float64))
