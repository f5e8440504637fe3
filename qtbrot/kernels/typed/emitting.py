"""Compiling a Program into two functions on one batch of a pool's lanes.

`start(batch, row_length, inputs)` fills in the state from the pixel. `advance(batch, row_length,
live, n, steps)` takes some steps from the nth, finishes each live lane that ends, and returns the
lanes that still live. A lane that pauses leaves the pause's number and its state from before that
step in the rows from `Compiled.pause_row` on.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from llvmlite import ir

from qtbrot.kernels.typed import rows
from qtbrot.kernels.typed.ending import has_ended
from qtbrot.kernels.typed.machine_code import MachineCode, assemble, new_function
from qtbrot.kernels.typed.operations import Number, Operations, Part
from qtbrot.kernels.vector.arithmetic import where
from qtbrot.kernels.vector.lanes import BITS, DOUBLES, LANES, Mask, Real, splat
from qtbrot.language.ending import EndTest, end_tests_of
from qtbrot.language.program import PIXEL, Node, Op, Program, Step
from qtbrot.language.size import instructions

_WORD = ir.IntType(64)
_DOUBLE = ir.DoubleType()
_LANE_BITS = ir.IntType(LANES)

_COSTS = {Op.DIVIDE: 4, Op.SQRT: 8, Op.POWER: 50} | dict.fromkeys(
    [Op.EXP, Op.LOG, Op.SIN, Op.COS, Op.TAN], 25
)
"""About how many plain operations each takes, where that is more than one."""

_LONG_PROGRAM = 4000  # instructions, beyond which compiling well would take seconds


class Compiled(NamedTuple):
    """`inputs` names what `start` is given, in order. The state has `variable_rows` first."""

    code: MachineCode
    inputs: list[str]
    variable_rows: int
    state_rows: int
    converges: bool
    """Whether an orbit may end by falling below some level."""
    cost: float
    """Of a step, in plain operations."""
    history_rows: int
    """The end tests' earlier values, which come after the variables."""
    pause_row: int


@lru_cache(maxsize=32)
def compile_program(program: Program) -> Compiled:
    module, emitter = ir.Module(), _Emitter(program)
    emitter.start(new_function(module, "start", _WORD, *[_WORD] * 5))
    emitter.advance(new_function(module, "advance", _WORD, *[_WORD] * 5))
    code = assemble(module, instructions(program, emitter.used) > _LONG_PROGRAM)
    converges = any(
        not end_tests or any(each.falls for each in end_tests) for end_tests in emitter.end_tests
    )
    stepping = program.varying().intersection(emitter.used)
    cost = sum(_COSTS.get(program.nodes[k].op, 1) for k in stepping) / len(program.steps)
    sizes, history = (
        (2 * len(program.variables), emitter.rows),
        2 * max(map(len, emitter.end_tests)),
    )
    return Compiled(code, emitter.inputs, *sizes, converges, cost, history, emitter.pause_row)


class EmittedRows:
    """The rows of the pool, at the lanes that a function's first two arguments point to."""

    def __init__(self, builder: Any) -> None:
        self._builder, (first, self._length) = builder, builder.function.args[:2]
        self._first = builder.inttoptr(first, _DOUBLE.as_pointer())

    def __getitem__(self, row: int) -> Real:
        return self.at(_WORD(row))

    def __setitem__(self, row: int, part: Part) -> None:
        lanes = Real(self._builder, None).like(part)
        self._builder.store(lanes.value, self._address(_WORD(row)), align=8)

    def at(self, row: Any) -> Real:
        """The row whose number is an LLVM value."""
        return Real(self._builder, self._builder.load(self._address(row), align=8))

    def _address(self, row: Any) -> Any:
        item = self._builder.gep(self._first, [self._builder.mul(self._length, row)])
        return self._builder.bitcast(item, DOUBLES.as_pointer())


