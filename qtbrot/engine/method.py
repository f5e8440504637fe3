"""What the ways of iterating have in common."""

from typing import TYPE_CHECKING, NamedTuple, Protocol, Self

import numpy as np

from qtbrot.engine.job import Job
from qtbrot.kernels.iteration.patch import Patch
from qtbrot.kernels.iteration.rule import Rule
from qtbrot.kernels.vector.memory import Bytes
from qtbrot.scene.formula import TYPED, Formula
from qtbrot.scene.view import View

if TYPE_CHECKING:
    from qtbrot.engine.observer import Observer

_UNUSED_STEP = Formula()  # A typed formula's kernels call its own code instead.


class Needs(NamedTuple):
    """What a Method must find beside counts. Its patches must then have room for that."""

    observer: "Observer | None" = None
    """Whose watches are shown the iterates."""
    may_skip: bool = True
    """Whether a reference's iterates can stand for a sample's."""
    pixel: complex = 0j
    """What stands for a sample's pixel then."""
    derivative: bool = False
    """That of the last z by the pixel. Only built-in formulas without folds have it."""


NO_NEEDS = Needs()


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


def patch_for(method: Method, patch: Patch, owner: Method) -> Patch:
    """An empty patch with the same samples as one of another Method, whose units may differ."""
    scale, samples = abs(method.right) / abs(owner.right), patch.counts.size
    return Patch(
        left=patch.left,
        top=patch.top,
        width=patch.width,
        height=patch.height,
        origin=method.centre + (patch.origin - owner.centre) * scale,
        right=patch.right * scale,
        down=patch.down * scale,
        counts=np.zeros_like(patch.counts),
        fractions=np.zeros_like(patch.fractions),
        extras=np.zeros((method.channels, samples), np.float32),
        norms=np.zeros(samples),
    )


def rule_of(formula: Formula, limit: int, needs: Needs = NO_NEEDS) -> Rule:
    step = _UNUSED_STEP if formula.name == TYPED else formula
    return Rule(
        power=int(step.power),
        before=step.before,
        after=step.after,
        julia=formula.julia is not None,
        bailout_squared=float(formula.bailout) ** 2,
        limit=int(limit),
        is_watched=needs.observer is not None,
        tracks_derivative=needs.derivative,
    )
