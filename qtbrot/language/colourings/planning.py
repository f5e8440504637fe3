"""From all of a picture's colourings to the routines that compute them together.

A reduction over the whole orbit is kept up to date as a sample is iterated. One over the last K
iterates is computed once the orbit has ended, from the *trail* of iterates that the kernels keep.
Equal reductions in several colourings are computed once. See "Colourings" in docs/theory.md.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from qtbrot.language.colourings import cycles, leaves, reducers
from qtbrot.language.colourings.leaves import NEVER, complex_variable, variable
from qtbrot.language.colourings.reading import Given, ReadColouring, inputs_of, rebuilt
from qtbrot.language.colourings.reducers import Reducer
from qtbrot.language.perturbation.terms import Graph, Term
from qtbrot.language.program import CONDITIONS, Node, Op, Program

PREVIOUS = "the previous real part", "the previous imaginary part"
_EARLIER = "the earlier real part", "the earlier imaginary part"
_OF_THE_CYCLE = {"n", "z", "previous", "period", "multiplier"}
_PLACE = reducers.ChosenIterate._fields.index("place")

Assignments = tuple[tuple[str, int], ...]
"""Variables' names, each with the node of its new value."""
Starts = tuple[tuple[str, float], ...]


class Routine(NamedTuple):
    """Its updates are made once for each iterate, or just once. It sets its `starts` first."""

    updates: Assignments
    starts: Starts = ()


class Summarising(NamedTuple):
    """How to find the *summary* of a run of a reference's iterates: the state that they leave.

    In `joined`, the earlier run's numbers are variables, and the later run's are slots.
    """

    starts: Starts
    of_one: Assignments
    joined: Assignments


class WatchPlan(NamedTuple):
    """All that is compiled. It does not depend on the values of parameters, other than a K."""

    program: Program
    carried: Starts
    """The variables that a sample carries along its orbit."""
    observe: Routine
    """It adds an iterate to those."""
    join: Routine
    """It adds a summary, whose numbers are slots."""
    summarising: Summarising
    windows: tuple[tuple[int, Routine], ...]
    """Each is run over so many of the last iterates."""
    finish: Routine
    """It sets one variable to each colouring's value."""
    reads: frozenset[str]
    """The variables that any routine reads."""
    carried_reads: frozenset[str]
    """Those that `observe` does."""
    is_smooth: bool
    """Whether the carried variables change smoothly as the iterates move."""
    terms_read_previous: bool
    """Whether a reduction over the whole orbit reads the iterate before each."""
    tells_when_least: bool
    """Whether it tells which iterate was least. A difference in the last digit can change that."""
    may_skip: bool
    """Whether iterations may be skipped, since a reference's iterates can stand for a sample's."""


class PlannedColouring(NamedTuple):
    read: ReadColouring
    parameters: Given


class _Accumulator(NamedTuple):
    """A reduction in the shared graph."""

    reducer: Reducer
    terms: tuple[Term, ...]
    window: int | None
    lag: int


def needs_cycle(read: ReadColouring) -> bool:
    """Whether an interior sample's value depends on where its orbit is taken to end."""
    settles = (each.reducer is reducers.LEAST_KEY and not each.window for each in read.reductions)
    return not (all(settles) and _OF_THE_CYCLE.isdisjoint(read.final_names))


def plan_colourings(
    colourings: Sequence[PlannedColouring],
    constant: complex | None,
    bailout: float,
    inside: bool,
) -> tuple[WatchPlan, dict[str, complex]]:
    """For the samples outside the set, or those `inside`. Also returns the values of the inputs.

    `constant` is c in Julia mode.
    """
    planner = _Planner(constant, bailout, inside)
    values = [planner.value_of(each, number) for number, each in enumerate(colourings)]
    if any("multiplier" in each.read.names for each in colourings) and inside:
        planner.add(cycles.multiplier_finder(planner.graph))
    if any(needs_cycle(each.read) for each in colourings) and inside:
        ready = {leaves.READY: variable(planner.graph, leaves.UNTIL)}
        planner.add(cycles.Tracker({leaves.READY: NEVER}, ready))
    return planner.plan(values), planner.inputs


