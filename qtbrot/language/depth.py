"""How a program behaves at depth: whether it can be followed there, and keeps its shapes."""

from functools import lru_cache

from qtbrot.language.program import PIXEL, Op, Program

MAX_DEEP_OPERATIONS, MAX_DEEP_VARIABLES = 400, 8

_NOT_ANALYTIC = {Op.PAIR, Op.RE, Op.IM, Op.CONJ, Op.ABS, Op.NORM, Op.ARG, Op.FLOOR, Op.WHERE}


@lru_cache(maxsize=64)
def hindrance(program: Program) -> str | None:
    """Why it cannot be perturbed, if it cannot."""
    roots = [node for step in program.steps for node in (*step.values, step.until)]
    if len(program.needed([*roots, *program.start])) > MAX_DEEP_OPERATIONS:
        return f"it has more than {MAX_DEEP_OPERATIONS} operations"
    if len(program.variables) > MAX_DEEP_VARIABLES:
        return f"it carries more than {MAX_DEEP_VARIABLES} variables from step to step"
    # A sample that starts again on a reference would have another count than the reference.
    if counters := _counters(program):
        return f"it depends on {counters[0]}, which counts the steps"
    return None


@lru_cache(maxsize=64)
def is_analytic(program: Program) -> bool:
    """Whether the variables are analytic functions of the pixel."""
    moving = program.depending(lambda node: node.op is Op.VARIABLE or node.label == PIXEL)
    used = program.needed([*program.start, *(k for step in program.steps for k in step.values)])
    return not any(program.nodes[k].op in _NOT_ANALYTIC for k in moving.intersection(used))


def _counters(program: Program) -> list[str]:
    """The variables, apart from z, that change but are the same in every sample."""
    sources = {PIXEL, "z"}
    columns = list(zip(program.start, *(step.values for step in program.steps), strict=True))
    for _ in program.variables:
        moving = program.depending(lambda node: node.op is not Op.NUMBER and node.label in sources)
        named = zip(program.variables, columns, strict=True)
        sources.update(name for name, nodes in named if moving.intersection(nodes))
    return [name for name in program.variables if name not in sources]
