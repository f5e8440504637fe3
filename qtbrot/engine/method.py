"""What the ways of iterating have in common."""

from typing import Protocol, Self

from qtbrot.engine.job import Job
from qtbrot.kernels.iteration.orbit_statistics import CROSS, POINT, RING, STRIPES
from qtbrot.kernels.iteration.patch import Patch
from qtbrot.kernels.iteration.rule import Rule
from qtbrot.kernels.vector.memory import Bytes
from qtbrot.scene.effects import Effects
from qtbrot.scene.formula import TYPED, Formula
from qtbrot.scene.view import View

NO_EFFECTS = Effects()
_UNUSED_STEP = Formula()  # A typed formula's kernels call its own code instead.
_TEXTURES = {"stripes": STRIPES, "point": POINT, "cross": CROSS, "ring": RING}


class Method(Protocol):
    """A way to iterate one view, ready for any number of threads.

    The screen position (x, y) is `centre + x * right + y * up` in the units of its patches.
    """

    centre: complex
    right: complex
    up: complex
    channels: int
    """How many channels of `extras` it fills."""

    @property
    def patience(self) -> int:
        """If nothing has escaped by this many iterations, probably nothing will."""

    def fill(self, patch: Patch, stop: Bytes) -> int:
        """Compute a patch, or give up soon after `stop` is set.

        Returns the *work* that took, in units of one perturbed iteration of a full set of lanes.
        Unlike a time, it is the same on every run.
        """


class EscapeMethod(Method, Protocol):
    """A Method of an escape-time formula. It can compute only a patch's `chosen` samples."""

    limit: int

    def raised(self, limit: int, job: Job) -> Self:
        """The same at a higher limit, with patches in the same units."""

    def work_to_raise(self, limit: int) -> int:
        """About what `raised` takes."""


class InPlane:
    """The base of Methods whose patches are in the plane's own coordinates, as doubles."""

    def __init__(self, view: View) -> None:
        self.centre = complex(view.centre)
        self.right, self.up = (axis * float(view.height) for axis in view.axes())


def least_patience(formula: Formula) -> int:
    """Where there can be chaotic interior, a view in which nothing escapes is nearly always it."""
    return 1 << 14 if formula.may_be_chaotic else 1 << 20


def rule_of(formula: Formula, limit: int, effects: Effects = NO_EFFECTS) -> Rule:
    """With effects that need orbit statistics, a patch's `extras` must have rows for them."""
    step = _UNUSED_STEP if formula.name == TYPED else formula
    return Rule(
        power=int(step.power),
        before=step.before,
        after=step.after,
        julia=formula.julia is not None,
        bailout_squared=float(formula.bailout) ** 2,
        limit=int(limit),
        texture=_TEXTURES[effects.texture] if effects.has_texture else 0,
        seeks_least=effects.interior_shading > 0,
    )
