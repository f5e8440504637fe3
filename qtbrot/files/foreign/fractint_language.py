"""Fractint's formula language, put into qtbrot's own with its precedence and quirks spelled out."""

import re
from functools import cache
from typing import Any, NamedTuple

from lark import Lark, Token, UnexpectedInput
from lark.visitors import Interpreter

from qtbrot.errors import InputError
from qtbrot.files.foreign.expressions import Precedence, Written, chain
from qtbrot.files.foreign.places import lacking
from qtbrot.language.functions import FUNCTIONS, KEYWORDS
from qtbrot.language.source import MAX_LENGTH, Text
from qtbrot.language.syntax import check_nesting
from qtbrot.scene.numbers import shorten

_GRAMMAR = r"""
start: _statement? (_BETWEEN _statement?)*
_statement: expression | branch | divider
!branch: ("if" | "elseif") "(" expression ")" | "else" | "endif"
divider: ":"
?expression: NAME "=" expression -> assignment | logic
?logic: comparison (LOGIC comparison)*
?comparison: sum | comparison RELATION sum
?sum: product (SIGN product)*
?product: power (TIMES power)*
?power: signed | power "^" signed
?signed: atom | SIGN signed
?atom: NUMBER -> number | PAIR -> pair | NAME -> name | NAME "(" expression ")" -> call
    | NAME constant -> call
    | "(" expression ")" | "|" expression "|" -> modulus
constant: PAIR -> pair

NUMBER: /([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+]?[0-9]+)?/
PAIR.2: "(" /[-+]?/ NUMBER "," /[-+]?/ NUMBER ")"
NAME: /[a-z_][a-z_0-9]*/
LOGIC: "&&" | "||"
RELATION: /<=|>=|==|!=|[<>]/
SIGN: /[-+]/
TIMES: /[*\/]/
_BETWEEN: /[,\n]/
"""

CALLS = {
    **{name: f"{name}(#)" for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh", "exp", "sqrt")},
    **{name: f"{name}(#)" for name in ("atan", "asinh", "atanh")},
    **{name: f"{name}(#)" for name in ("sqr", "conj", "flip", "floor", "ceil", "trunc", "round")},
    "real": "re(#)",
    "imag": "im(#)",
    "abs": "fold(#)",
    "cabs": "abs(#)",
    "cotan": "cot(#)",
    "cotanh": "coth(#)",
    "cosxx": "conj(cos(#))",
    "log": "(# == 0 ? 0 : log(#))",
    # Beyond 1 and -1 on the real axis, its imaginary part is positive.
    "asin": "(im(#) == 0 ? (re(asin(#)), abs(im(asin(#)))) : asin(#))",
    # These two are not the principal branches.
    "acos": "((0, -1)*log(# + sqrt(#*# - 1)))",
    "acosh": "log(# + sqrt(#*# - 1))",
    "recip": "(1/(#))",
    "ident": "(#)",
    "srand": "(#)",
    "zero": "0",
    "one": "1",
}
"""Each of its functions, with # for the argument."""

PARAMETERS = "p1", "p2", "p3", "p4", "p5"

_GIVEN = {"pixel", "e", "pi", *PARAMETERS}
_TAKEN = {*FUNCTIONS, *KEYWORDS, "i", "n", "bailout"}
_LACKING = "rand", "scrnpix"
_LAST = "going"


class Translation(NamedTuple):
    """`names` are those that the formula reads without having set them."""

    start: str
    step: str
    until: str
    names: set[str]


def translate(body: str, functions: list[str], constants: dict[str, str]) -> Translation:
    """`functions` stand for fn1 to fn4, and `constants` has the values of maxit and the like."""
    if len(body) > MAX_LENGTH:
        raise InputError(f"its formula has more than {MAX_LENGTH} characters")
    text = re.sub(r"[^\S\n]", "", body.lower()).replace(":", ",:,")
    try:
        tree = _parser().parse(text)
    except UnexpectedInput as error:
        at = error.pos_in_stream if error.pos_in_stream is not None else len(text)
        near = shorten(text[max(at - 10, 0) : at + 10].replace(",:,", ":"))
        raise InputError(f"its formula cannot be read near {near!r}") from None
    check_nesting(tree, Text("formula", text))
    return _Translator(text, functions, constants).run(tree.children)


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, parser="lalr", propagate_positions=True)


