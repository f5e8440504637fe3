"""What to write instead of a name that means nothing. Each suggestion would work in its place."""

import re
from collections.abc import Collection
from difflib import get_close_matches

from qtbrot.language.functions import FUNCTIONS
from qtbrot.language.source import FormulaError, Text, UnknownNameError

_LONGEST_QUOTED = 40  # Characters of a name, so that a message stays short.
_LIKENESS = 0.7  # From 0 to 1. One slip in a name of four letters is still this alike.
_SHORTEST_FUNCTION = 3  # A shorter name before a bracket is a factor, as in a(z + 1).
_MOST_FACTORS = 4  # Letters. A longer name is unlikely to be a product of variables.
_USUAL_MEANINGS = {"x": "re(z)", "y": "im(z)", "j": "i", "zn": "z", "z0": "pixel", "z_0": "pixel"}
_LOST_POWER = re.compile(r"(?P<base>z|c)n?(?P<power>[2-9])")
_LOOPS = "for", "while", "repeat"
_MAKE_IT = "give it a value first, or make it a parameter"


def unknown_name(
    text: Text, start: int, end: int, scope: Collection[str], more_functions: Collection[str] = ()
) -> FormulaError:
    name, is_called = text.text[start:end], text.text[end:].lstrip(" ").startswith("(")
    said = f"{name[:_LONGEST_QUOTED]!r} has no meaning"
    if name in _LOOPS:
        return text.error(start, end, f"{said}; write one step, which is then repeated")
    if not name.isidentifier():
        return text.error(start, end, f"{said}; take it out")
    variables = [each for each in scope if each.isidentifier()]
    if is_called and len(name) >= _SHORTEST_FUNCTION:
        # As a parameter, a mistyped function would silently become a factor.
        return text.error(start, end, f"{said}; {_for_function(name, variables, more_functions)}")
    suggestion = _for_value(name, variables)
    advice = f"did you mean {suggestion}? If not, {_MAKE_IT}" if suggestion else _MAKE_IT
    return UnknownNameError(text, start, end, f"{said}; {advice}", name)


def _for_function(name: str, variables: list[str], more_functions: Collection[str]) -> str:
    if name[0] in variables and name[1:] in FUNCTIONS:
        return f"did you mean {name[0]}*{name[1:]}? For the function alone, write {name[1:]}"
    of_one_value = [each for each, function in FUNCTIONS.items() if function.arguments == "z"]
    of_one_value += more_functions
    if close := get_close_matches(name[:_LONGEST_QUOTED].lower(), of_one_value, 1, _LIKENESS):
        return f"did you mean {close[0]}?"
    return "there is no such function. To multiply, put * before the bracket"


def _for_value(name: str, variables: list[str]) -> str | None:
    if name in _USUAL_MEANINGS:
        return _USUAL_MEANINGS[name]
    if lost := _LOST_POWER.fullmatch(name):  # Copying z² from a web page gives z2.
        return f"{lost['base']}^{lost['power']}"
    if name.lower() in variables:
        return name.lower()
    if len(name) <= _MOST_FACTORS and all(letter in variables for letter in name):
        return "*".join(name)
    return next(iter(get_close_matches(name[:_LONGEST_QUOTED], variables, 1, _LIKENESS)), None)
