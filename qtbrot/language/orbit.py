"""Running a Program in Python's own numbers, for a single orbit."""

import cmath
import math
from collections.abc import Iterator, Mapping
from itertools import cycle
from typing import Any

from qtbrot.language.operations.in_python import IN_PYTHON
from qtbrot.language.program import Node, Op, Program


def _apply(node: Node, arguments: list[Any], named: Mapping[str, complex]) -> Any:
    if node.op is Op.NUMBER:
        return float(node.label or 0)
    if isinstance(node.label, str):
        return named[node.label]
    try:
        return IN_PYTHON[node.op](*arguments)
    except (ArithmeticError, ValueError):
        return complex(math.nan, math.nan)


def value_of(program: Program, node: int, inputs: Mapping[str, complex]) -> complex:
    """That of a node which no step changes."""
    known: dict[int, Any] = {}
    program.compute([node], known, lambda each, arguments: _apply(each, arguments, inputs))
    return complex(known[node])


def orbit_of(program: Program, inputs: Mapping[str, complex]) -> Iterator[complex]:
    """z at the start and after each step, up to the one that ends the orbit or overflows."""
    state: dict[str, complex] = {}

    def apply(node: Node, arguments: list[Any]) -> Any:
        return _apply(node, arguments, inputs if node.op is Op.INPUT else state)

    def advance(values: tuple[int, ...], *others: int) -> dict[int, Any]:
        known: dict[int, Any] = {}
        program.compute((*values, *others), known, apply)
        state.update(zip(program.variables, (complex(known[k]) for k in values), strict=True))
        return known

    advance(program.start)
    yield state["z"]
    for step in cycle(program.steps):
        ended = advance(step.values, step.until)[step.until]
        yield state["z"]
        if ended or not cmath.isfinite(state["z"]):
            return