class _Emitter:
    """The state is the variables, two earlier values of each end test, and what no step changes."""

    def __init__(self, program: Program) -> None:
        self._program, varying = program, program.varying()
        self.end_tests = [end_tests_of(program, step.until) for step in program.steps]
        roots = [node for step in program.steps for node in _roots(step)]
        self.used = program.needed([*roots, *program.start])
        nodes = [program.nodes[k] for k in self.used]
        self.inputs = [str(n.label) for n in nodes if n.op is Op.INPUT and n.label != PIXEL]
        # Conditions are cheap, and has_ended needs their parts.
        changing = [k for k in program.needed(roots) if k in varying or program.is_condition(k)]
        wanted = {*roots, *(each for k in changing for each in program.nodes[k].arguments)}
        self._fixed: dict[int, list[int | float]] = {k: [] for k in sorted(wanted - {*changing})}
        """The parts of each node that no step changes: a row, or a constant."""
        self._carried = self.rows = 2 * len(program.variables) + 2 * max(map(len, self.end_tests))

    @property
    def pause_row(self) -> int:
        return rows.STATE + self.rows + 2 * len(self._program.variables)

    def start(self, builder: Any) -> None:
        program, batch, operations = self._program, EmittedRows(builder), Operations(builder)
        given = builder.inttoptr(builder.function.args[2], _DOUBLE.as_pointer())

        def apply(node: Node, arguments: list[Any]) -> Any:
            if node.op is not Op.INPUT:
                return operations.apply(node, arguments)
            if node.label == PIXEL:
                return Number(batch[rows.PIXEL], batch[rows.PIXEL + 1])
            first = 2 * self.inputs.index(str(node.label))
            parts = (builder.load(builder.gep(given, [_WORD(first + k)])) for k in (0, 1))
            return Number(*(Real(builder, splat(builder, part)) for part in parts))

        known: dict[int, Any] = {}
        program.compute([*program.start, *self._fixed], known, apply)
        state = [part for node in program.start for part in known[node]]
        for row, part in enumerate(state + [float("nan")] * (self._carried - len(state))):
            batch[rows.STATE + row] = part
        for node, places in self._fixed.items():
            for part in known[node]:
                places.append(rows.STATE + self.rows if isinstance(part, Real) else float(part))
                if isinstance(part, Real):
                    batch[rows.STATE + self.rows] = part
                    self.rows += 1
        builder.ret(_WORD(0))

    def advance(self, builder: Any) -> None:
        """A loop with a block for each step, any of which it can begin or end with."""
        batch, operations = EmittedRows(builder), Operations(builder)
        _, _, live, n, steps = builder.function.args
        turns = len(self._program.steps)
        *blocks, leaving = (builder.append_basic_block() for _ in range(turns + 1))
        state = [batch[rows.STATE + row].value for row in range(self._carried)]
        first, entry = [builder.trunc(live, _LANE_BITS), n, *state], builder.block
        last = builder.add(n, steps)
        switch = builder.switch(builder.urem(n, _WORD(turns)), blocks[0])
        for turn in range(1, turns):
            switch.add_case(_WORD(turn), blocks[turn])
        joins = []
        for block in (*blocks, leaving):
            builder.position_at_end(block)
            joins.append([builder.phi(value.type) for value in first])
        for turn, block in enumerate(blocks):
            add_incoming(joins[turn], first, entry)
            builder.position_at_end(block)
            live, n, *state = after = self._step(builder, batch, operations, turn, joins[turn])
            goes_on = (
                builder.icmp_signed("<", n, last),
                builder.icmp_signed("!=", live, live.type(0)),
            )
            builder.cbranch(builder.and_(*goes_on), blocks[(turn + 1) % turns], leaving)
            for join in joins[(turn + 1) % turns], joins[-1]:
                add_incoming(join, after, builder.block)
        builder.position_at_end(leaving)
        live, _, *state = joins[-1]
        for row, value in enumerate(state):
            batch[rows.STATE + row] = Real(builder, value)
        builder.ret(builder.zext(live, _WORD))

    def _step(
        self, builder: Any, batch: EmittedRows, operations: Operations, turn: int, before: list[Any]
    ) -> list[Any]:
        """From the live lanes, the count and the state, to the same a step later."""
        program, step, end_tests = self._program, self._program.steps[turn], self.end_tests[turn]
        live, n, state = before[0], builder.add(before[1], _WORD(1)), before[2:]
        parts = [Real(builder, value) for value in state]

        def apply(node: Node, arguments: list[Any]) -> Any:
            if node.op is not Op.VARIABLE:
                return operations.apply(node, arguments)
            first = 2 * program.variables.index(str(node.label))
            return Number(*parts[first : first + 2])

        known: dict[int, Any] = {
            node: Number(*(batch[each] if isinstance(each, int) else each for each in places))
            for node, places in self._fixed.items()
        }
        program.compute(_roots(step), known, apply)
        after = [operations.lanes(part) for node in step.values for part in known[node]]
        earlier = parts[len(after) :]
        for k, end_test in enumerate(end_tests):
            after += [earlier[2 * k + 1], operations.lanes(known[end_test.value].re)]
        ended = has_ended(program, step.until, known, operations)
        stopped = ended
        for _, condition in step.pauses:
            stopped |= known[condition]
        ended_bits = builder.and_(builder.bitcast(stopped.value, _LANE_BITS), live)
        with builder.if_then(builder.icmp_signed("!=", ended_bits, live.type(0)), likely=False):
            count = Real(builder, splat(builder, builder.sitofp(n, _DOUBLE)))
            results = {rows.COUNT: count, rows.LAST_Z: after[0], rows.LAST_Z + 1: after[1]}
            if step.pauses:
                pause = operations.lanes(-1.0)
                for number, condition in step.pauses:
                    pause = where(known[condition] & ~ended, float(number), pause)
                results |= dict(enumerate([pause, *parts], self.pause_row))
            mask = Mask(builder, builder.bitcast(ended_bits, BITS))
            for row, value in (results | _readings(end_tests, earlier, known, operations)).items():
                batch[row] = where(mask, value, batch[row])
        after += parts[len(after) :]
        return [builder.xor(live, ended_bits), n, *(part.value for part in after)]


def _roots(step: Step) -> list[int]:
    return [*step.values, step.until, *(condition for _, condition in step.pauses)]


def _readings(
    end_tests: Sequence[EndTest], earlier: list[Real], known: dict[int, Any], operations: Operations
) -> dict[int, Real]:
    """The END_ROWS, for the first end test that has passed its level."""
    readings = [operations.lanes(float("nan"))] * len(rows.END_ROWS)
    for k, end_test in reversed(list(enumerate(end_tests))):
        value, level = (operations.lanes(known[node].re) for node in end_test[:2])
        passed = value <= level if end_test.falls else value >= level
        new = *earlier[2 * k : 2 * k + 2], value, level, operations.lanes(end_test.falls)
        only = len(end_tests) == 1
        readings = [a if only else where(passed, a, b) for a, b in zip(new, readings, strict=True)]
    return dict(zip(rows.END_ROWS, readings, strict=True))


def add_incoming(phis: list[Any], values: list[Any], source: Any) -> None:
    """Tell some of LLVM's phi nodes their values when control comes from a block."""
    for phi, value in zip(phis, values, strict=True):
        phi.add_incoming(value, source)
