"""Telling another fractal from the same one with a parameter moved."""

from qtbrot.scene.formula import Formula


def are_same_fractal(one: Formula, other: Formula) -> bool:
    """Whether they differ at most in numbers that can be dragged, such as the Julia constant.

    If they differ in more, neither a picture nor a place of one means anything in the other.
    """
    return _identity(one) == _identity(other)


def _identity(formula: Formula) -> tuple[object, ...]:
    built_in = formula.name, formula.power, formula.coefficients, formula.sequence
    texts = formula.steps, formula.start, formula.until, formula.plane
    return formula.title, formula.julia is None, built_in, texts
