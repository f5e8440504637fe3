"""Compiling the routines that language/colourings plans, for a batch in a Watch's table.

A routine is called with the table, the address of its constants, a source, and a number of steps.
The source is the row of the ring at which its iterates begin, or else the address of a summary.
Its variables stay in registers until it has taken all the steps. See "Colourings" in
docs/theory.md.
"""

from functools import lru_cache
from typing import Any, NamedTuple

from llvmlite import ir

from qtbrot.kernels.typed.emitting import EmittedRows, add_incoming
from qtbrot.kernels.typed.machine_code import MachineCode, assemble, new_function
from qtbrot.kernels.typed.operations import Number, Operations
from qtbrot.kernels.typed.quick import QuickOperations
from qtbrot.kernels.vector.lanes import Real, splat
from qtbrot.language.program import Node, Op, Program

_WORD = ir.IntType(64)
_DOUBLE = ir.DoubleType()


class RoutineSource(NamedTuple):
    updates: tuple[tuple[str, int], ...]
    """Variables' names, each with the node of its value after a step."""
    starts: tuple[tuple[str, float], ...]
    """Variables that begin with a constant, and not with what their rows hold."""
    is_quick: bool
    """Whether eight digits will do for its functions."""


class ColouringSource(NamedTuple):
    """Any input that is not among the constants is the iterate."""

    program: Program
    routines: tuple[RoutineSource, ...]
    rows: tuple[tuple[str, int], ...]
    """The row of each variable."""
    slots: tuple[str, ...]
    """The numbers of a summary, in order."""
    constants: tuple[tuple[int, bool], ...]
    """The nodes whose values the routines are given, in order, and whether each is real."""


@lru_cache(maxsize=32)
def compile_colourings(source: ColouringSource) -> MachineCode:
    """Its functions are named by their places among the routines."""
    module = ir.Module()
    for number, routine in enumerate(source.routines):
        _emit(new_function(module, routine_name(number), _WORD, *[_WORD] * 5), source, routine)
    code: MachineCode = assemble(module)
    return code


def routine_name(number: int) -> str:
    return f"routine_{number}"


def _emit(builder: Any, source: ColouringSource, routine: RoutineSource) -> None:
    program, rows, table = source.program, dict(source.rows), EmittedRows(builder)
    operations = (QuickOperations if routine.is_quick else Operations)(builder)
    _, _, constants, origin, steps = builder.function.args
    names, roots = [name for name, _ in routine.updates], [node for _, node in routine.updates]
    variables: dict[str, Real] = {}
    iterate = Number(0.0)

    def apply(node: Node, arguments: list[Any]) -> Any:
        name = str(node.label)
        if node.op is Op.VARIABLE:
            return Number(variables[name] if name in variables else table[rows[name]])
        if node.op is Op.SLOT:
            return Number(_in_every_lane(builder, origin, source.slots.index(name)))
        return iterate if node.op is Op.INPUT else operations.apply(node, arguments)

    # Whatever no step changes is computed before the first.
    known: dict[int, Any] = {}
    used = program.needed(roots)
    for place, (index, is_real) in enumerate(source.constants):
        if index in used:
            parts = range(2 * place, 2 * place + (1 if is_real else 2))
            known[index] = Number(*(_in_every_lane(builder, constants, k) for k in parts))
    changing: set[int] = set()
    for index in program.needed(roots, known):
        node = program.nodes[index]
        is_updated = node.op is Op.VARIABLE and node.label in names
        if is_updated or node.op is Op.INPUT or changing.intersection(node.arguments):
            changing.add(index)
    program.compute(set(program.needed(roots, known)) - changing, known, apply)

    starts, entry = dict(routine.starts), builder.block
    first = [
        operations.lanes(starts[name]) if name in starts else table[rows[name]] for name in names
    ]
    loop, leaving = builder.append_basic_block(), builder.append_basic_block()
    builder.branch(loop)
    builder.position_at_end(loop)
    before = [_WORD(0), *(each.value for each in first)]
    done, *state = phis = [builder.phi(value.type) for value in before]
    add_incoming(phis, before, entry)
    variables |= {name: Real(builder, value) for name, value in zip(names, state, strict=True)}
    if any(program.nodes[index].op is Op.INPUT for index in changing):
        row = builder.add(origin, builder.shl(done, _WORD(1)))
        iterate = Number(table.at(row), table.at(builder.add(row, _WORD(1))))
    program.compute(roots, known, apply)
    after = [operations.lanes(known[root].re) for root in roots]
    done = builder.add(done, _WORD(1))
    add_incoming(phis, [done, *(each.value for each in after)], builder.block)
    builder.cbranch(builder.icmp_signed("<", done, steps), loop, leaving)
    builder.position_at_end(leaving)
    for name, value in zip(names, after, strict=True):
        table[rows[name]] = value
    builder.ret(_WORD(0))


def _in_every_lane(builder: Any, address: Any, place: int) -> Real:
    doubles = builder.inttoptr(address, _DOUBLE.as_pointer())
    return Real(builder, splat(builder, builder.load(builder.gep(doubles, [_WORD(place)]))))
