"""Writing a formula's derived steps as bytecode for interpreter.py.

The interpreter has fewer operations than the language, so the others are spelled out in those.
"""

from collections.abc import Sequence

from qtbrot.kernels.derived.interpreter import INSTRUCTION_LENGTH, WideOp
from qtbrot.language.perturbation.derived import Routine
from qtbrot.language.program import Node, Op, Program

_SAME_OPERATION = {op: WideOp[op.name] for op in Op if op.name in WideOp.__members__}

_TEST_OF_DIFFERENCE = {
    Op.LESS: WideOp.IS_NEGATIVE,
    Op.AT_MOST: WideOp.IS_NOT_POSITIVE,
    Op.EQUAL: WideOp.IS_ZERO,
}


class BytecodeWriter:
    """Each instruction of a routine writes a register of its own, which has the same number."""

    def __init__(self, program: Program) -> None:
        self._program = program
        self.instructions: list[tuple[int, ...]] = []
        self.routines: list[tuple[int, int]] = []
        """The first and the end of each one's instructions."""
        self.constants: dict[complex, int] = {}
        """The number of each."""
        self._routine_start = 0

    def add_routine(self, routine: Routine, stored: Sequence[int]) -> None:
        """The `stored` nodes are read from the reference instead of being computed.

        Slots are written last, so that the whole routine reads them as they were before it.
        """
        program, self._routine_start = self._program, len(self.instructions)
        computed = program.needed(routine.values(), dict.fromkeys(stored))
        read = {*routine.values(), *(each for k in computed for each in program.nodes[k].arguments)}
        registers = {
            node: self._emit(WideOp.READ_STORED, number)
            for number, node in enumerate(stored)
            if node in read
        }
        program.compute(routine.values(), registers, self._emit_node)
        for slot, node in routine.items():
            self.instructions.append((WideOp.WRITE_SLOT, slot, registers[node], 0, 0))
        self.routines.append((self._routine_start, len(self.instructions)))

    def _emit(self, op: WideOp, *operands: int) -> int:
        """Returns the register that it writes."""
        register = len(self.instructions) - self._routine_start
        self.instructions.append((op, register, *operands, 0, 0)[:INSTRUCTION_LENGTH])
        return register

    def _constant(self, value: complex) -> int:
        number = self.constants.setdefault(value, len(self.constants))
        return self._emit(WideOp.READ_CONSTANT, number)

    def _emit_node(self, node: Node, given: list[int]) -> int:
        """From the registers of a node's arguments, to that of its value."""
        emit, op = self._emit, node.op
        match op:
            case Op.SLOT:
                return emit(WideOp.READ_SLOT, int(node.label or 0))
            case Op.NUMBER:
                return self._constant(float(node.label or 0))
            case Op.I:
                return self._constant(1j)
            case Op.NEGATE:
                return emit(WideOp.MULTIPLY, given[0], self._constant(-1))
            case Op.SQUARE:
                return emit(WideOp.MULTIPLY, given[0], given[0])
            case Op.NORM:
                return emit(WideOp.RE, emit(WideOp.MULTIPLY, given[0], emit(WideOp.CONJ, given[0])))
            case Op.PAIR:
                im = emit(WideOp.MULTIPLY, emit(WideOp.RE, given[1]), self._constant(1j))
                return emit(WideOp.ADD, emit(WideOp.RE, given[0]), im)
            case Op.POWER:
                return self._power(*given)
            case Op.LESS | Op.AT_MOST | Op.EQUAL:
                return emit(_TEST_OF_DIFFERENCE[op], emit(WideOp.SUBTRACT, *given))
        return emit(_SAME_OPERATION[op], *given)

    def _power(self, base: int, exponent: int) -> int:
        """exp(exponent log base), except that 0^0 is 1 and 0 to any other power is 0."""
        emit = self._emit
        power = emit(WideOp.EXP, emit(WideOp.MULTIPLY, exponent, emit(WideOp.LOG, base)))
        one, zero = self._constant(1), self._constant(0)
        power_of_zero = emit(WideOp.WHERE, emit(WideOp.IS_ZERO, exponent), one, zero)
        return emit(WideOp.WHERE, emit(WideOp.IS_ZERO, base), power_of_zero, power)
