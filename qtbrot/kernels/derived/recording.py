"""Writing derived steps on a tape."""

from collections.abc import Sequence

from qtbrot.kernels.derived import tape
from qtbrot.language.perturbation.derived import Routine
from qtbrot.language.program import Node, Op, Program

_CODES: dict[Op, int] = {op: getattr(tape, op.name) for op in Op if hasattr(tape, op.name)}
_SIGNS = {Op.LESS: tape.NEGATIVE, Op.AT_MOST: tape.NOT_POSITIVE, Op.EQUAL: tape.ZERO}


class Recorder:
    """Each instruction of a routine has a register of its own."""

    def __init__(self, program: Program) -> None:
        self._program = program
        self.instructions: list[tuple[int, ...]] = []
        self.spans: list[tuple[int, int]] = []
        self.constants: dict[complex, int] = {}
        self._first = 0

    def record(self, routine: Routine, stored: Sequence[int]) -> None:
        program, self._first = self._program, len(self.instructions)
        needed = program.needed(routine.values(), dict.fromkeys(stored))
        read = {*routine.values(), *(each for k in needed for each in program.nodes[k].arguments)}
        known = {node: self._add(tape.STORED, k) for k, node in enumerate(stored) if node in read}
        program.compute(routine.values(), known, self._apply)
        self.instructions += [(tape.WRITE, k, known[node], 0, 0) for k, node in routine.items()]
        self.spans.append((self._first, len(self.instructions)))

    def _add(self, code: int, *operands: int) -> int:
        register = len(self.instructions) - self._first
        self.instructions.append((code, register, *operands, 0, 0)[:5])
        return register

    def _constant(self, value: complex) -> int:
        return self._add(tape.CONSTANT, self.constants.setdefault(value, len(self.constants)))

    def _apply(self, node: Node, given: list[int]) -> int:
        add, op = self._add, node.op
        match op:
            case Op.SLOT:
                return add(tape.READ, int(node.label or 0))
            case Op.NUMBER | Op.I:
                return self._constant(1j if op is Op.I else float(node.label or 0))
            case Op.NEGATE:
                return add(tape.MULTIPLY, given[0], self._constant(-1))
            case Op.SQUARE:
                return add(tape.MULTIPLY, given[0], given[0])
            case Op.NORM:
                return add(tape.RE, add(tape.MULTIPLY, given[0], add(tape.CONJ, given[0])))
            case Op.PAIR:
                im = add(tape.MULTIPLY, add(tape.RE, given[1]), self._constant(1j))
                return add(tape.ADD, add(tape.RE, given[0]), im)
            case Op.POWER:
                power = add(tape.EXP, add(tape.MULTIPLY, given[1], add(tape.LOG, given[0])))
                one, zero = self._constant(1), self._constant(0)
                of_zero = add(tape.WHERE, add(tape.ZERO, given[1]), one, zero)
                return add(tape.WHERE, add(tape.ZERO, given[0]), of_zero, power)
            case Op.LESS | Op.AT_MOST | Op.EQUAL:
                return add(_SIGNS[op], add(tape.SUBTRACT, *given))
        return add(_CODES[op], *given)
