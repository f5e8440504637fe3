"""Compiling a formula's derived steps to machine code, for a batch in doubles.

There are two functions. Each takes the batch's address and row length, the live lanes, the address
of a row of the references, and a number of steps. See "Three kinds of step" in docs/theory.md.

- `offset_steps` moves the offsets along the references, for as long as no live lane is too large
  or too small, and returns how many steps it took.
- `full_step` takes one step for offsets of any size, and fills in all the slots.
"""

from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any

import numpy as np
from llvmlite import ir

from qtbrot.kernels.derived import layout
from qtbrot.kernels.derived.assembling import BytecodeWriter
from qtbrot.kernels.derived.context import DerivedCode
from qtbrot.kernels.derived.wide import IMAGINARY, nth_in_python
from qtbrot.kernels.typed.emitting import EmittedRows, add_incoming
from qtbrot.kernels.typed.ending import has_ended
from qtbrot.kernels.typed.machine_code import MachineCode, assemble, new_function
from qtbrot.kernels.typed.operations import Number, Operations
from qtbrot.kernels.typed.rows import PIXEL
from qtbrot.kernels.vector.arithmetic import larger, where
from qtbrot.kernels.vector.lanes import LANES, Real, splat
from qtbrot.language.perturbation import slots
from qtbrot.language.perturbation.derived import Derived, Routine, Turn, derive
from qtbrot.language.program import Node, Op, Program

_WORD = ir.IntType(64)
_DOUBLE = ir.DoubleType()
_LANE_BITS = ir.IntType(LANES)

_LONG_BYTECODE = 3500
"""With more instructions than this, compiling the same steps well would take seconds."""


def row_length(derived: Derived) -> int:
    """The columns of the references, with a gap for each variable, and the most that is stored."""
    stored = max(len(turn.stored) for turn in (derived.start, *derived.steps))
    return nth_in_python(layout.GAPS, len(derived.program.variables) + stored)


@lru_cache(maxsize=16)
def compile_derived(program: Program) -> tuple[DerivedCode, MachineCode]:
    """The addresses in the first hold for as long as the second is kept."""
    derived, module = derive(program), ir.Module()
    writer = _bytecode_of(derived)
    _DerivedEmitter(derived, module, "offset_steps").emit_offset_steps()
    _DerivedEmitter(derived, module, "full_step").emit_full_step()
    machine_code = assemble(module, quickly=len(writer.instructions) > _LONG_BYTECODE)
    constants = [part for z in writer.constants for part in (z.real, z.imag, 0.0)]
    code = DerivedCode(
        offset_steps_address=machine_code.addresses["offset_steps"],
        full_step_address=machine_code.addresses["full_step"],
        bytecode=np.array(writer.instructions, np.int64),
        routines=np.array(writer.routines, np.int64),
        constants=np.array([constants], float),
        registers=max(end - first for first, end in writer.routines),
        variables=len(program.variables),
    )
    return code, machine_code


def _bytecode_of(derived: Derived) -> BytecodeWriter:
    """Each turn's routines in the order of layout.RoutineKind, and last the formula's start."""
    writer = BytecodeWriter(derived.program)
    for turn in derived.steps:
        for routine in turn.full_step, turn.step_from_infinity, turn.offset_step:
            writer.add_routine(routine, turn.stored)
    writer.add_routine(derived.start.full_step, derived.start.stored)
    return writer


