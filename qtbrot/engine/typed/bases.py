"""Finding a typed formula's *bases*: the states beside which samples need a reference of their own.

Beside a critical point a step shrinks offsets so much that, in plain doubles, neighbouring samples
would become the same. So samples are rebased there, as they are at 0 for z^2 + c. A formula can
have many critical points, at each turn of a hybrid. If a step tends to a limit as z grows, as exp
does to the left, infinity is like one too, and a *far* base stands for it. See "Bases" in
docs/theory.md.
"""

from collections.abc import Hashable
from typing import NamedTuple

from gmpy2 import is_finite, mpc, mpfr

from qtbrot.engine.job import Job
from qtbrot.engine.typed.critical_points import (
    ComplexFunction,
    LeadingTerm,
    critical_point_near,
    is_critical,
    leading_term,
)
from qtbrot.engine.typed.precise import Precise, State, log_modulus
from qtbrot.scene.numbers import modulus

_ROUGH_BITS = 64
"""Searches are made to this precision first, since most find nothing new."""

_PRECISION_FACTOR = 6
"""Arithmetic has this many times the bits that are wanted of a critical point."""

_PRECISION_FACTOR_FOR_A_SQUARE = 3
"""Fewer do at a simple one, where second differences cancel only two thirds of them."""

_FAR_TERM = LeadingTerm(order=4, log_factor=0)
"""What is assumed of a far base, where there is nothing to measure."""

_FAR_IMAGE_RADIUS = 2.0**-8
"""A step that lands this near its limit, as a share of that, is taken from the far base."""

_LOG_INFINITE = 60
"""log2 of a state that counts as infinite."""

_BITS_ABOVE_ROUNDING = 2
"""A base is moved off a pole by so many bits more than rounding at a value of 1 would lose."""

_SHORTEST_ORBIT = 8
"""A base whose orbit ends in fewer steps is not kept, since that cannot bring rounding to sight."""

_MOST_LATER_SEARCHES = 24
_MOST_LATER_BASES = 8
"""Beyond those that each turn begins with. sin, for one, has critical points without end."""


class Base(NamedTuple):
    turn: int
    state: State
    image: State
    """The state after its first step."""
    leading_term: LeadingTerm
    is_far: bool
    has_infinite_part: bool = False
    """Whether a part of the step is infinite at the critical point, as in 1 / (1 + 1 / z^2) at 0.
    The state is then just beside that point, and samples take the step as from a far base."""

    @property
    def is_at_infinity(self) -> bool:
        """Whether it serves any huge z. Other far bases are only where exp has levelled off."""
        return self.is_far and log_modulus(self.state[0]) > _LOG_INFINITE

    @property
    def image_radius(self) -> float:
        """How near to `image` a step takes the states that are near the base."""
        if self.is_far:
            return _FAR_IMAGE_RADIUS * max(modulus(complex(self.image[0])), 1)
        order, log_factor = self.leading_term
        return float(2 ** min(log_factor + order * self.leading_term.log_entry, 0))


class _Neighbourhood(NamedTuple):
    """That of a critical point that has been found, in which no search need be made again."""

    turn: int
    centre: tuple[complex, ...]
    radius: float


