"""One step of an escape-time formula, written once for every kind of number.

A step is z -> after(before(z)^p) + c. Each kind of number brings an *algebra* of the few
operations in it: doubles in lanes, offsets from a reference, derivatives, and fixed point.
"""

from collections.abc import Callable
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

Z = TypeVar("Z")
C = TypeVar("C")


class Fold(NamedTuple):
    """Makes parts of a number positive, and then perhaps conjugates it."""

    abs_re: bool = False
    abs_im: bool = False
    conjugate: bool = False


NO_FOLD = Fold()


class BuiltInStep(Protocol):
    """Whatever has a power, and the folds before and after it."""

    @property
    def power(self) -> int: ...
    @property
    def before(self) -> Fold: ...
    @property
    def after(self) -> Fold: ...


class Algebra(NamedTuple, Generic[Z, C]):
    """`raised_plus` does the work of `raised` and then `plus`, where that is quicker in one."""

    abs_re: Callable[[Z], Z]
    abs_im: Callable[[Z], Z]
    conjugate: Callable[[Z], Z]
    raised: Callable[[Z, int], Z]
    plus: Callable[[Z, C], Z]
    raised_plus: Callable[[Z, int, C], Z]


def step_in(
    algebra: Algebra[Z, C], compiled: Callable[[Any], Any] = lambda function: function
) -> Callable[[BuiltInStep, Z, C], Z]:
    """The function that takes a step in an algebra. Kernels pass the decorator that compiles it."""
    abs_re, abs_im, conjugate, raised, plus, raised_plus = algebra

    def fold(how: Fold, z: Z) -> Z:
        if how.abs_re:
            z = abs_re(z)
        if how.abs_im:
            z = abs_im(z)
        if how.conjugate:
            z = conjugate(z)
        return z

    folded: Callable[[Fold, Z], Z] = compiled(fold)

    def take(step: BuiltInStep, z: Z, c: C) -> Z:
        z, after = folded(step.before, z), step.after
        if after.abs_re or after.abs_im or after.conjugate:
            return plus(folded(after, raised(z, step.power)), c)
        return raised_plus(z, step.power, c)

    taken: Callable[[BuiltInStep, Z, C], Z] = compiled(take)
    return taken


step_complex = step_in(
    Algebra[complex, complex](
        abs_re=lambda z: complex(abs(z.real), z.imag),
        abs_im=lambda z: complex(z.real, abs(z.imag)),
        conjugate=lambda z: z.conjugate(),
        raised=lambda z, power: z**power,
        plus=lambda z, c: z + c,
        raised_plus=lambda z, power, c: z**power + c,
    )
)
"""In Python's own numbers."""
