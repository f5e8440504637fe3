"""A bracket or a bar that is left open is reported where it opens, whatever lines follow."""

import pytest

from qtbrot.language.source import FormulaError, Text
from qtbrot.language.syntax import parse


def error_in(text):
    with pytest.raises(FormulaError) as raised:
        parse(Text("step", text))
    return raised.value


@pytest.mark.parametrize(
    ("before", "rest"),
    [
        ("w = sin", "(z + 1\nz = w + c"),
        ("w = sin", "(z + (1)\n\n# a comment :)\nz = (w + c)"),
        ("a = 1\nw = ", "(z + 1\nif w > 0 then z = w end"),
        ("w = ", "(z + 1\n2 w"),
        ("w = ", "(z +\nz = (w"),
        ("if z > 0\nw = ", "(z\nend"),
        ("w = ", "(z + 1\nw + c"),
        ("d = ", "|z - 1\nz = |d| + c"),
        ("d = ", "|z - 1\nd + c"),
        ("if z > 0\nd = ", "|z\nend"),
    ],
)
def test_the_opening_is_marked(before, rest):
    error = error_in(before + rest)
    assert error.start == len(before)
    assert "never closed" in error.reason


@pytest.mark.parametrize(
    ("text", "marked", "advice"),
    [
        ("(z > 0 &&\nc = 1) ? z : c", "=", "write =="),
        ("(z +\n* c)", "*", "a value is missing"),
        ("|z +\n* c|", "*", "a value is missing"),
        ("a = 1\nz + 1 = (c", "=", "write =="),
    ],
)
def test_another_mistake_in_a_value_of_several_lines_keeps_its_place(text, marked, advice):
    error = error_in(text)
    assert text[error.start : error.end] == marked
    assert advice in error.reason
