"""XaoS's typed formulas, put into qtbrot's language with their own precedence spelled out.

Powers are taken from the left. Factors side by side are an ordinary product, so `1/2i` is i/2. A
sign belongs to the number after it, so `-2^2` is 4.
"""

import re
from functools import cache
from typing import Any

from lark import Lark, Token, UnexpectedInput
from lark.visitors import Interpreter

from qtbrot.errors import InputError
from qtbrot.files.foreign.expressions import Precedence, Written, chain
from qtbrot.language.source import Text
from qtbrot.language.syntax import check_nesting
from qtbrot.scene.numbers import shorten

_GRAMMAR = r"""
?sum: product (SIGN product)*
?product: signed (TIMES signed | power)*
?signed: power | SIGN signed
?power: atom | power "^" exponent
?exponent: atom | SIGN exponent -> signed
?atom: NUMBER -> number | VALUE -> name | FUNCTION "(" sum ("," sum)* ")" -> call
    | "(" sum ")" | "(" sum "," sum ")" -> pair

NUMBER: /([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+]?[0-9]+)?/
VALUE.2: /[zcpnie](?=\()|pi(?=\()|[a-z][a-z0-9_]*+(?!\()/
FUNCTION: /[a-z][a-z0-9_]*/
SIGN: /[-+]/
TIMES: /[*\/]/
"""

_CALLS = {
    **dict.fromkeys(("pow", "powi", "powdc"), "(({0})^({1}))"),
    "powd": "(({0})^re({1}))",
    **dict.fromkeys(("logn", "logcn"), "(log({1})/log({0}))"),
    "log10": "(log({0})/log(10))",
    "log2": "(log({0})/log(2))",
    "rabs": "abs(re({0}))",
    "inv": "(1/({0}))",
    "acot": "atan(1/({0}))",
    "sqr": "(({0})^({0}))",  # That is what XaoS computes.
    "rtni": "exp((log({0}) + 2pi*i*({2}))/({1}))",
}
_CONSTANTS = {"pi2": "(2pi)", "pi_2": "(pi/2)"}
_PLAIN_SPELLING = str.maketrans("[]{};", "()(),", " ")  # The reader has made brackets square.
_SIGNED_BASE = re.compile(r"(?<![^(*/^,])[-+](?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]+)?(?=\^)")
_LONGEST = 2000  # Characters. Some calls repeat an argument, so nested ones grow fast.


def translate(formula: str) -> str:
    text = formula.translate(_PLAIN_SPELLING)
    if not text:
        return ""
    _check_length(text)
    text = _SIGNED_BASE.sub(r"(\g<0>)", text)
    try:
        tree = _parser().parse(text)
    except UnexpectedInput as error:
        at = error.pos_in_stream if error.pos_in_stream is not None else len(text)
        near = shorten(text[max(at - 10, 0) : at + 10])
        raise InputError(f"its formula cannot be read near {near!r}") from None
    check_nesting(tree, Text("formula", text))
    return str(_XaosTranslator().visit(tree).text)


def _check_length(text: str) -> None:
    if len(text) > _LONGEST:
        raise InputError(f"its formula has more than {_LONGEST} characters")


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, start="sum", parser="lalr", propagate_positions=True)


class _XaosTranslator(Interpreter[Token, Any]):
    """Each method is named after a rule of the grammar."""

    def sum(self, tree: Any) -> Written:
        return chain(self.visit_children(tree), Precedence.SUM)

    def product(self, tree: Any) -> Written:
        parts: list[Any] = []
        for part in self.visit_children(tree):
            if isinstance(part, Written) and len(parts) % 2:
                parts.append("*")
            parts.append(part)
        return chain(parts, Precedence.PRODUCT)

    def signed(self, tree: Any) -> Written:
        sign, value = self.visit_children(tree)
        return Written(f"{sign}{value.within(Precedence.SIGNED)}", Precedence.SIGNED)

    def power(self, tree: Any) -> Written:
        base, exponent = (each.within(Precedence.ATOM) for each in self.visit_children(tree))
        return Written(f"{base}^{exponent}", Precedence.POWER)

    def number(self, tree: Any) -> Written:
        return Written(str(tree.children[0]))

    def name(self, tree: Any) -> Written:
        name = str(tree.children[0])
        return Written(_CONSTANTS.get(name, name))

    def pair(self, tree: Any) -> Written:
        re, im = self.visit_children(tree)
        return Written(f"({re.text}, {im.text})")

    def call(self, tree: Any) -> Written:
        """One that is not in the table means the same in qtbrot, or is refused there."""
        name, *values = self.visit_children(tree)
        arguments = [value.text for value in values]
        if name not in _CALLS:
            return Written(f"{name}({', '.join(arguments)})")
        try:
            text = _CALLS[name].format(*arguments)
        except IndexError:
            raise InputError(f"in its formula, {name} lacks an argument") from None
        _check_length(text)
        return Written(text)
