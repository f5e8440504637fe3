"""Running a Program in Python's own numbers, for a single orbit."""

import cmath
import math
import operator
from collections.abc import Callable, Iterator, Mapping
from itertools import cycle
from typing import Any

from qtbrot.language.program import Node, Op, Program


def _unsigned(z: complex) -> complex:
    """With no negative zero, which would be on the other side of a cut."""
    return z + 0j


_OPERATIONS: dict[Op, Callable[..., Any]] = {
    Op.I: lambda: 1j,
    Op.PI: lambda: math.pi,
    Op.ADD: operator.add,
    Op.SUBTRACT: operator.sub,
    Op.MULTIPLY: operator.mul,
    Op.DIVIDE: operator.truediv,
    Op.NEGATE: lambda z: 0 - z,
    Op.SQUARE: lambda z: z * z,
    Op.POWER: lambda a, b: cmath.exp(b * cmath.log(_unsigned(a))) if a else complex(b == 0),
    Op.PAIR: lambda a, b: complex(a.real, b.real),
    Op.RE: lambda z: z.real,
    Op.IM: lambda z: z.imag,
    Op.CONJ: lambda z: z.conjugate(),
    Op.ABS: abs,
    Op.NORM: lambda z: z.real * z.real + z.imag * z.imag,
    Op.ARG: lambda z: cmath.phase(_unsigned(z)),
    Op.FLOOR: lambda z: complex(math.floor(z.real), math.floor(z.imag)),
    Op.SQRT: lambda z: cmath.sqrt(_unsigned(z)),
    Op.EXP: cmath.exp,
    Op.LOG: lambda z: cmath.log(_unsigned(z)),
    Op.SIN: cmath.sin,
    Op.COS: cmath.cos,
    Op.TAN: cmath.tan,
    Op.WHERE: lambda condition, a, b: a if condition else b,
    Op.LESS: lambda a, b: a.real < b.real,
    Op.AT_MOST: lambda a, b: a.real <= b.real,
    Op.EQUAL: operator.eq,
    Op.NOT: operator.not_,
    Op.AND: lambda a, b: a and b,
    Op.OR: lambda a, b: a or b,
}


def _apply(node: Node, arguments: list[Any], named: Mapping[str, complex]) -> Any:
    if node.op is Op.NUMBER:
        return float(node.label or 0)
    if isinstance(node.label, str):
        return named[node.label]
    try:
        return _OPERATIONS[node.op](*arguments)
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
