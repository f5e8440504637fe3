"""Compiles each group of kernels by using it once. Compiler runs this as a child process.

Every render imports this module for the groups' names, so each group imports its own kernels.
"""

import gc
import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np

from qtbrot.engine.child import leave_with_parent
from qtbrot.engine.direct import METHODS, Direct
from qtbrot.engine.job import Job
from qtbrot.engine.method import Method
from qtbrot.engine.tiles import compute_tile
from qtbrot.kernels.iteration.patch import Patch
from qtbrot.kernels.jit import compile_for, compiled_folder
from qtbrot.kernels.vector.memory import Bytes
from qtbrot.scene.formula import Formula
from qtbrot.scene.grid import Grid
from qtbrot.scene.scene import Scene
from qtbrot.scene.view import View

_GRID = Grid(2, 2)  # Any picture compiles the same code, so it is a tiny one.
_LIMIT = 10  # iterations


def _use(method: Method) -> None:
    compute_tile(method, _GRID, _GRID.tiles()[0], Job())


def _shallow() -> None:
    _use(Direct(Formula(), View(), _LIMIT))


def _colour() -> None:
    from qtbrot.kernels.picture import shade

    shade.compile_now()


def _deep() -> None:
    """It makes no reference orbit, whose kernels another child compiles at the same time."""
    from qtbrot.engine.perturbed import CompilingPerturbed

    _use(CompilingPerturbed())


def _orbit() -> None:
    from qtbrot.engine.orbits import Orbits
    from qtbrot.engine.perturbed import Perturbed

    Perturbed(Scene(iterations=_LIMIT), _GRID, Orbits(), Job())


def _families() -> None:
    for method in METHODS.values():
        _use(method(Formula(), View(), _LIMIT))


def _typed() -> None:
    from qtbrot.engine.typed.direct import Typed

    _use(Typed(Formula(), View(), _LIMIT, Job()))


def _typed_orbit() -> None:
    from qtbrot.engine.typed.plans import plan_for
    from qtbrot.engine.typed.reference_cache import ReferenceCache

    ReferenceCache().references(plan_for(Formula(), View()), _LIMIT, Job())


def _derived() -> None:
    from qtbrot.engine.typed.perturbed import TypedPerturbed
    from qtbrot.engine.typed.reference_cache import ReferenceCache

    _use(TypedPerturbed(Scene(iterations=_LIMIT), ReferenceCache(), Job()))


def _measures() -> None:
    """It iterates nothing, since other children compile those kernels at the same time."""
    from qtbrot.kernels.iteration import finishing, slopes

    class Compiling(Direct):
        def fill(self, patch: Patch, stop: Bytes) -> int:
            compile_for(slopes.find_slopes, patch, 0j, 0j, patch.extras, 0)
            compile_for(finishing.finish_inside, finishing.BLANK, patch, patch.extras, 0)
            compile_for(
                finishing.finish_outside, finishing.BLANK, patch, patch.extras, 0, patch.counts
            )
            return 0

    _use(Compiling(Formula(), View(), _LIMIT))


def _video() -> None:
    from qtbrot.kernels.picture import frames, shade, upright

    shade.compile_for_films()
    upright.compile_now()
    frames.compile_now()


def _sixteen_bits() -> None:
    from qtbrot.kernels.picture import frames, shade

    shade.compile_for_films()
    shade.compile_now(np.uint16)
    frames.compile_now(np.uint16)


GROUPS: dict[str, Callable[[], None]] = {
    "shallow": _shallow,
    "colour": _colour,
    "deep": _deep,
    "orbit": _orbit,
    "measures": _measures,
    "families": _families,
    "typed": _typed,
    "video": _video,
    "typed-orbit": _typed_orbit,
    "derived": _derived,
    "16-bit": _sixteen_bits,
}
"""In the order in which a new user needs them, which is the order of compiling ahead."""


def marker(group: str) -> Path:
    """The file that exists once a group is in the cache."""
    return compiled_folder() / f"{group}.ready"


if __name__ == "__main__":
    gc.disable()
    leave_with_parent()
    for name in sys.argv[1:]:
        GROUPS[name]()
        marker(name).touch()
