"""Bases: the states at which a step is flat, so that samples near one need a reference from it.

They are critical points, found by Newton's method on differences, and so without any algebra. If a
step tends to a limit as z grows, a point far out is one too.
"""

import math
from collections.abc import Callable, Hashable
from typing import Any, NamedTuple

import gmpy2
from gmpy2 import mpc, mpfr

from qtbrot.engine.job import Job
from qtbrot.engine.typed.precise import Precise, State, log_modulus

_Function = Callable[[Any], Any]

_ROUGH_BITS, _PRECISION_IN_BITS = 64, 6
_PRECISION_FOR_A_SQUARE = 3  # times the bits wanted. Second differences take two thirds of them.
_LOG_GAIN = -7  # of a step, at the distance from which samples enter a base
_LOG_PROBE, _LEAST_ORDER = -12, 1.2
_WHOLE = 0.01
_FAR_ORDER, _FAR_RADIUS = 4, 2.0**-8
_SHORTEST_ORBIT = 8  # One that ends sooner cannot magnify rounding into sight.
_MOST_ROUNDS, _HIGHEST_MULTIPLICITY = 60, 15
_MOST_SEARCHES, _MOST_FOUND = 24, 8  # beyond those that each turn begins with


class Flatness(NamedTuple):
    """The step moves by 2^log_factor h^order when z moves by h."""

    order: float
    log_factor: float

    @property
    def log_entry(self) -> float:
        return min((_LOG_GAIN - math.log2(self.order) - self.log_factor) / (self.order - 1), 0)


class Base(NamedTuple):
    """`image` is the state after its first step. One that is `far` stands for infinity."""

    turn: int
    state: State
    image: State
    flatness: Flatness
    far: bool

    @property
    def image_radius(self) -> float:
        """How near to `image` a step takes the states that are near the base."""
        order, log_factor = self.flatness
        if self.far:
            return _FAR_RADIUS * max(abs(complex(self.image[0])), 1)
        return float(2 ** min(log_factor + order * self.flatness.log_entry, 0))


class Bases:
    """Those found so far. The start is the first, if it is one."""

    def __init__(self, precise: Precise, job: Job) -> None:
        self.found: list[Base] = []
        self._precise, self._job = precise, job
        self._rough = precise.at(precise.pixel, _PRECISION_IN_BITS * _ROUGH_BITS)
        self._seen: list[tuple[int, list[complex], float]] = []
        start, far = precise.start, mpfr(2) ** precise.bits
        for turn in range(len(precise.steps)):
            seeds = start, [mpc(0), *start[1:]]
            for seed in seeds:  # These first, since a search comes only slowly to a multiple root.
                self._consider_exactly(turn, seed)
            for seed in seeds:
                if not self._is_seen(turn, seed):
                    self._search_from(turn, seed)
            for direction in 1, -1, 1j, -1j:
                for distance in far, precise.bits:
                    self._consider_far(turn, [mpc(direction) * distance, *start[1:]])
        self._most, self._searches = len(self.found) + _MOST_FOUND, _MOST_SEARCHES

    @property
    def progress(self) -> Hashable:
        """All that the searches so far have changed."""
        return self._searches, tuple((turn, *state) for turn, state, _ in self._seen)

    def look_near(self, turn: int, state: State) -> None:
        """Look for one near a state at which the step is nearly flat."""
        if self._searches and len(self.found) < self._most and not self._is_seen(turn, state):
            self._searches -= 1
            self._search_from(turn, state)

    def _is_seen(self, turn: int, state: State) -> bool:
        here = list(map(complex, state))
        return any(
            turn == its_turn and all(abs(a - b) < radius for a, b in zip(here, there, strict=True))
            for its_turn, there, radius in self._seen
        )

    def _consider_exactly(self, turn: int, state: State) -> None:
        """Keep a state that is critical to the last bit."""
        with self._rough.context():
            step = _z_step(self._rough, turn, state)
            flatness = _is_flat(step, state[0], _ROUGH_BITS) and _flatness(step, state[0])
        if flatness and not self._is_seen(turn, state):
            fine = _finer(self._precise, flatness)
            with fine.context():
                is_critical = _is_flat(_z_step(fine, turn, state), state[0], self._precise.bits)
            if is_critical:
                self._keep_finite(turn, state, flatness)

    def _search_from(self, turn: int, state: State) -> None:
        with self._rough.context():
            step = _z_step(self._rough, turn, state)
            z = _critical_point(step, state[0], _ROUGH_BITS, self._job)
            flatness = None if z is None else _flatness(step, z)
        if not flatness or self._is_seen(turn, [z, *state[1:]]):
            return
        fine = _finer(self._precise, flatness)
        with fine.context():
            z = _critical_point(_z_step(fine, turn, state), z, self._precise.bits, self._job)
        if z is not None:
            self._keep_finite(turn, [mpc(z), *state[1:]], flatness)

    def _keep_finite(self, turn: int, state: State, flatness: Flatness) -> None:
        self._seen.append((turn, list(map(complex, state)), 2 ** (flatness.log_entry + 1)))
        self._keep(turn, state, flatness, far=False)

    def _consider_far(self, turn: int, state: State) -> None:
        step = _z_step(self._precise, turn, state)
        limit = step(state[0])
        if log_modulus(step(state[0] * 2) - limit) < -self._precise.bits / 2:
            alike = (h for h in self.found if h.far and h.turn == turn)
            if not any(abs(base.image[0] - limit) < base.image_radius for base in alike):
                self._keep(turn, state, Flatness(_FAR_ORDER, 0), far=True)

    def _keep(self, turn: int, state: State, flatness: Flatness, far: bool) -> None:
        states, ended = self._precise.run(state, turn, _SHORTEST_ORBIT, self._job)
        if not ended:
            self.found.append(Base(turn, state, states[1], flatness, far))