class _DerivedEmitter:
    """Adds one function to a module. Call one of the two `emit` methods, once."""

    def __init__(self, derived: Derived, module: Any, name: str) -> None:
        self._builder = builder = new_function(module, name, _WORD, *[_WORD] * 5)
        self._derived, self._variables = derived, len(derived.program.variables)
        self._batch, self._operations = EmittedRows(builder), Operations(builder)
        _, _, self._live, row_address, self._most_steps = builder.function.args
        self._row = builder.inttoptr(row_address, _DOUBLE.as_pointer())
        """Points to the present row of the references."""

    def emit_full_step(self) -> None:
        for turn in self._switch_on_turn():
            known = self._emit_routine(turn, turn.full_step, self._load_slot)
            for slot, node in turn.full_step.items():
                if slot == slots.ENDED:
                    ended = has_ended(self._derived.program, node, known, self._operations)
                    self._store_slot(slot, Number(where(ended, 1.0, 0.0)))
                else:
                    self._store_slot(slot, known[node])
            self._builder.ret(_WORD(0))

    def emit_offset_steps(self) -> None:
        """A loop that keeps the offsets in registers. It tests them before each step."""
        builder, first_row = self._builder, self._row
        offset_slots = range(slots.OFFSETS, slots.OFFSETS + self._variables)
        initial = [_WORD(0), *(x.value for slot in offset_slots for x in self._load_parts(slot))]
        entry = builder.block
        testing, stepping, leaving = (builder.append_basic_block() for _ in range(3))
        builder.branch(testing)

        builder.position_at_end(testing)
        loop_variables = [builder.phi(value.type) for value in initial]
        add_incoming(loop_variables, initial, entry)
        done, parts = loop_variables[0], [Real(builder, value) for value in loop_variables[1:]]
        offsets = dict(zip(offset_slots, map(Number, parts[::2], parts[1::2]), strict=True))
        self._row = builder.gep(first_row, [builder.mul(done, _WORD(row_length(self._derived)))])
        has_steps_left = builder.icmp_signed("<", done, self._most_steps)
        builder.cbranch(builder.and_(self._all_in_range(parts), has_steps_left), stepping, leaving)

        builder.position_at_end(stepping)
        for turn in self._switch_on_turn():
            known = self._emit_routine(
                turn, turn.offset_step, lambda slot: offsets.get(slot) or self._load_slot(slot)
            )
            new_parts = (part for slot in offset_slots for part in known[turn.offset_step[slot]])
            after = [self._operations.lanes(part).value for part in new_parts]
            add_incoming(loop_variables, [builder.add(done, _WORD(1)), *after], builder.block)
            builder.branch(testing)

        builder.position_at_end(leaving)
        for variable, (slot, offset) in enumerate(offsets.items()):
            self._store_slot(slot, offset)
            value = self._operations.add(self._load_stored(variable), offset)
            self._store_slot(slot + self._variables, value)
        builder.ret(done)

    def _all_in_range(self, parts: list[Real]) -> Any:
        """An LLVM condition: whether each live lane's offsets allow an offset step at this row."""
        builder, size = self._builder, abs(parts[0])
        for part in parts[1:]:
            size = larger(abs(part), size)
        in_range = size < self._load_column(layout.OFFSET_STEP_RADIUS)
        in_range &= size >= self._batch[layout.LEAST_OFFSET]
        outside = builder.bitcast((~in_range).value, _LANE_BITS)
        live_outside = builder.and_(outside, builder.trunc(self._live, _LANE_BITS))
        return builder.icmp_signed("==", live_outside, _LANE_BITS(0))

    def _switch_on_turn(self) -> Iterator[Turn]:
        """Yield each step of the hybrid, with the builder in the block for rows of that turn."""
        builder, steps = self._builder, self._derived.steps
        blocks = [builder.append_basic_block() for _ in steps]
        turn = builder.fptosi(builder.load(builder.gep(self._row, [_WORD(layout.TURN)])), _WORD)
        switch = builder.switch(turn, blocks[0])
        for number, block in enumerate(blocks[1:], 1):
            switch.add_case(_WORD(number), block)
        for step, block in zip(steps, blocks, strict=True):
            builder.position_at_end(block)
            yield step

    def _emit_routine(
        self, turn: Turn, routine: Routine, read_slot: Callable[[int], Number]
    ) -> dict[int, Any]:
        """Emit the nodes that a routine needs, and return each one's value by its index.

        A product that is added to something becomes a fused multiply-add.
        """
        program, operations = self._derived.program, self._operations
        factors_of: dict[int, list[Number]] = {}  # By the identity of their product.

        def emit_node(node: Node, given: list[Any]) -> Any:
            if node.op is Op.SLOT:
                return read_slot(int(node.label or 0))
            if node.op is Op.ADD:
                for product, term in given[::-1], given:
                    if id(product) in factors_of:
                        return operations.multiply_add(*factors_of[id(product)], term=term)
            result = operations.apply(node, given)
            if node.op is Op.MULTIPLY:
                factors_of[id(result)] = given
            return result

        known: dict[int, Any] = {}
        for number, node in enumerate(turn.stored):
            stored = self._load_stored(number)
            if program.is_condition(node):
                known[node] = operations.lanes(stored.re) > 0.5
            else:
                known[node] = Number(stored.re) if node in self._derived.real else stored
        program.compute(routine.values(), known, emit_node)
        return known

    def _load_column(self, column: int) -> Real:
        """One number of the present row of the references, in every lane."""
        builder = self._builder
        return Real(builder, splat(builder, builder.load(builder.gep(self._row, [_WORD(column)]))))

    def _load_stored(self, number: int) -> Number:
        """Its exponent is 0 in any row that is stepped in doubles."""
        column = nth_in_python(layout.GAPS, self._variables + number)
        return Number(self._load_column(column), self._load_column(column + IMAGINARY))

    def _load_parts(self, slot: int) -> tuple[Real, Real]:
        row = PIXEL if slot == slots.PIXEL_SLOT else nth_in_python(layout.SLOTS, slot)
        return self._batch[row], self._batch[row + IMAGINARY]

    def _load_slot(self, slot: int) -> Number:
        return Number(*self._load_parts(slot))

    def _store_slot(self, slot: int, number: Number) -> None:
        """As a wide number with an exponent of 0."""
        for row, part in enumerate((*number, 0.0), nth_in_python(layout.SLOTS, slot)):
            self._batch[row] = part
