"""The Method for deep views of Newton's fractal, which is perturbed as a typed formula."""

import math
from collections.abc import Callable

import numpy as np

from qtbrot.engine.method import Method
from qtbrot.kernels.iteration.newton import TOLERANCE
from qtbrot.kernels.iteration.patch import Patch
from qtbrot.kernels.vector.memory import Bytes
from qtbrot.scene.polynomial import roots
from qtbrot.scene.scene import MAX_ITERATIONS, Scene


def as_typed_scene(scene: Scene) -> Scene:
    """One of Newton's fractal that has a limit. Its counts are one more, for the too short step."""
    assert scene.iterations is not None
    formula = scene.formula
    unit = min(max(map(abs, roots(formula.polynomial))) or 1.0, 1.0)
    shortest = float(TOLERANCE * unit * math.hypot(*formula.relaxation))
    typed = formula.as_typed().replace(until=f"|z - last| < {shortest!r}")
    return scene.unmeasured().replace(
        formula=typed, iterations=min(scene.iterations + 1, MAX_ITERATIONS)
    )


class DeepNewton:
    """Its counts and regions are those of direct.Newton. `method_of` perturbs a typed scene."""

    channels = 1

    def __init__(self, scene: Scene, method_of: Callable[[Scene], Method]) -> None:
        self._roots = np.array(roots(scene.formula.polynomial))
        self._method = method_of(as_typed_scene(scene))
        self.centre, self.right, self.up = self._method.centre, self._method.right, self._method.up
        self.patience = self._method.patience

    def fill(self, patch: Patch, stop: Bytes) -> int:
        last = np.zeros((2, patch.counts.size))
        work = self._method.fill(patch._replace(last=last), stop)
        patch.counts[patch.counts > 0] -= 1  # The step that is too short is not counted.
        with np.errstate(invalid="ignore", over="ignore"):
            patch.extras[0] = abs(last[0] + 1j * last[1] - self._roots[:, None]).argmin(0)
        return work