def moved_base(precise: Precise, base: Base, job: Job) -> State:
    """Where a base is for another pixel nearby, or to more bits."""
    z, *rest = base.state
    if z != 0:
        fine = _finer(precise, base.flatness)
        with fine.context():
            z = _critical_point(_z_step(fine, base.turn, base.state), z, precise.bits, job) or z
    return [z, *rest]


def _finer(precise: Precise, flatness: Flatness) -> Precise:
    """With enough bits to see the differences that a step makes beside a critical point."""
    factor = _PRECISION_IN_BITS if flatness.order > 2 else _PRECISION_FOR_A_SQUARE
    return precise.at(precise.pixel, factor * precise.bits)


def _z_step(precise: Precise, turn: int, state: State) -> _Function:
    return lambda z: precise.steps[turn]([z, *state[1:]])[0]


def _is_flat(f: _Function, z: Any, bits: int) -> bool:
    h, value = mpfr(2) ** -(bits * 3 // 4), f(z)
    changes = (log_modulus((f(z + h * way) - value) / h) for way in (1, 1j))
    return all(change < -bits / 8 for change in changes) and not _improves(f, z, value, bits)


def _improves(f: _Function, z: Any, value: Any, bits: int) -> bool:
    """Whether the slope at z is more than a critical point within 2^-bits or so would leave."""
    near, far = (mpfr(2) ** -(bits * share // 8) for share in (7, 6))
    slopes = [log_modulus((f(z + h) - value) / h) for h in (near, far)]
    return slopes[0] > max(slopes[1] - 1, -bits)


def _flatness(f: _Function, z: Any) -> Flatness | None:
    h = mpfr(2) ** _LOG_PROBE
    first, second, across = (log_modulus(f(z + step) - f(z)) for step in (h, 2 * h, h * 1j))
    order = second - first
    if not (_LEAST_ORDER < order < math.inf and across < first - _LOG_PROBE / 2):
        return None
    order = round(order) if abs(order - round(order)) < _WHOLE else order
    return Flatness(order, first - order * _LOG_PROBE)


def _critical_point(f: _Function, z: Any, bits: int, job: Job) -> Any:
    """A root of the derivative along the real axis, to about so many bits; or None."""
    h, last, multiplicity, guess = mpfr(2) ** -40, None, 1, 1
    least_h = mpfr(2) ** -(gmpy2.get_context().precision // 3)  # Any less, rounding would show.
    for _ in range(_MOST_ROUNDS):
        job.check()
        here, right, up = ((f(z + at + h) - f(z + at - h)) / (2 * h) for at in (0, h, h * 1j))
        by_re, by_im = (right - here) / h, (up - here) / h
        if not (area := _cross(by_re, by_im)):
            return z
        step = mpc(_cross(here, by_im), _cross(by_re, here)) / area
        if not gmpy2.is_finite(step):
            return None
        if (
            last and last != step and multiplicity == 1
        ):  # Newton's steps to a multiple root shrink evenly.
            earlier, guess = guess, round(min(abs(last / (last - step)), _HIGHEST_MULTIPLICITY))
            multiplicity = max(guess, 1) if guess == earlier else 1
        z, last = z - multiplicity * step, step
        if log_modulus(step) < -bits * 5 / 8:
            return z
        h = max(min(h, abs(step) ** 3), least_h)
    return None


def _cross(a: Any, b: Any) -> Any:
    return a.real * b.imag - a.imag * b.real
