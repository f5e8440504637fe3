"""The condition that ends an orbit, taken apart so that its count can be made smooth."""

from typing import NamedTuple

from qtbrot.language.program import Op, Program

MOST_END_TESTS = 3
ORDERS = Op.LESS, Op.AT_MOST


class EndTest(NamedTuple):
    """A comparison that can end an orbit, as the node that changes and the level that it passes."""

    value: int
    level: int
    falls: bool


def end_tests_of(program: Program, until: int) -> list[EndTest]:
    varying, found, waiting = program.varying(), list[EndTest](), [(until, False)]
    while waiting and len(found) < MOST_END_TESTS:
        index, denied = waiting.pop()
        op, arguments, _ = program.nodes[index]
        if op in ORDERS:
            low, high = arguments[::-1] if denied else arguments
            falls = low in varying and high not in varying
            found.append(EndTest(low, high, True) if falls else EndTest(high, low, False))
        elif op in (Op.NOT, Op.AND, Op.OR):
            waiting += [(each, denied ^ (op is Op.NOT)) for each in reversed(arguments)]
    return found
