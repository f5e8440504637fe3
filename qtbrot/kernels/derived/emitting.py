"""Compiling derived steps into two functions on a batch, in doubles.

`quiet(batch, row_length, live, row, steps)` steps the offsets along the references from a row, for
as long as no live lane is too large or too small, and says how far it went. `full(batch,
row_length, _, row, _)` takes one step of any size.
"""

from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any

import numpy as np
from llvmlite import ir

from qtbrot.kernels.derived import layout
from qtbrot.kernels.derived.recording import Recorder
from qtbrot.kernels.typed import machine_code
from qtbrot.kernels.typed.emitting import Batch, flow
from qtbrot.kernels.typed.ending import has_ended
from qtbrot.kernels.typed.machine_code import assemble, new_function
from qtbrot.kernels.typed.operations import Number, Operations
from qtbrot.kernels.vector.arithmetic import larger, where
from qtbrot.kernels.vector.lanes import LANES, Real, splat
from qtbrot.language.perturbation.derived import Derived, Routine, Turn, derive
from qtbrot.language.perturbation.slots import ENDED, OFFSETS, PIXEL_SLOT
from qtbrot.language.program import Node, Op, Program

_WORD, _DOUBLE, _LANE_BITS = ir.IntType(64), ir.DoubleType(), ir.IntType(LANES)
_LONG_TAPE = 3500  # instructions, beyond which compiling well would take seconds


def row_length(derived: Derived) -> int:
    """That of the references."""
    stored = max(len(turn.stored) for turn in (derived.start, *derived.steps))
    return layout.GAPS + 3 * (len(derived.program.variables) + stored)


@lru_cache(maxsize=16)
def compile_derived(program: Program) -> tuple[layout.Code, machine_code.Code]:
    """The addresses in the first hold for as long as the second is kept."""
    derived, module = derive(program), ir.Module()
    recorder = Recorder(derived.program)
    for turn in derived.steps:
        for routine in turn.full_step, turn.step_from_infinity, turn.offset_step:
            recorder.record(routine, turn.stored)
    recorder.record(derived.start.full_step, derived.start.stored)
    _Emitter(derived, new_function(module, "quiet", _WORD, *[_WORD] * 5)).quiet()
    _Emitter(derived, new_function(module, "full", _WORD, *[_WORD] * 5)).full()
    compiled = assemble(module, len(recorder.instructions) > _LONG_TAPE)
    code = layout.Code(
        compiled.addresses["quiet"],
        compiled.addresses["full"],
        np.array(recorder.instructions, np.int64),
        np.array(recorder.spans, np.int64),
        np.array([[part for z in recorder.constants for part in (z.real, z.imag, 0.0)]], float),
        max(end - first for first, end in recorder.spans),
        len(program.variables),
    )
    return code, compiled


