"""Steps and starts in which a name does not mean what the writer took it to."""

import re
from collections.abc import Iterator

from lark import Token, Tree

from qtbrot.language.mistakes.checked_text import CheckedText, FormulaWarning
from qtbrot.language.mistakes.trees import (
    ASSIGNING_RULES,
    assigned_names,
    is_rule,
    name_of,
    names_read,
)
from qtbrot.language.program import Op, Program, Step
from qtbrot.language.syntax import Syntax, parse, span

_LIKE_Z = re.compile(r"Z|[zZ]_?0")
"""Names that other programs and textbooks give to z, or to its first value."""
_ENDINGS_OF_PARTS = ("x", "y"), ("r", "i"), ("re", "im"), ("real", "imag"), ("a", "b"), ("u", "v")
"""How the names of a real and an imaginary part often end."""


def z_never_set(checked: CheckedText, step: Step) -> Iterator[FormulaWarning]:
    """The step sets only other variables, though the end's condition reads z."""
    program, z = checked.reading.program, step.values[0]
    names = list(map(str, assigned_names(checked.tree)))
    is_unchanged = program.nodes[z].op is Op.VARIABLE and program.nodes[z].label == "z"
    has_bare = any(not is_rule(each, *ASSIGNING_RULES) for each in checked.tree.children)
    if not (names and is_unchanged) or has_bare or "z" in names:
        return
    if z in program.needed([step.until]):
        text, statement = checked.typed.text.rstrip(), f"z = {_likely_iterate(names)}"
        reason = f"z is never set, though it decides when an orbit ends; add {statement}"
        corrected = checked.with_text(f"{text}\n{statement}")
        yield FormulaWarning(checked.typed, 0, len(text), reason, corrected)


def abs_for_fold(checked: CheckedText, step: Step) -> Iterator[FormulaWarning]:
    """abs is the modulus here, but folds each part in some other programs."""
    calls = [each for each in checked.tree.find_data("call") if each.children[0] == "abs"]
    calls = [each for each in calls if not _is_plainly_real(each.children[1])]
    if calls and _reads_only_moduli(checked.reading.program, step.values[0]):
        reason = (
            "abs is the modulus here, so this step loses the direction of z; write fold to make "
            "both parts positive, as abs does in Ultra Fractal and Fractint"
        )
        start, end = checked.typed_span(*span(calls[0].children[0]))
        yield checked.replacing(start, end, reason, "fold")._replace(action="Change abs to fold")


def counter_as_power(checked: CheckedText) -> Iterator[FormulaWarning]:
    """Textbooks write z^n + c for a fixed power."""
    trees = map(parse, checked.reading.plain.in_order())
    own = {name for tree in trees for name in assigned_names(tree)}
    if "n" in own or "n" in dict(checked.source.parameters):
        return
    for power in checked.tree.find_data("power"):
        if (name_of(power.children[0]), name_of(power.children[1])) == ("z", "n"):
            reason = "n is the step's number; for a fixed power, give n a value as a parameter"
            start, end = checked.typed_span(*span(power.children[1]))
            yield FormulaWarning(checked.typed, start, end, reason, None)


def start_in_step(checked: CheckedText) -> Iterator[FormulaWarning]:
    """The step sets z0, as if that started the orbit."""
    for name in _unread_names_like_z(checked):
        if name.endswith("0"):
            reason = f"nothing reads {name}; to start the orbit there, set z in the start"
            yield FormulaWarning(checked.typed, *checked.typed_span(*span(name)), reason, None)


def start_of_another_variable(checked: CheckedText) -> Iterator[FormulaWarning]:
    """The start sets Z or z0 in place of z."""
    for name in _unread_names_like_z(checked):
        reason = f"nothing reads {name}; to start the orbit here, write z"
        yield checked.replacing(*checked.typed_span(*span(name)), reason, "z")


def _unread_names_like_z(checked: CheckedText) -> list[Token]:
    texts = checked.reading.plain.in_order()
    used = {name for text in texts for name in names_read(parse(text))}
    return [k for k in assigned_names(checked.tree) if _LIKE_Z.fullmatch(k) and k not in used]


def _is_plainly_real(part: Syntax | Token) -> bool:
    return isinstance(part, Tree) and part.children[0] in ("re", "im", "real", "imag")


def _reads_only_moduli(program: Program, value: int) -> bool:
    """Whether variables reach a value only through the moduli of complex numbers."""
    moduli = {
        index: None
        for index, node in enumerate(program.nodes)
        if node.op is Op.ABS and not _is_real(program, node.arguments[0])
    }

    def reads_variable(nodes: list[int]) -> bool:
        return any(program.nodes[index].op is Op.VARIABLE for index in nodes)

    through_moduli = reads_variable(program.needed([value]))
    return through_moduli and not reads_variable(program.needed([value], moduli))


def _is_real(program: Program, value: int) -> bool:
    """Whether it is computed from real and imaginary parts alone."""
    parts = {index: None for index, node in enumerate(program.nodes) if node.op in (Op.RE, Op.IM)}
    complex_leaves = Op.VARIABLE, Op.INPUT, Op.I, Op.PAIR
    return not any(program.nodes[k].op in complex_leaves for k in program.needed([value], parts))


def _likely_iterate(names: list[str]) -> str:
    """Two variables that are named like the parts of a number, or else the last one set."""
    for real, imaginary in _ENDINGS_OF_PARTS:
        for name in names:
            if name.endswith(real) and (other := name.removesuffix(real) + imaginary) in names:
                return f"{name} + i*{other}"
    return names[-1]
