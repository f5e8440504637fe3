"""What a program depends on, which decides how it behaves at depth."""

from functools import lru_cache

from qtbrot.language.operations.traits import TRAITS
from qtbrot.language.program import PIXEL, Op, Program


def steps_read_pixel(program: Program) -> bool:
    """Otherwise, as in a Julia set, the pixel only decides where an orbit starts."""
    stepping = program.needed(value for step in program.steps for value in step.values)
    return any(program.nodes[k].label == PIXEL for k in stepping)


@lru_cache(maxsize=64)
def is_analytic(program: Program) -> bool:
    """Whether the variables are analytic functions of the pixel."""
    moving = program.depending(lambda node: node.op is Op.VARIABLE or node.label == PIXEL)
    used = program.needed([*program.start, *(k for step in program.steps for k in step.values)])
    return all(TRAITS[program.nodes[k].op].analytic for k in moving.intersection(used))


def counters(program: Program) -> list[str]:
    """The variables, apart from z, that change but are the same in every sample."""
    sources = {PIXEL, "z"}
    columns = list(zip(program.start, *(step.values for step in program.steps), strict=True))
    for _ in program.variables:
        moving = program.depending(lambda node: node.op is not Op.NUMBER and node.label in sources)
        named = zip(program.variables, columns, strict=True)
        sources.update(name for name, nodes in named if moving.intersection(nodes))
    return [name for name in program.variables if name not in sources]
