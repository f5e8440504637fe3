"""The condition that ends an orbit, taken apart so that its count can be made smooth."""

from typing import NamedTuple

from qtbrot.language.program import Op, Program

MOST_GAUGES = 3
ORDERS = Op.LESS, Op.AT_MOST


class Gauge(NamedTuple):
    """A comparison that can end an orbit, as the node that changes and the level that it passes."""

    value: int
    level: int
    falls: bool


def gauges_of(program: Program, until: int) -> list[Gauge]:
    varying, found, waiting = program.varying(), list[Gauge](), [(until, False)]
    while waiting and len(found) < MOST_GAUGES:
        index, denied = waiting.pop()
        op, arguments, _ = program.nodes[index]
        if op in ORDERS:
            low, high = arguments[::-1] if denied else arguments
            falls = low in varying and high not in varying
            found.append(Gauge(low, high, True) if falls else Gauge(high, low, False))
        elif op in (Op.NOT, Op.AND, Op.OR):
            waiting += [(each, denied ^ (op is Op.NOT)) for each in reversed(arguments)]
    return found