def plan_cycle_search() -> tuple[WatchPlan, dict[str, complex]]:
    """Its values are those of cycles.found_cycle."""
    planner = _Planner(None, 0.0, inside=True)
    planner.add(cycles.period_finder(planner.graph))
    return planner.plan(cycles.found_cycle(planner.graph)), planner.inputs


class _Planner:
    def __init__(self, constant: complex | None, bailout: float, inside: bool) -> None:
        self.graph = Graph(Program((), (), (), ()))
        self.inputs: dict[str, complex] = {}
        self._inside = inside
        self._states: dict[_Accumulator, list[str]] = {}
        self._trackers: list[cycles.Tracker] = []
        self._mantissa = self.graph.leaf(Op.INPUT, leaves.MANTISSA)
        self._z = self._mantissa * self._variable(leaves.SCALE)
        self._number = self._variable(leaves.NUMBER)
        self._nan = self._input(leaves.NOT_A_NUMBER, math.nan)
        pixel = complex_variable(self.graph, leaves.PIXEL)
        self._names = {
            "pixel": pixel,
            "c": pixel if constant is None else self._input("the constant", constant),
            "bailout": self._input("the bailout", bailout),
            "inside": self.graph.term(int(inside)),
            leaves.NOT_A_NUMBER: self._nan,
        } | (self._names_inside() if inside else self._names_outside())

    def _names_outside(self) -> dict[str, Term]:
        return {
            "n": self._variable(leaves.COUNT),
            "fraction": self._variable(leaves.FRACTION),
            "log_distance": self._variable(leaves.LOG2_DISTANCE) * math.log(2),
            "slope": complex_variable(self.graph, leaves.UPHILL),
            "period": self._nan,
            "multiplier": self._nan,
        }

    def _names_inside(self) -> dict[str, Term]:
        period = self._variable(leaves.PERIOD)
        has_none = period.is_zero()
        return {
            "n": has_none.choose(self._variable(leaves.NEXT), period),
            "fraction": self.graph.term(0),
            "log_distance": self._nan,
            "slope": self._nan,
            "period": has_none.choose(self._nan, period),
            "multiplier": has_none.choose(
                self._nan, complex_variable(self.graph, cycles.MULTIPLIER)
            ),
        }

    def add(self, tracker: cycles.Tracker) -> None:
        """Have it updated by each iterate that is not skipped."""
        self._trackers.append(tracker)

    def value_of(self, colouring: PlannedColouring, number: int) -> Term:
        """A colouring's value in the shared graph. `number` keeps its parameters apart."""
        read = colouring.read
        names = self._names | {
            name: self._input(f"{name} of colouring {number}", value)
            for name, value in colouring.parameters
        }
        at_an_iterate = names | {
            "z": self._z,
            "previous": complex_variable(self.graph, PREVIOUS),
            "earlier": complex_variable(self.graph, _EARLIER),
            "k": self._number,
            "age": self._variable(leaves.NEXT) - self._number,
        }
        for label, (reduction, part, lag) in read.parts.items():
            terms = self._copied(read.program, reduction.terms, at_an_iterate)
            names[label] = self._state(reduction.reducer, terms, reduction.window, lag)[part]
        # An interior orbit has no iterate that escaped, so it ends with the last one observed.
        if self._inside:
            names |= {"z": self._latest(lag=0), "previous": self._latest(lag=1)}
        else:
            last_z = complex_variable(self.graph, leaves.LAST_Z)
            names |= {"z": last_z, "previous": self._latest(lag=0)}
        return self._copied(read.program, [read.value], names)[0].re

    def _latest(self, lag: int) -> Term:
        return self.graph.make(Op.PAIR, *self._state(reducers.LATEST, [self._z], 1, lag))

    def _state(
        self, reducer: Reducer, terms: Sequence[Term], window: int | None, lag: int
    ) -> list[Term]:
        """The variables that hold a reduction's state, or what that was an iterate before."""
        size, first = len(reducer.start), 0
        if window is None:  # Nobody knows which iterate is the last, so both states are carried.
            first, lag = size * lag, 0
        accumulator = _Accumulator(reducer, tuple(terms), window, lag)
        names = [f"part {k} of state {len(self._states)}" for k in range(2 * size)]
        names = self._states.setdefault(accumulator, names)
        return [self._variable(name) for name in names[first : first + size]]

    def _copied(
        self, source: Program, roots: Iterable[int], names: Mapping[str, Term]
    ) -> list[Term]:
        def replacement(node: Node, arguments: list[Term]) -> Term | None:
            if node.op is Op.INPUT:
                return names[str(node.label)]
            if node.op is Op.RE:
                return arguments[0].re
            return self._at_any_size(node.op, arguments)

        return rebuilt(source, roots, self.graph, replacement)

    def _at_any_size(self, op: Op, arguments: list[Term]) -> Term | None:
        """arg(z), z/|z| and log(|z|), in a form that holds where z is too small for a double."""
        z, mantissa = self._z, self._mantissa
        if op is Op.ARG and arguments == [z]:
            return mantissa.apply(Op.ARG)
        if op is Op.DIVIDE and arguments == [z, z.modulus]:
            return mantissa / mantissa.modulus
        if op is Op.LOG and arguments == [z.modulus]:
            shift = self._variable(leaves.EXPONENT) * math.log(2)
            return mantissa.norm.apply(Op.LOG).re * 0.5 + shift
        return None

    def plan(self, values: Sequence[Term]) -> WatchPlan:
        """With only the variables that the values need."""
        wanted = set(inputs_of(*values)) if values else set()
        windows = []
        for window in sorted({each.window for each in self._states if each.window}):
            if planned := self._window(window, wanted):
                windows.append(planned)
        starts, observed, joins, summarising = self._whole_orbit()
        carried = _needed(observed, wanted | {leaves.READY})
        observe = self._counting({name: observed[name] for name in carried})
        join = Routine(_assignments({name: joins[name] for name in carried if name in joins}))
        finish = Routine(_assignments({f"value {k}": value for k, value in enumerate(values)}))
        summarised = _needed(summarising.joined, carried)
        terms = [summarising.of_one[name] for name in summarised]
        chooses = any(
            not accumulator.reducer.is_smooth
            for accumulator, names in self._states.items()
            if not set(names).isdisjoint(carried)
        )
        tells_when_least = any(
            accumulator.reducer is reducers.LEAST_KEY and names[_PLACE] in carried
            for accumulator, names in self._states.items()
        )
        program = Program(tuple(self.graph.nodes.made), (), (), ())
        operations = {program.nodes[k].op for k in program.needed(term.index for term in terms)}
        term_reads = inputs_of(*terms) if terms else frozenset()
        return WatchPlan(
            program=program,
            carried=tuple((name, starts[name]) for name in carried),
            observe=observe,
            join=join,
            summarising=Summarising(
                tuple((name, starts[name]) for name in summarised),
                _assignments({name: summarising.of_one[name] for name in summarised}),
                _assignments({name: summarising.joined[name] for name in summarised}),
            ),
            windows=tuple(windows),
            finish=finish,
            reads=self._reads(observe, finish, *(routine for _, routine in windows)),
            carried_reads=self._reads(observe),
            is_smooth=not chooses and operations.isdisjoint({*CONDITIONS, Op.FLOOR}),
            terms_read_previous=not term_reads.isdisjoint(PREVIOUS),
            tells_when_least=tells_when_least,
            may_skip=term_reads.isdisjoint({leaves.NUMBER, *_EARLIER}),
        )

    def _whole_orbit(self) -> tuple[dict[str, float], dict[str, Term], dict[str, Term], "_Parts"]:
        """For every variable that might be carried: its start, its updates, and its summary."""
        number = self._number
        is_new = ~number.below(self._variable(leaves.NEXT))
        is_wanted = is_new & number.below(self._variable(leaves.UNTIL))
        counts = is_wanted & ~number.below(1)
        starts, observed, joins, summary = dict[str, float](), {}, {}, _Parts({}, {})

        def add(reducer: Reducer, terms: Sequence[Term], names: Sequence[str], when: Term) -> None:
            state = [self._variable(name) for name in names]
            slots = [self.graph.leaf(Op.SLOT, name).re for name in names]
            of_one = [self.graph.term(part) for part in reducer.of_one(*terms)]
            joined = reducer.joined(state, slots)
            # With one iterate more, the present state is the earlier one.
            size = len(names) // 2
            stepped = [*reducer.joined(state, of_one)[:size], *state[:size]]
            for k, name in enumerate(names):
                starts[name] = reducer.start[k]
                observed[name] = when.choose(stepped[k], state[k])
                joins[name] = when.choose(joined[k], state[k])
                summary.of_one[name], summary.joined[name] = of_one[k], joined[k]

        history = reducers.with_earlier_state(reducers.LATEST)
        add(history, [self._z], [*PREVIOUS, *_EARLIER], is_wanted)
        for (reducer, terms, window, _), names in self._states.items():
            if window is None:
                sums_a_cycle = self._inside and reducer is reducers.TOTAL
                when = counts & self._is_in_last_period() if sums_a_cycle else counts
                add(reducers.with_earlier_state(reducer), terms, names, when)
        for tracker in self._trackers:
            starts |= tracker.starts
            for name, update in tracker.updates.items():
                observed[name] = counts.choose(update, self._variable(name))
        return starts, observed, joins, summary

    def _is_in_last_period(self) -> Term:
        """A total over an endless orbit has no value, so it is taken once round the cycle."""
        period = self._variable(leaves.PERIOD)
        return period.is_zero() | ~(self._number + period).below(self._variable(leaves.UNTIL))

    def _window(self, window: int, wanted: set[str]) -> tuple[int, Routine] | None:
        """The routine for the reductions with one K, and how many iterates it must be shown."""
        previous = complex_variable(self.graph, PREVIOUS)
        history = self._z.re, self._z.im, previous.re, previous.im
        updates = dict(zip((*PREVIOUS, *_EARLIER), history, strict=True))
        starts, longest_lag = dict.fromkeys(updates, 0.0), 0
        age = self._variable(leaves.NEXT) - self._number
        for (reducer, terms, length, lag), all_names in self._states.items():
            names = all_names[: len(reducer.start)]
            if length != window or wanted.isdisjoint(names):
                continue
            when = self.graph.term(lag).below(age) & age.below(window + lag + 1)
            if reducer is not reducers.LATEST:  # Only that one may give z_0.
                when &= ~self._number.below(1)
            state = [self._variable(name) for name in names]
            of_one = [self.graph.term(part) for part in reducer.of_one(*terms)]
            for name, old, new in zip(names, state, reducer.joined(state, of_one), strict=True):
                updates[name] = when.choose(new, old)
            starts |= dict(zip(names, reducer.start, strict=True))
            longest_lag = max(longest_lag, lag)
        if not (names := _needed(updates, wanted)):
            return None
        looks_back = sum(not set(each).isdisjoint(names) for each in (PREVIOUS, _EARLIER))
        routine = self._counting({name: updates[name] for name in names})
        routine = routine._replace(starts=tuple((name, starts[name]) for name in names))
        return window + longest_lag + looks_back, routine

    def _counting(self, updates: dict[str, Term]) -> Routine:
        return Routine(_assignments(updates | {leaves.NUMBER: self._number + 1}))

    def _reads(self, *routines: Routine) -> frozenset[str]:
        return inputs_of(*(self.graph[node] for each in routines for _, node in each.updates))

    def _variable(self, name: str) -> Term:
        return variable(self.graph, name)

    def _input(self, name: str, value: complex | float) -> Term:
        self.inputs[name] = value
        leaf = self.graph.leaf(Op.INPUT, name)
        return leaf if isinstance(value, complex) else leaf.re


class _Parts(NamedTuple):
    """As Summarising, while its nodes are still terms."""

    of_one: dict[str, Term]
    joined: dict[str, Term]


def _needed(updates: Mapping[str, Term], wanted: Iterable[str]) -> list[str]:
    """Those of some variables that are wanted, or that their updates read in turn."""
    found, waiting = set[str](), list(wanted)
    while waiting:
        if (name := waiting.pop()) in updates and name not in found:
            found.add(name)
            waiting += inputs_of(updates[name])
    return [name for name in updates if name in found]


def _assignments(terms: Mapping[str, Term]) -> Assignments:
    return tuple((name, term.index) for name, term in terms.items())
