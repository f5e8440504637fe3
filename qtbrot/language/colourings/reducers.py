"""What each kind of reduction keeps, and how two runs of iterates are joined.

A reduction's *state* is a few real numbers that sum up a run of iterates. Joining the states of two
runs gives that of both. So the same rule adds one iterate to a sample's state, or the thousands
that a BLA step skips. See "Colourings" in docs/theory.md.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from qtbrot.language.colourings.leaves import NEVER
from qtbrot.language.perturbation.terms import Term

Parts = Sequence[Term]


class Reducer(NamedTuple):
    name: str
    start: tuple[float, ...]
    """The state before any iterate."""
    of_one: Callable[..., Sequence[Term | float]]
    """From the reduction's terms at one iterate, the state of that iterate alone."""
    joined: Callable[[Parts, Parts], Parts]
    """From the states of an earlier run and a later one that is not empty, that of both."""
    is_smooth: bool
    """Whether its state changes smoothly as the iterates move, if its terms do."""


class ChosenIterate(NamedTuple):
    """The state of a reduction that chooses one iterate."""

    key: Term
    """What it was chosen by, or NEVER if none was."""
    re: Term
    im: Term
    """The value that was noted there."""
    place: Term
    """Its place in the run, from 1."""
    length: Term
    """That of the run."""


def _larger(a: Term, b: Term) -> Term:
    return a.below(b).choose(b, a)


def _one_choice(key: Term, noted: Term) -> Sequence[Term | float]:
    """A key that is NaN must lose to every other."""
    return key.below(NEVER).choose(key, NEVER), noted.re, noted.im, 1, 1


def _choosing(name: str, later_wins: Callable[[ChosenIterate, ChosenIterate], Term]) -> Reducer:
    def joined(earlier: Parts, later: Parts) -> Parts:
        a, b = ChosenIterate(*earlier), ChosenIterate(*later)
        wins = later_wins(a, b)
        return ChosenIterate(
            key=wins.choose(b.key, a.key),
            re=wins.choose(b.re, a.re),
            im=wins.choose(b.im, a.im),
            place=wins.choose(a.length + b.place, a.place),
            length=a.length + b.length,
        )

    return Reducer(name, (NEVER, 0, 0, 0, 0), _one_choice, joined, is_smooth=False)


TOTAL = Reducer("total", (0,), lambda term: [term], lambda a, b: [a[0] + b[0]], is_smooth=True)

# These two keep a value, and the share of any earlier value that outlasts the run.
FADING_MEAN = Reducer(
    "fading mean",
    (0, 1),
    lambda term, kept: [term * (-kept + 1), kept],
    lambda a, b: [a[0] * b[1] + b[0], a[1] * b[1]],
    is_smooth=True,
)
# It has creases, but they fade.
FADING_PEAK = Reducer(
    "fading peak",
    (0, 1),
    lambda term, kept: [term, kept],
    lambda a, b: [_larger(a[0] * b[1], b[0]), a[1] * b[1]],
    is_smooth=True,
)

LEAST_KEY = _choosing("least key", lambda a, b: b.key.below(a.key))
"""Of equal keys, the first is chosen."""
LAST_WITH_KEY = _choosing("last with a key", lambda a, b: b.key.below(NEVER))

LATEST = Reducer("latest", (0, 0), lambda z: [z.re, z.im], lambda a, b: b, is_smooth=True)


def with_earlier_state(reducer: Reducer) -> Reducer:
    """A reducer whose state is another's, followed by what that was before the last iterate."""
    size = len(reducer.start)

    def joined(a: Parts, b: Parts) -> Parts:
        return [*reducer.joined(a[:size], b[:size]), *reducer.joined(a[:size], b[size:])]

    return reducer._replace(
        start=reducer.start * 2,
        of_one=lambda *terms: [*reducer.of_one(*terms), *reducer.start],
        joined=joined,
    )
