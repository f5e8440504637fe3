"""The condition that ends an orbit, taken apart so that its count can be made smooth."""

from typing import NamedTuple

from qtbrot.language.program import LOGIC, Op, Program

MOST_END_TESTS = 3
"""Comparisons of a condition that are followed for the smooth count. Each adds to every step."""
ORDERS = Op.LESS, Op.AT_MOST
"""The comparisons in which one side passes the other, so that a fraction of a step has meaning."""


class EndTest(NamedTuple):
    """A comparison that can end an orbit, as the node that changes and the level that it passes."""

    value: int
    level: int
    falls: bool
    """Whether the orbit ends when the value falls below the level, rather than rises above it."""


def end_tests_of(program: Program, until: int) -> list[EndTest]:
    """The first few comparisons in the condition `until`, from left to right."""
    varying, found, waiting = program.varying(), list[EndTest](), [(until, False)]
    while waiting and len(found) < MOST_END_TESTS:
        index, negated = waiting.pop()
        op, arguments, _ = program.nodes[index]
        if op in ORDERS:
            low, high = arguments[::-1] if negated else arguments
            falls = low in varying and high not in varying
            found.append(EndTest(low, high, True) if falls else EndTest(high, low, False))
        elif op in LOGIC:
            waiting += [(each, negated != (op is Op.NOT)) for each in reversed(arguments)]
    return found