class _Emitter:
    def __init__(self, derived: Derived, builder: Any) -> None:
        self._derived, self._builder, self._batch = derived, builder, Batch(builder)
        self._operations, self._variables = Operations(builder), len(derived.program.variables)
        self._row = builder.inttoptr(builder.function.args[3], _DOUBLE.as_pointer())

    def full(self) -> None:
        for turn in self._turns():
            known = self._computed(turn, turn.full_step, self._slot)
            for slot, node in turn.full_step.items():
                if slot == ENDED:
                    ended = has_ended(self._derived.program, node, known, self._operations)
                    self._put(slot, Number(where(ended, 1.0, 0.0)))
                else:
                    self._put(slot, known[node])
            self._builder.ret(_WORD(0))

    def quiet(self) -> None:
        builder, batch, first_row = self._builder, self._batch, self._row
        slots = range(OFFSETS, OFFSETS + self._variables)
        live, most = builder.trunc(builder.function.args[2], _LANE_BITS), builder.function.args[4]
        first = [_WORD(0), *(batch[layout.SLOTS + 3 * k + j].value for k in slots for j in (0, 1))]
        entry, (testing, stepping, leaving) = (
            builder.block,
            (builder.append_basic_block() for _ in range(3)),
        )
        builder.branch(testing)

        builder.position_at_end(testing)
        done, *state = joins = [builder.phi(value.type) for value in first]
        flow(joins, first, entry)
        self._row = builder.gep(first_row, [builder.mul(done, _WORD(row_length(self._derived)))])
        parts = [Real(builder, value) for value in state]
        offsets = dict(zip(slots, map(Number, parts[::2], parts[1::2]), strict=True))
        size = abs(parts[0])
        for part in parts[1:]:
            size = larger(abs(part), size)
        within = (size < self._column(layout.QUIET)) & (size >= batch[layout.FLOOR])
        outside = builder.and_(builder.bitcast((~within).value, _LANE_BITS), live)
        goes_on = (
            builder.icmp_signed("==", outside, live.type(0)),
            builder.icmp_signed("<", done, most),
        )
        builder.cbranch(builder.and_(*goes_on), stepping, leaving)

        builder.position_at_end(stepping)
        for turn in self._turns():
            known = self._computed(
                turn, turn.offset_step, lambda k: offsets.get(k) or self._slot(k)
            )
            after = (
                self._operations.lanes(part) for k in slots for part in known[turn.offset_step[k]]
            )
            flow(joins, [builder.add(done, _WORD(1)), *(x.value for x in after)], builder.block)
            builder.branch(testing)

        builder.position_at_end(leaving)
        for k, (slot, offset) in enumerate(offsets.items()):
            self._put(slot, offset)
            self._put(slot + self._variables, self._operations.add(self._stored(k), offset))
        builder.ret(done)

    def _turns(self) -> Iterator[Turn]:
        """Each step, with the builder in the block that is taken if the row is of that step."""
        builder, steps = self._builder, self._derived.steps
        blocks = [builder.append_basic_block() for _ in steps]
        turn = builder.fptosi(builder.load(builder.gep(self._row, [_WORD(layout.TURN)])), _WORD)
        switch = builder.switch(turn, blocks[0])
        for k, block in enumerate(blocks[1:], 1):
            switch.add_case(_WORD(k), block)
        for step, block in zip(steps, blocks, strict=True):
            builder.position_at_end(block)
            yield step

    def _computed(
        self, turn: Turn, routine: Routine, slot: Callable[[int], Number]
    ) -> dict[int, Any]:
        program, operations = self._derived.program, self._operations
        factors: dict[int, list[Number]] = {}  # By the identity of their product.

        def apply(node: Node, given: list[Any]) -> Any:
            if node.op is Op.SLOT:
                return slot(int(node.label or 0))
            if node.op is Op.ADD:
                for product, term in given[::-1], given:
                    if id(product) in factors:
                        return operations.multiply_add(*factors[id(product)], term=term)
            result = operations.apply(node, given)
            if node.op is Op.MULTIPLY:
                factors[id(result)] = given
            return result

        known: dict[int, Any] = {}
        for k, node in enumerate(turn.stored):
            number = self._stored(k)
            known[node] = Number(number.re) if node in self._derived.real else number
            if program.is_condition(node):
                known[node] = operations.lanes(number.re) > 0.5
        program.compute(routine.values(), known, apply)
        return known

    def _column(self, column: int) -> Real:
        builder = self._builder
        return Real(builder, splat(builder, builder.load(builder.gep(self._row, [_WORD(column)]))))

    def _stored(self, k: int) -> Number:
        first = layout.GAPS + 3 * (self._variables + k)
        return Number(self._column(first), self._column(first + 1))

    def _slot(self, slot: int) -> Number:
        row = layout.FLAT_PIXEL if slot == PIXEL_SLOT else layout.SLOTS + 3 * slot
        return Number(self._batch[row], self._batch[row + 1])

    def _put(self, slot: int, number: Number) -> None:
        for row, part in enumerate((*number, 0.0), layout.SLOTS + 3 * slot):
            self._batch[row] = part
