"""Statements that do less than they seem to, because something is ignored or replaced."""

import re
from collections.abc import Iterator
from itertools import pairwise

from lark import Token, Tree

from qtbrot.language.mistakes.checked_text import CheckedText, FormulaWarning, shortened
from qtbrot.language.mistakes.trees import ASSIGNING_RULES, names_read
from qtbrot.language.syntax import Syntax, span

_CONDITION_RULES = "comparison", "both", "either", "denial"
"""The grammar's rules for expressions that give a truth value."""
_SIGNS = "+-\N{MINUS SIGN}"
"""A line that begins with one of these looks like the rest of the line above."""


def wrapped_lines(checked: CheckedText) -> Iterator[FormulaWarning]:
    """A sum that is broken before a sign becomes two statements."""
    for before, statement in _successive_statements(checked):
        at = span(statement)[0]
        if statement.data in ASSIGNING_RULES or before.data == "branches":
            continue
        if checked.plain[at] not in _SIGNS or not _begins_line(checked, at):
            continue
        start, end = checked.typed_span(at, at + 1)
        text, above = checked.typed.text, _without_last_comments(checked.typed.text[:start])
        if not above.endswith(";"):
            sign = text[start:end]
            reason = (
                f"a line that begins with {sign} is a new statement, which replaces the value "
                f"above it; to go on with that line, put the {sign} at its end"
            )
            joined = f"{above} {sign}{text[len(above) : start]}{text[end:].lstrip(' ')}"
            yield FormulaWarning(checked.typed, start, end, reason, checked.with_text(joined))


def commented_pixel(checked: CheckedText) -> Iterator[FormulaWarning]:
    """Ultra Fractal's #pixel is a comment here."""
    if not checked.reading.respelled:
        for comment in re.finditer(r"#.*", checked.plain):
            if re.match(r"#pixel\b", comment[0]):
                reason = "# begins a comment, so #pixel is ignored; write pixel"
                start = comment.start()
                yield checked.replacing(start, start + len("#pixel"), reason, "pixel")


def conditions_as_statements(checked: CheckedText) -> Iterator[FormulaWarning]:
    """A bare comparison in a step is assigned to z, as any bare expression is."""
    for statement in checked.tree.children:
        if not (isinstance(statement, Tree) and statement.data in _CONDITION_RULES):
            continue
        start, end = checked.trimmed(*span(statement))
        written, said = checked.typed.text[start:end], "this comparison makes z 1 or 0"
        if meant := re.match(r"z *(==|<-)", written):
            reason = f"{said}; write z = to give z a value"
            yield checked.replacing(start, start + meant.end(), reason, "z =")
        elif len(checked.tree.children) > 1:
            # Fractint's formulas end with the condition under which they go on.
            until = f"not ({written})"
            reason = f"{said}; to go on while it holds, move it to until as {shortened(until)}"
            warning = checked.replacing(start, end, reason, "")
            assert warning.corrected
            yield warning._replace(corrected=warning.corrected._replace(until=until))


def discarded_values(checked: CheckedText) -> Iterator[FormulaWarning]:
    """A bare expression that does not read z throws away the z before it."""
    for before, statement in _successive_statements(checked):
        is_bare = statement.data not in (*ASSIGNING_RULES, *_CONDITION_RULES)
        is_wrapped = checked.plain[span(statement)[0]] in _SIGNS
        sets_z = before.data not in ASSIGNING_RULES or _targets(before) == ["z"]
        if is_bare and not is_wrapped and sets_z and "z" not in names_read(statement):
            start, end = checked.trimmed(*span(statement))
            reason = "this replaces the z before it, which is never used; put + between the two"
            yield FormulaWarning(checked.typed, start, end, reason, None)


def _successive_statements(checked: CheckedText) -> Iterator[tuple[Syntax, Syntax]]:
    for block in checked.tree.find_data("block"):
        yield from pairwise(each for each in block.children if isinstance(each, Tree))


def _begins_line(checked: CheckedText, at: int) -> bool:
    return not checked.plain[:at].rpartition("\n")[2].strip()


def _targets(statement: Syntax) -> list[str]:
    """The names that an assignment sets."""
    return [str(each) for each in statement.children if isinstance(each, Token)]


def _without_last_comments(text: str) -> str:
    lines = text.split("\n")
    while lines and not lines[-1].partition("#")[0].strip():
        lines.pop()
    return "\n".join([*lines[:-1], lines[-1].partition("#")[0].rstrip()]) if lines else ""
