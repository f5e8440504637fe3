"""Texts that are legal, but probably not what was meant. The checks are in mistakes/."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import islice

from qtbrot.language.building import read
from qtbrot.language.mistakes import conditions, products, statements, variables
from qtbrot.language.mistakes.checked_text import CheckedText, FormulaWarning
from qtbrot.language.source import Source

__all__ = ["MAX_WARNINGS", "FormulaWarning", "warnings_of"]

MAX_WARNINGS = 8
"""More would bury the first."""


@lru_cache(maxsize=64)
def warnings_of(source: Source) -> tuple[FormulaWarning, ...]:
    """For a formula that builds."""
    reading = read(source)
    found: list[FormulaWarning] = []
    for typed, plain in zip(source.texts().in_order(), reading.plain.in_order(), strict=True):
        checked = CheckedText(source, reading, typed, plain)
        found += islice(_warnings_in(checked), MAX_WARNINGS)
    return tuple(found[:MAX_WARNINGS])


def _warnings_in(checked: CheckedText) -> Iterator[FormulaWarning]:
    """Runs the checks that suit any text, and then those for a step, the start or the condition."""
    yield from statements.wrapped_lines(checked)
    yield from statements.commented_pixel(checked)
    for product in checked.tree.find_data("product"):
        yield from products.factors_after_division(checked, product)
        yield from products.factors_after_exponent(checked, product)
        yield from products.fractions_as_exponents(checked, product)
    texts = checked.source.texts()
    if checked.typed in texts.steps:
        step = checked.reading.program.steps[texts.steps.index(checked.typed)]
        yield from statements.conditions_as_statements(checked)
        yield from statements.discarded_values(checked)
        yield from variables.z_never_set(checked, step)
        yield from variables.abs_for_fold(checked, step)
        yield from variables.counter_as_power(checked)
        yield from variables.start_in_step(checked)
    elif checked.typed == texts.start:
        yield from variables.start_of_another_variable(checked)
    elif checked.typed == texts.until:
        yield from conditions.end_by_real_part(checked)
        yield from conditions.condition_to_go_on(checked)