class _Translator(Interpreter[Token, Any]):
    """Each method but `run` is named after a rule of the grammar."""

    def __init__(self, text: str, functions: list[str], constants: dict[str, str]) -> None:
        self._functions = {f"fn{k}": name for k, name in enumerate(functions, 1)}
        self._constants, self._keeps_square = constants, "lastsqr" in text
        self._words = set(re.findall(r"\w+", text))
        self._lines: list[str] = []
        self._set, self._unset, self._read = set[str](), dict[str, None](), set[str]()
        self._depth = 0

    def run(self, statements: list[Any]) -> Translation:
        """The loop goes on while its last value is true."""
        start: list[str] = []
        last, branches_last = Written("1"), bool(statements) and statements[-1].data == "branch"
        for statement in statements:
            self._read.clear()
            if statement.data == "divider":
                start, self._lines = [*start, *self._lines], []
            elif value := self.visit(statement):
                last = value
                if branches_last and self._depth:
                    self._say(f"{self._fresh(_LAST)} = {value.text}")
        if self._depth:
            raise InputError("in its formula an if has no endif")
        until = f"not {self._fresh(_LAST) if branches_last else last.within(Precedence.COMPARISON)}"
        unset = [name for name in self._unset if name not in _GIVEN or name == "pi"]
        first = [f"{self._renamed(name)} = {self._first_value(name)}" for name in unset]
        step = "\n".join(self._lines) or "z"
        return Translation("\n".join([*first, *start]), step, until, set(self._unset))

    def branch(self, tree: Any) -> None:
        word, *rest = tree.children
        condition = self.visit(rest[1]).text if rest else ""
        self._depth -= word != "if"
        if self._depth < 0:
            raise InputError(f"in its formula an {word} has no if")
        self._say({"elseif": "elif", "endif": "end"}.get(word, word) + f" {condition}".rstrip())
        self._depth += word != "endif"

    def assignment(self, tree: Any) -> Written:
        """One inside an expression is moved ahead of it."""
        name, value = tree.children
        read_before = name in self._read
        written = self.visit(value)
        if read_before:
            raise lacking("formula option", f"setting {name} in the middle of its use")
        self._say(f"{self._renamed(name)} = {written.text}")
        if not self._depth:
            self._set.add(name)
        return Written(self._renamed(name))

    def logic(self, tree: Any) -> Written:
        """&& and || have equal rank, so a change from one to the other needs brackets."""
        first, *rest = self.visit_children(tree)
        text, last_word = first.within(Precedence.COMPARISON), rest[0]
        for word, operand in zip(rest[::2], rest[1::2], strict=True):
            text = text if word == last_word else f"({text})"
            text += f" {'and' if word == '&&' else 'or'} {operand.within(Precedence.COMPARISON)}"
            last_word = word
        return Written(text, Precedence.LOGIC)

    def comparison(self, tree: Any) -> Written:
        a, relation, b = self.visit_children(tree)
        if relation in ("==", "!="):
            a, b = (Written(f"re({each.text})") for each in (a, b))
        return Written(
            f"{a.within(Precedence.SUM)} {relation} {b.within(Precedence.SUM)}",
            Precedence.COMPARISON,
        )

    def sum(self, tree: Any) -> Written:
        return chain(self.visit_children(tree), Precedence.SUM)

    def product(self, tree: Any) -> Written:
        return chain(self.visit_children(tree), Precedence.PRODUCT)

    def power(self, tree: Any) -> Written:
        """Negating a real number gives it the imaginary part -0, and so the angle -pi."""
        a, b = self.visit_children(tree)
        is_whole = b.text.lstrip("+-").isdigit()
        if a.rank is Precedence.SIGNED and a.text.startswith("-") and not is_whole:
            return Written(f"conj(conj({a.text})^conj({b.text}))")
        return Written(f"{a.within(Precedence.ATOM)}^{b.within(Precedence.ATOM)}", Precedence.POWER)

    def signed(self, tree: Any) -> Written:
        sign, value = self.visit_children(tree)
        return Written(f"{sign}{value.within(Precedence.SIGNED)}", Precedence.SIGNED)

    def number(self, tree: Any) -> Written:
        return Written(str(tree.children[0]))

    pair = number

    def modulus(self, tree: Any) -> Written:
        return Written(f"norm({self.visit(tree.children[0]).text})")

    def name(self, tree: Any) -> Written:
        (name,) = tree.children
        if name not in self._set:
            if name in _LACKING:
                raise lacking("formula option", name.value)
            self._unset[str(name)] = None
        self._read.add(name)
        return Written(self._renamed(name))

    def call(self, tree: Any) -> Written:
        name, argument = self.visit_children(tree)
        name, text = self._functions.get(name, name), argument.text
        if name not in CALLS:
            raise lacking("function", str(name))
        if CALLS[name].count("#") > 1 and not text.isidentifier():
            text = self._fresh(f"t{len(self._lines)}")
            self._say(f"{text} = {argument.text}")
        if name == "sqr" and self._keeps_square:
            self._say(f"lastsqr = norm({text})")
        return Written(CALLS[name].replace("#", text))

    def _say(self, line: str) -> None:
        self._lines.append("  " * self._depth + line)

    def _renamed(self, name: str) -> str:
        return self._fresh(name + "_") if name in _TAKEN or name == "pi" else str(name)

    def _fresh(self, name: str) -> str:
        return self._fresh(name + "_") if name in self._words else name

    def _first_value(self, name: str) -> str:
        return "pi" if name == "pi" else self._constants.get(name, "0")
