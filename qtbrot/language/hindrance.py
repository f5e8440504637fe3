"""Why some programs cannot be perturbed, and so stop at double precision."""

from functools import lru_cache

from qtbrot.language import size
from qtbrot.language.depth import counters
from qtbrot.language.perturbation.derived import derive
from qtbrot.language.program import Program

MAX_DEEP_OPERATIONS = 400
"""Nodes of a program. A reference computes each one in arbitrary precision at every step."""
MAX_DEEP_VARIABLES = 8
"""Variables that a step carries. Its matrix of derivatives grows with the square of this."""

_LEAST_GROWTH = 5
"""The steps derived from a long step have at least this many times its instructions."""
_INSTRUCTIONS_TO_LOAD = 8
"""Instructions to read one value that the reference stores."""


@lru_cache(maxsize=64)
def hindrance(program: Program) -> str | None:
    """The reason, if there is one."""
    roots = [node for step in program.steps for node in (*step.values, step.until)]
    if len(program.needed([*roots, *program.start])) > MAX_DEEP_OPERATIONS:
        return f"it has more than {MAX_DEEP_OPERATIONS} operations"
    if len(program.variables) > MAX_DEEP_VARIABLES:
        return f"it carries more than {MAX_DEEP_VARIABLES} variables from step to step"
    # A sample that starts again on a reference would have another count than the reference.
    if names := counters(program):
        return f"it depends on {names[0]}, which counts the steps"
    if _derives_too_much(program):
        return "its steps for deep views would take too long to compile"
    return None


def _derives_too_much(program: Program) -> bool:
    # Deriving takes time too, so the plain size is judged first.
    plain = sum(size.instructions(program, (*step.values, step.until)) for step in program.steps)
    if plain > size.MAX_DEEP_INSTRUCTIONS / _LEAST_GROWTH:
        return True
    derived, total = derive(program), 0
    for turn in derived.steps:
        stored = dict.fromkeys(turn.stored)
        for routine in turn.offset_step, turn.full_step:
            total += size.instructions(derived.program, routine.values(), stored)
            total += len(stored) * _INSTRUCTIONS_TO_LOAD
            at_once = size.values_at_once(derived.program, routine.values(), stored)
            if at_once > size.MAX_VALUES_AT_ONCE:
                return True
    return total > size.MAX_DEEP_INSTRUCTIONS