class Bases:
    """Those found so far. The formula's start is the first, if it is one.

    Use it within the context of `precise`.
    """

    def __init__(self, precise: Precise, job: Job) -> None:
        self.found: list[Base] = []
        self._precise, self._job = precise, job
        # Only its answers are rough. Derivatives are taken by differences, which cancel most of
        # the bits, so the arithmetic needs several times the _ROUGH_BITS that a search finds.
        self._rough = precise.at(precise.pixel, _PRECISION_FACTOR * _ROUGH_BITS)
        self._known: list[_Neighbourhood] = []
        # A turn says which of a hybrid's steps comes next. Each has critical points of its own.
        for turn in range(len(precise.steps)):
            self._try_likely_places(turn)
        self._most_bases = len(self.found) + _MOST_LATER_BASES
        self._searches_left = _MOST_LATER_SEARCHES

    @property
    def progress(self) -> Hashable:
        """All that the searches so far have changed."""
        return self._searches_left, tuple(self._known)

    def look_near(self, turn: int, state: State) -> None:
        """Look for one near a state at which the step is nearly critical."""
        may_search = self._searches_left and len(self.found) < self._most_bases
        if may_search and not self._is_known(turn, state):
            self._searches_left -= 1
            self._search_from(turn, state)

    def _try_likely_places(self, turn: int) -> None:
        """The start, 0, whatever a search from those finds, and infinity in four directions."""
        start, bits = self._precise.start, self._precise.bits
        seeds = start, [mpc(0), *start[1:]]
        for seed in seeds:  # These first, since a search comes only slowly to a multiple root.
            self._keep_if_exactly_critical(turn, seed)
        for seed in seeds:
            if not self._is_known(turn, seed):
                self._search_from(turn, seed)
        for direction in 1, -1, 1j, -1j:
            # A quotient has levelled off to the last bit at the first distance, and exp at both.
            for distance in mpfr(2) ** bits, bits:
                self._keep_if_step_levels_off(turn, [mpc(direction) * distance, *start[1:]])

    def _is_known(self, turn: int, state: State) -> bool:
        """Whether a state is beside a critical point that has been found."""
        here = list(map(complex, state))
        return any(
            turn == its_turn
            and all(modulus(a - b) < radius for a, b in zip(here, centre, strict=True))
            for its_turn, centre, radius in self._known
        )

    def _keep_if_exactly_critical(self, turn: int, state: State) -> None:
        """It is tested roughly first, and then to the last bit."""
        with self._rough.context():
            step = _step_of_z(self._rough, turn, state)
            if not is_critical(step, state[0], _ROUGH_BITS):
                return
            term = leading_term(step, state[0])
        if not term or self._is_known(turn, state):
            return
        fine = _finer(self._precise, term)
        with fine.context():
            if not is_critical(_step_of_z(fine, turn, state), state[0], self._precise.bits):
                return
        self._keep_critical_point(turn, state, term)

    def _search_from(self, turn: int, state: State) -> None:
        """Move z to a critical point, first roughly. The other variables stay as they are."""
        with self._rough.context():
            step = _step_of_z(self._rough, turn, state)
            z = critical_point_near(step, state[0], _ROUGH_BITS, self._job)
            term = None if z is None else leading_term(step, z)
        if not term or self._is_known(turn, [z, *state[1:]]):
            return
        fine = _finer(self._precise, term)
        with fine.context():
            z = critical_point_near(_step_of_z(fine, turn, state), z, self._precise.bits, self._job)
        if z is not None:
            self._keep_critical_point(turn, [mpc(z), *state[1:]], term)

    def _keep_critical_point(self, turn: int, state: State, term: LeadingTerm) -> None:
        radius = 2 ** (term.log_entry + 1)
        self._known.append(_Neighbourhood(turn, tuple(map(complex, state)), radius))
        self._keep_if_orbit_lasts(turn, state, term, is_far=False)

    def _has_infinite_part(self, turn: int, state: State) -> bool:
        program = self._precise.program
        parts = self._precise.evaluator(program.needed(program.steps[turn].values))(state)
        return not all(isinstance(part, bool) or is_finite(part) for part in parts)

    def _keep_if_step_levels_off(self, turn: int, state: State) -> None:
        """Keep a distant state if twice as far out gives the same, and no base has that limit."""
        step = _step_of_z(self._precise, turn, state)
        limit = step(state[0])
        if not log_modulus(step(state[0] * 2) - limit) < -self._precise.bits / 2:
            return
        far_bases = (base for base in self.found if base.is_far and base.turn == turn)
        if not any(abs(base.image[0] - limit) < base.image_radius for base in far_bases):
            self._keep_if_orbit_lasts(turn, state, _FAR_TERM, is_far=True)

    def _keep_if_orbit_lasts(
        self, turn: int, state: State, term: LeadingTerm, is_far: bool
    ) -> None:
        has_infinite_part = not is_far and self._has_infinite_part(turn, state)
        if has_infinite_part:
            tiny = mpfr(2) ** (_BITS_ABOVE_ROUNDING - self._precise.bits)
            state = [state[0] + tiny, *state[1:]]
        states, has_ended = self._precise.run(state, turn, _SHORTEST_ORBIT, self._job)
        if not has_ended:
            self.found.append(Base(turn, state, states[1], term, is_far, has_infinite_part))


def moved_base(precise: Precise, base: Base, job: Job) -> State:
    """Where a base is for another pixel nearby, or to more bits.

    One at exactly 0 is taken to stay there, since differences fail at that of a fractional power.
    """
    z, *rest = base.state
    if z != 0:
        fine = _finer(precise, base.leading_term)
        with fine.context():
            step = _step_of_z(fine, base.turn, base.state)
            z = critical_point_near(step, z, precise.bits, job) or z
    return [z, *rest]


def _finer(precise: Precise, term: LeadingTerm) -> Precise:
    """With enough bits to see the differences that a step makes beside a critical point."""
    factor = _PRECISION_FACTOR if term.order > 2 else _PRECISION_FACTOR_FOR_A_SQUARE
    return precise.at(precise.pixel, factor * precise.bits)


def _step_of_z(precise: Precise, turn: int, state: State) -> ComplexFunction:
    """One step as a function from z to the new z, with the other variables as in a state."""
    return lambda z: precise.steps[turn]([z, *state[1:]])[0]
