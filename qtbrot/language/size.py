"""How much code a program becomes. That decides how long it takes to compile, and its stack."""

from collections.abc import Iterable, Mapping
from functools import lru_cache

from qtbrot.errors import InputError
from qtbrot.language.operations.traits import TRAITS
from qtbrot.language.program import Program

MAX_INSTRUCTIONS = 20_000
"""For a program in plain doubles. LLVM compiles about 8,000 a second."""
MAX_DEEP_INSTRUCTIONS = 40_000
"""For the steps that are derived from a program."""
MAX_VALUES_AT_ONCE = 600
"""Each takes 512 bytes of the stack, of which a thread on macOS has 512 KB."""

_INSTRUCTIONS_TO_END_A_STEP = 100
"""For testing the condition, and storing what an orbit leaves."""


def instructions(program: Program, roots: Iterable[int], known: Mapping[int, object] = {}) -> int:
    """About how many instructions it takes to compute some nodes from those that are known."""
    ops = (program.nodes[k].op for k in program.needed(roots, known))
    return sum(TRAITS[op].instructions for op in ops)


def values_at_once(program: Program, roots: Iterable[int], known: Mapping[int, object] = {}) -> int:
    """The most values that wait to be read while some nodes are computed, in order."""
    waiting, most = set(roots), 0
    for index in reversed(program.needed(waiting, known)):
        waiting.discard(index)
        waiting.update(program.nodes[index].arguments)
        most = max(most, len(waiting))
    return most


@lru_cache(maxsize=64)
def check_size(program: Program) -> None:
    """Each step is compiled with its own copy of the condition, and of whatever else it shares."""
    varying = program.varying()
    fixed = dict.fromkeys(k for k in range(len(program.nodes)) if k not in varying)
    steps = [(*step.values, step.until) for step in program.steps]
    read = [k for k in program.needed(k for roots in steps for k in roots) if k in fixed]
    total = instructions(program, [*program.start, *read])
    total += sum(
        instructions(program, roots, fixed) + _INSTRUCTIONS_TO_END_A_STEP for roots in steps
    )
    if total > MAX_INSTRUCTIONS:
        raise InputError(
            f"the formula would compile to {total:,} instructions, and can have"
            f" {MAX_INSTRUCTIONS:,}; each step has its own copy of the condition"
        )
    if (
        max(values_at_once(program, roots) for roots in (program.start, *steps))
        > MAX_VALUES_AT_ONCE
    ):
        raise InputError(f"the formula keeps more than {MAX_VALUES_AT_ONCE} values at once")
