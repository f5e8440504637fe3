"""A picture's colourings, compiled and given their parameters, ready to watch patches.

language/colourings plans the routines, and kernels/iteration/watching.py runs them. This module
lays their variables out in a table. See "Colourings" in docs/theory.md.
"""

import threading
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from qtbrot.engine.job import Job
from qtbrot.engine.typed.compiling import compiled
from qtbrot.kernels.iteration import watching
from qtbrot.kernels.iteration.finishing import NO_CHANNEL, OUTPUT_RECORD, WINDOW_RECORD, Finishing
from qtbrot.kernels.iteration.watching import WATCH_CURSOR, Watch
from qtbrot.kernels.typed.colouring_code import (
    ColouringSource,
    RoutineSource,
    compile_colourings,
    routine_name,
)
from qtbrot.kernels.vector.lanes import LANES
from qtbrot.kernels.vector.memory import Doubles, aligned_table
from qtbrot.language.arrays import constant_value
from qtbrot.language.colourings import leaves
from qtbrot.language.colourings.planning import (
    PlannedColouring,
    Routine,
    WatchPlan,
    plan_colourings,
    plan_cycle_search,
)
from qtbrot.language.perturbation.terms import Graph
from qtbrot.language.program import Op
from qtbrot.scene.layer import Measure
from qtbrot.scene.measures import MeasuredChannel

_FIXED_ROWS = {
    leaves.NUMBER: watching.NUMBER,
    leaves.EXPONENT: watching.EXPONENT,
    leaves.SCALE: watching.SCALE,
    leaves.COUNT: watching.COUNT,
    leaves.FRACTION: watching.FRACTION,
    leaves.LAST_Z[0]: watching.LAST_Z,
    leaves.LAST_Z[1]: watching.LAST_Z + 1,
    leaves.LOG2_DISTANCE: watching.LOG2_DISTANCE,
    leaves.UPHILL[0]: watching.UPHILL,
    leaves.UPHILL[1]: watching.UPHILL + 1,
    leaves.UNTIL: watching.UNTIL,
    leaves.NEXT: watching.NEXT,
    leaves.READY: watching.READY,
}
_GIVEN = *leaves.PIXEL, leaves.PERIOD
"""The variables that the engine puts in each sample's record."""


class Strictness(NamedTuple):
    """How nearly the iterates that stand in for a sample's skipped ones must match them."""

    widest_spread: float
    """How far apart a block's iterates may be while a series skips them, since something could lie
    unseen between its probes."""
    bla_tolerance: int
    """log2 of the relative error that a built-in formula's BLA steps may make. Within one, a sample
    differs from the reference by less than the square root of that, over 32."""
    extra_typed_bits: int
    """By how many bits a typed formula's BLA steps are stricter than their usual 32."""


_FOR_SMOOTH = Strictness(widest_spread=2.0**-3, bla_tolerance=-22, extra_typed_bits=0)

_FOR_CHOICES = Strictness(widest_spread=2.0**-20, bla_tolerance=-30, extra_typed_bits=0)
"""A least or a condition can turn on a far finer detail than a total."""

_FOR_WHEN_LEAST = Strictness(widest_spread=2.0**-54, bla_tolerance=-98, extra_typed_bits=22)
"""Near a minibrot, an orbit has almost the same least in every period. To say which of them is the
least takes all the digits of a double."""

_of_thread = threading.local()


