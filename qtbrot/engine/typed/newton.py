"""The Method for deep views of Newton's fractal, which is perturbed as a typed formula."""

import math
from collections.abc import Callable

import numpy as np

from qtbrot.engine.method import NO_EFFECTS, Method
from qtbrot.kernels.iteration.newton import TOLERANCE
from qtbrot.kernels.iteration.patch import Patch
from qtbrot.kernels.vector.memory import Bytes
from qtbrot.scene.polynomial import roots
from qtbrot.scene.scene import MAX_ITERATIONS, Scene


class DeepNewton:
    """Its counts and regions are those of direct.Newton. `method_of` perturbs a typed scene."""

    channels = 1

    def __init__(self, scene: Scene, limit: int, method_of: Callable[[Scene], Method]) -> None:
        formula = scene.formula
        self._roots = np.array(roots(formula.polynomial))
        unit = min(float(abs(self._roots).max()) or 1.0, 1.0)
        shortest = TOLERANCE * unit * math.hypot(*formula.relaxation)
        typed = formula.as_typed().replace(until=f"|z - last| < {shortest!r}")
        scene = scene.with_effects(NO_EFFECTS)
        self._method = method_of(
            scene.replace(formula=typed, iterations=min(limit + 1, MAX_ITERATIONS))
        )
        self.centre, self.right, self.up = self._method.centre, self._method.right, self._method.up
        self.patience = self._method.patience

    def fill(self, patch: Patch, stop: Bytes) -> int:
        last = np.zeros((2, patch.counts.size))
        work = self._method.fill(patch._replace(last=last), stop)
        patch.counts[patch.counts > 0] -= 1  # The step that is too short is not counted.
        with np.errstate(invalid="ignore", over="ignore"):
            patch.extras[0] = abs(last[0] + 1j * last[1] - self._roots[:, None]).argmin(0)
        return work
