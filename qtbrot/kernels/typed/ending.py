"""Testing the condition that ends an orbit."""

from typing import Any

from qtbrot.kernels.typed.operations import Operations
from qtbrot.kernels.vector.lanes import Mask
from qtbrot.language.ending import ORDERS
from qtbrot.language.program import Op, Program


def has_ended(program: Program, until: int, known: dict[int, Any], lanes: Operations) -> Mask:
    """Any comparison with NaN counts towards the end, so a pole or an overflow ends an orbit."""
    # Each node has a mask for where it may hold, and one for where it may fail.
    masks: dict[int, tuple[Mask, Mask]] = {}

    def sides(index: int) -> tuple[Mask, Mask]:
        return masks.get(index) or (known[index], ~known[index])

    opened = {
        k
        for k in known
        if program.is_condition(k) and {*program.nodes[k].arguments} <= known.keys()
    }
    for index in program.needed([until], dict.fromkeys(known.keys() - opened)):
        op, arguments, _ = program.nodes[index]
        if op in ORDERS:
            a, b = (lanes.lanes(known[each].re) for each in arguments)
            masks[index] = ~(a >= b if op is Op.LESS else a > b), ~known[index]
        elif op is Op.NOT:
            masks[index] = sides(arguments[0])[::-1]
        elif op in (Op.AND, Op.OR):
            (p, not_p), (q, not_q) = map(sides, arguments)
            masks[index] = (p & q, not_p | not_q) if op is Op.AND else (p | q, not_p & not_q)
    return sides(until)[0]