class Observer:
    """Any thread may use it. Making one compiles its routines, unless only parameters are new."""

    def __init__(
        self, plan: WatchPlan, inputs: Mapping[str, complex], inside: bool, job: Job
    ) -> None:
        self.plan, self.inputs = plan, inputs
        self.trail_length = max((iterates for iterates, _ in plan.windows), default=0)
        self.is_watching = bool(plan.carried or plan.windows or inside)
        """If not, its colourings need only what the kernels tell of an orbit's end."""
        self.strictness = _strictness_of(plan)
        self._cursor = np.zeros(1, WATCH_CURSOR)
        self._rows = self._lay_out(self._cursor[0])
        routines = (
            *(_source_of(each, is_quick=True) for each in (plan.observe, plan.join)),
            _source_of(plan.finish, is_quick=False),
            *(_source_of(routine, is_quick=True) for _, routine in plan.windows),
        )
        constants = _constants_of(plan, routines)
        values = [constant_value(plan.program, node, inputs) for node, _ in constants]
        self._constants = np.array(values, np.complex128)
        slots = tuple(name for name, _ in plan.summarising.starts)
        source = ColouringSource(
            plan.program, routines, tuple(self._rows.items()), slots, constants
        )
        self._code = compiled(compile_colourings, source, job)
        observe, join, self._finish, *windows = (
            self._code.addresses[routine_name(number)] for number in range(len(routines))
        )
        lengths = (iterates for iterates, _ in plan.windows)
        self._windows = np.array(list(zip(windows, lengths, strict=True)), WINDOW_RECORD)
        cursor = self._cursor[0]
        cursor["observe"], cursor["join"], cursor["is_inside"] = observe, join, inside
        cursor["reads_previous"] = plan.terms_read_previous
        cursor["constants"] = self._constants.ctypes.data
        cursor["widest_spread"] = self.strictness.widest_spread if plan.carried else np.inf

    def _lay_out(self, cursor: np.void) -> dict[str, int]:
        """Give each variable a row, and tell a cursor where each kind begins and ends."""
        plan, rows = self.plan, dict(_FIXED_ROWS)
        used = watching.FIXED_ROWS

        def add(names: Sequence[str]) -> int:
            nonlocal used
            for name in names:
                if name not in rows:
                    rows[name], used = used, used + 1
            return used

        add([name for name, _ in plan.carried])
        used += (used - watching.READY) % 2  # A series fits them in pairs.
        cursor["end_of_carried"] = used
        cursor["end_of_given"] = add([name for name in _GIVEN if name in plan.reads])
        routines = plan.finish, *(routine for _, routine in plan.windows)
        cursor["starts"] = add([name for routine in routines for name, _ in routine.updates])
        cursor["marks"] = used + cursor["end_of_carried"] - watching.READY
        cursor["ring_length"] = 1 << (max(self.trail_length, watching.CHUNK) - 1).bit_length()
        cursor["ring"] = cursor["marks"] + -(-cursor["ring_length"] // LANES)
        cursor["trail_length"] = self.trail_length
        return rows

    @property
    def record_length(self) -> int:
        """The doubles that it keeps for each sample of a patch."""
        return int(self._cursor[0]["end_of_given"]) - watching.RECORDED + 2 * self.trail_length

    def new_watch(self, samples: int) -> Watch:
        """Its records are the calling thread's own, and serve until it asks for another."""
        cursor = self._cursor[0]
        table = aligned_table(int(cursor["ring"] + 2 * cursor["ring_length"]))
        table[watching.SCALE] = 1
        for name, start in self.plan.carried:
            table[cursor["starts"] + self._rows[name] - watching.READY] = start
        return Watch(self._cursor.copy(), table, _records(samples, self.record_length))

    def given(self, watch: Watch, name: str) -> Doubles:
        """The column of a watch's records that holds a variable."""
        return watch.records[:, self._rows[name] - watching.RECORDED]

    def finishing(self, channels: Sequence[MeasuredChannel], slope: int | None) -> Finishing:
        """`channels` are for its colourings, in order. `slope` is the first channel of that."""
        outputs = [
            (self._rows[name], channel, channel + 1 if has_remainder else NO_CHANNEL)
            for (name, _), (channel, has_remainder, _) in zip(
                self.plan.finish.updates, channels, strict=True
            )
        ]
        return Finishing(
            self._windows,
            self._finish,
            np.array(outputs, OUTPUT_RECORD),
            NO_CHANNEL if slope is None else slope,
            self.is_watching,
        )


def _strictness_of(plan: WatchPlan) -> Strictness:
    if plan.tells_when_least:
        return _FOR_WHEN_LEAST
    return _FOR_SMOOTH if plan.is_smooth else _FOR_CHOICES


def observer_of(
    measures: tuple[Measure, ...], constant: complex | None, bailout: float, inside: bool, job: Job
) -> Observer:
    """`constant` is c in Julia mode. Equal requests share one, and so its summaries."""
    kept = _kept((measures, constant, bailout, inside))
    if not kept:
        colourings = [PlannedColouring(each.read(), each.given) for each in measures]
        kept.append(Observer(*plan_colourings(colourings, constant, bailout, inside), inside, job))
    return kept[0]


def cycle_searcher(job: Job) -> Observer:
    """It finds each interior sample's period, and when it is nearest to 0."""
    kept = _kept("cycles")
    if not kept:
        plan, inputs = plan_cycle_search()
        kept.append(Observer(plan, inputs, True, job))
    return kept[0]


@lru_cache(maxsize=16)
def _kept(_request: object) -> list[Observer]:
    """A place for the observer of a recent request. A job cannot be part of a cache's key."""
    return []


def _source_of(routine: Routine, is_quick: bool) -> RoutineSource:
    return RoutineSource(routine.updates, routine.starts, is_quick)


def _constants_of(
    plan: WatchPlan, routines: Sequence[RoutineSource]
) -> tuple[tuple[int, bool], ...]:
    """The numbers that the routines would otherwise work out from parameters at every call."""
    program, graph = plan.program, Graph(plan.program)
    of_samples = program.depending(
        lambda node: node.op in (Op.VARIABLE, Op.SLOT) or node.label == leaves.MANTISSA
    )
    of_inputs = program.depending(lambda node: node.op is Op.INPUT) - of_samples
    constant = dict.fromkeys(node for node in of_inputs if not program.is_condition(node))
    roots = [node for routine in routines for _, node in routine.updates]
    read = {
        each for node in program.needed(roots, constant) for each in program.nodes[node].arguments
    }
    return tuple(
        (node, graph.nodes.is_real(node)) for node in sorted(constant.keys() & {*read, *roots})
    )


def _records(samples: int, length: int) -> Doubles:
    """Fresh memory would cost more in page faults than filling it does."""
    memory: Doubles = getattr(_of_thread, "memory", np.empty(0))
    if memory.size < samples * length:
        memory = _of_thread.memory = np.zeros(samples * length)
    return memory[: samples * length].reshape(samples, length)
