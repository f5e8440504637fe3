"""Compiles each group of kernels by using it once. Compiler runs this as a child process."""

import gc
import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np

from qtbrot.engine.child import leave_with_parent
from qtbrot.engine.direct import METHODS, Direct
from qtbrot.engine.job import Job
from qtbrot.engine.measuring import Measuring
from qtbrot.engine.orbits import Orbits
from qtbrot.engine.perturbed import Perturbed
from qtbrot.engine.tiles import compute_tile
from qtbrot.engine.typed.direct import Typed
from qtbrot.engine.typed.perturbed import TypedPerturbed
from qtbrot.engine.typed.plans import plan_for
from qtbrot.engine.typed.reference_cache import ReferenceCache
from qtbrot.kernels.jit import compiled_folder
from qtbrot.kernels.picture import frames, shade, upright
from qtbrot.scene.effects import Effects
from qtbrot.scene.formula import Formula
from qtbrot.scene.grid import Grid
from qtbrot.scene.scene import Scene
from qtbrot.scene.view import View

_GRID = Grid(2, 2)


def _shallow() -> None:
    compute_tile(Direct(Formula(), View(), 10), _GRID, _GRID.tiles()[0], Job())


def _orbit() -> Perturbed:
    return Perturbed(Scene(iterations=10), _GRID, Orbits(), Job())


def _deep() -> None:
    compute_tile(_orbit(), _GRID, _GRID.tiles()[0], Job())


def _families() -> None:
    for method in METHODS.values():
        compute_tile(method(Formula(), View(), 10), _GRID, _GRID.tiles()[0], Job())


def _typed() -> None:
    compute_tile(Typed(Formula(), View(), 10, Job()), _GRID, _GRID.tiles()[0], Job())


def _typed_orbit() -> None:
    ReferenceCache().references(plan_for(Formula(), View()), 10, Job())


def _derived() -> None:
    scene = Scene(iterations=10).with_effects(Effects(interior_shading=1))
    method = Measuring(scene, lambda scene: TypedPerturbed(scene, ReferenceCache(), Job()))
    compute_tile(method, _GRID, _GRID.tiles()[0], Job())


def _video() -> None:
    shade.compile_for_films()
    upright.compile_now()
    frames.compile_now()


def _sixteen_bits() -> None:
    shade.compile_for_films()
    shade.compile_now(np.uint16)
    frames.compile_now(np.uint16)


GROUPS: dict[str, Callable[[], object]] = {
    "shallow": _shallow,
    "colour": shade.compile_now,
    "orbit": _orbit,
    "deep": _deep,
    "families": _families,
    "typed": _typed,
    "video": _video,
    "typed-orbit": _typed_orbit,
    "derived": _derived,
    "16-bit": _sixteen_bits,
}
"""In the order in which a new user needs them."""


def marker(group: str) -> Path:
    """The file that exists once a group is in the cache."""
    return compiled_folder() / f"{group}.ready"


if __name__ == "__main__":
    gc.disable()
    leave_with_parent()
    for name in sys.argv[1:]:
        GROUPS[name]()
        marker(name).touch()
