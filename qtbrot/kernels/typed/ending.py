"""The condition that ends an orbit, taken apart so that its count can be made smooth."""

from typing import Any, NamedTuple

from qtbrot.kernels.typed.operations import Operations
from qtbrot.kernels.vector.lanes import Mask
from qtbrot.language.program import Op, Program

_MOST_GAUGES = 3
_ORDERS = Op.LESS, Op.AT_MOST


class Gauge(NamedTuple):
    """A comparison that can end an orbit, as the node that changes and the level that it passes."""

    value: int
    level: int
    falls: bool


def gauges_of(program: Program, until: int) -> list[Gauge]:
    varying, found, waiting = program.varying(), list[Gauge](), [(until, False)]
    while waiting and len(found) < _MOST_GAUGES:
        index, denied = waiting.pop()
        op, arguments, _ = program.nodes[index]
        if op in _ORDERS:
            low, high = arguments[::-1] if denied else arguments
            falls = low in varying and high not in varying
            found.append(Gauge(low, high, True) if falls else Gauge(high, low, False))
        elif op in (Op.NOT, Op.AND, Op.OR):
            waiting += [(each, denied ^ (op is Op.NOT)) for each in reversed(arguments)]
    return found


def has_ended(program: Program, until: int, known: dict[int, Any], lanes: Operations) -> Mask:
    """Any comparison with NaN counts towards the end, so a pole or an overflow ends an orbit."""
    # Each node has a mask for where it may hold, and one for where it may fail.
    masks: dict[int, tuple[Mask, Mask]] = {}
    for index in program.needed([until], {k: 0 for k in known if not program.is_condition(k)}):
        op, arguments, _ = program.nodes[index]
        if op in _ORDERS:
            a, b = (lanes.lanes(known[each].re) for each in arguments)
            masks[index] = ~(a >= b if op is Op.LESS else a > b), ~known[index]
        elif op is Op.NOT:
            masks[index] = masks[arguments[0]][::-1]
        elif op in (Op.AND, Op.OR):
            (p, not_p), (q, not_q) = (masks[each] for each in arguments)
            masks[index] = (p & q, not_p | not_q) if op is Op.AND else (p | q, not_p & not_q)
        else:
            masks[index] = known[index], ~known[index]
    return masks[until][0]
