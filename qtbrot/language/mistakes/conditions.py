"""Conditions that end an orbit at another time than was probably meant."""

import re
from collections.abc import Iterator

from lark import Tree

from qtbrot.language.mistakes.checked_text import CheckedText, FormulaWarning
from qtbrot.language.mistakes.trees import name_of
from qtbrot.language.syntax import span

_SIZE_OF_Z = re.compile(r"(abs|norm)?[ (|]+z[ )|]+")
"""The ways to write the modulus of z, or its square."""
_LEAST_ESCAPE_RADIUS = 2
"""A smaller level in |z| < level is taken for a test of convergence."""


def end_by_real_part(checked: CheckedText) -> Iterator[FormulaWarning]:
    """z > 2 compares only the real part, where the modulus was probably meant."""
    for comparison in checked.tree.find_data("comparison"):
        if comparison.children[1] not in ("==", "!=", "≠"):
            for side in (each for each in comparison.children if name_of(each) == "z"):
                start, end = checked.typed_span(*span(side))
                reason = "this compares only the real part of z; write |z| to compare its size"
                modulus = f"|{checked.typed.text[start:end]}|"
                yield checked.replacing(start, end, reason, modulus)._replace(action="Compare |z|")


def condition_to_go_on(checked: CheckedText) -> Iterator[FormulaWarning]:
    """|z| < 2 says when an orbit goes on, as in Fractint, and not when it ends."""
    last = checked.tree.children[-1]
    if not (isinstance(last, Tree) and last.data == "comparison" and len(last.children) == 3):
        return
    size, relation, level = last.children
    is_size = _SIZE_OF_Z.fullmatch(checked.plain[slice(*span(size))])
    written = checked.plain[slice(*span(level))]
    is_large = written.replace(".", "", 1).isdecimal() and float(written) >= _LEAST_ESCAPE_RADIUS
    if is_size and relation in ("<", "<=", "≤") and (is_large or written == "bailout"):
        reason = "until says when an orbit ends, and not when it goes on; write > for an escape"
        yield checked.replacing(*checked.typed_span(*span(relation)), reason, ">")
