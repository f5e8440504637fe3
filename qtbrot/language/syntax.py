"""From a text to a syntax tree."""

import re
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache

from lark import Lark, Token, Tree, UnexpectedCharacters, UnexpectedToken
from lark.lark import PostLex

from qtbrot.language.functions import FUNCTIONS, KEYWORDS
from qtbrot.language.source import MAX_NESTING, TOO_DEEP, Text

Syntax = Tree[Token]

_GRAMMAR = r"""
block: _statement? (_END_OF_LINE _statement?)*
_statement: assignment | branches | choice
assignment: (NAME _ASSIGN)+ choice
branches: _IF choice _then block (_ELIF choice _then block)* (_ELSE block)? _END
_then: _THEN | _END_OF_LINE

?choice: either | either _QUESTION choice _COLON choice
?either: both (_OR both)*
?both: negation (_AND negation)*
?negation: comparison | _NOT negation -> denial
?comparison: sum (RELATION sum)*
?sum: product (SIGN product)*
?product: signed (TIMES signed)*
?signed: power | SIGN signed
?power: atom | atom _POWER signed
?atom: NUMBER -> number
    | NAME -> name
    | FUNCTION _OPEN choice (_COMMA choice)* _CLOSE -> call
    | _OPEN choice _CLOSE
    | _OPEN choice _COMMA choice _CLOSE -> pair
    | _BAR choice _CLOSING_BAR -> modulus

NUMBER: /([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?(i(?!\w))?/
NAME: /[^\W\d²³][^\W²³]*/
RELATION: /<=|>=|==|!=|[<>≤≥≠]/
SIGN: /[-+\u2212]/
TIMES: /[*\/\u00d7·]/
_POWER.2: /\^|\*\*/
SUPERSCRIPT: /[²³]/
_ASSIGN: /=(?!=)/
_AND: "&&"
_OR: "||"
_QUESTION: "?"
_COLON: ":"
_COMMA: ","
_OPEN: "("
_CLOSE: ")"
_BAR: "|"
_END_OF_LINE: /[;\n]/
%declare FUNCTION _CLOSING_BAR _IF _THEN _ELIF _ELSE _END _NOT
%ignore /[^\S\n]+|#[^\n]*/
"""

_ENDINGS = "$END", "_END_OF_LINE"
_NEVER_IN_A_VALUE = {"_ASSIGN", "_IF", "_THEN", "_ELIF", "_ELSE", "_END"}
_ENDS_A_VALUE = {"NUMBER", "NAME", "_CLOSE", "_CLOSING_BAR"}
_STARTS_A_FACTOR = {"NAME", "FUNCTION", "_OPEN", "_BAR"}
_GOES_ON = {"SIGN", "TIMES", "_POWER", "_AND", "_OR", "RELATION", "_ASSIGN", "_QUESTION", "_COLON"}
_HINTS = {
    "]": "it closes no bracket, so take it out",
    "}": "it closes no bracket, so take it out",
    "&": "write and",
    "'": "write conj(z) for the conjugate, and spell a derivative out",
    "±": "choose one of the two signs",
}


class _AsWritten(PostLex):
    """Lets mathematics be written as on paper: 2z, |z|, z², and a formula over several lines."""

    always_accept = ("SUPERSCRIPT",)

    def __init__(self, more_functions: frozenset[str]) -> None:
        self._functions = FUNCTIONS.keys() | more_functions

    def process(self, stream: Iterator[Token]) -> Iterator[Token]:
        opened: list[str] = []
        last, tokens = "_END_OF_LINE", list(_named(stream, self._functions))[::-1]
        while tokens:
            kind = (token := tokens.pop()).type
            if kind == "_END_OF_LINE" and token == "\n" and (opened or last in _GOES_ON):
                continue
            if token == "||" and (last not in _ENDS_A_VALUE or opened[-2:] == ["_BAR"] * 2):
                tokens += [token.update("_BAR", "|")] * 2
                continue
            if kind == "_BAR" and last in _ENDS_A_VALUE and opened[-1:] == ["_BAR"]:
                kind = "_CLOSING_BAR"
            if kind in _STARTS_A_FACTOR and last in _ENDS_A_VALUE:
                yield token.update("TIMES", "*")
            if kind in ("_OPEN", "_BAR"):
                opened.append(kind)
            elif kind in ("_CLOSE", "_CLOSING_BAR"):
                del opened[-1:]
            yield token.update(last := kind)


def _named(stream: Iterable[Token], functions: set[str]) -> Iterator[Token]:
    """With keywords and functions told from other names, and superscripts spelled out."""
    for token in stream:
        if token.type == "SUPERSCRIPT":
            yield token.update("_POWER")
            yield token.update("NUMBER", "2" if token == "²" else "3")
        elif token in KEYWORDS:
            yield token.update(f"_{token.upper()}")
        elif token in functions:
            yield token.update("FUNCTION")
        else:
            yield token


@cache
def _parser(more_functions: frozenset[str]) -> Lark:
    options = {"lexer": "basic", "postlex": _AsWritten(more_functions), "propagate_positions": True}
    return Lark(_GRAMMAR, start="block", parser="lalr", **options)


@lru_cache(maxsize=256)
def parse(text: Text, more_functions: frozenset[str] = frozenset()) -> Syntax:
    """Raises FormulaError. The tree is shared, so leave it unchanged.

    `more_functions` names those that only this kind of text has.
    """
    try:
        tree = _parser(more_functions).parse(text.text)
    except UnexpectedCharacters as error:
        hint = _HINTS.get(error.char, "take it out")
        at = error.pos_in_stream or 0
        raise text.error(at, at, f"{error.char!r} means nothing here; {hint}") from None
    except UnexpectedToken as error:
        token, end = error.token, len(text.text.rstrip())
        start, end = (end, end) if token.type == "$END" else span(token)
        whole = token.type in _ENDINGS and "NUMBER" not in error.expected
        if (bracket := _bracket_at_fault(text.text, start, is_ending=whole)) is not None:
            raise text.error(bracket, bracket, "this bracket is never closed") from None
        if whole or token.type in _NEVER_IN_A_VALUE:
            before = _parser(more_functions).lex(text.text[:start])
            if (bar := _bar_at_fault(before, text.text[:start])) is not None:
                raise text.error(bar, bar, "this | is never closed") from None
        raise text.error(start, end, _complaint(token, set(error.expected))) from None
    check_nesting(tree, text)
    return tree


def span(part: Syntax | Token) -> tuple[int, int]:
    if isinstance(part, Token):
        return part.start_pos or 0, part.end_pos or 0
    return (0, 0) if part.meta.empty else (part.meta.start_pos, part.meta.end_pos)


def check_nesting(tree: Syntax, text: Text) -> None:
    level = [tree]
    for _ in range(MAX_NESTING):
        level = [child for each in level for child in each.children if isinstance(child, Tree)]
    if level:
        raise text.error(*span(level[0]), TOO_DEEP)


def _bracket_at_fault(text: str, at: int, *, is_ending: bool) -> int | None:
    """The place of an unclosed bracket, if that is why the text makes no sense at `at`.

    An open bracket joins the next lines to its own, so the parser stumbles only in one of those.
    """
    opened = _open_brackets(text[:at])
    if not is_ending:
        never_closed, line_start = _open_brackets(text), text.rfind("\n", 0, at)
        opened = [place for place in opened if place in never_closed and place < line_start]
    return opened[-1] if opened else None


def _bar_at_fault(tokens: Iterable[Token], text: str) -> int | None:
    """The place of a | that is still open at the end of a text, and is not on its last line."""
    opened: list[int] = []
    for token in tokens:
        if token.type == "_BAR":
            opened.append(span(token)[0])
        elif token.type == "_CLOSING_BAR":
            del opened[-1:]
    return opened[0] if opened and "\n" in text[opened[0] :] else None


def _open_brackets(text: str) -> list[int]:
    """The places of those that are still open at the end."""
    opened: list[int] = []
    for found in re.finditer(r"#.*|[()]", text):
        if found[0] == "(":
            opened.append(found.start())
        elif found[0] == ")":
            del opened[-1:]
    return opened


def _complaint(token: Token, expected: set[str]) -> str:
    ended = token.type in _ENDINGS
    if expected == {"_OPEN"}:
        return "a function needs brackets, as in sin(z)"
    if token.type == "_ASSIGN":
        return "only a variable can be given a value; write == to compare"
    if "NUMBER" in expected and "_END_OF_LINE" not in expected:
        return "a value is missing " + ("at the end" if ended else f"before {token.value!r}")
    if token.type == "NUMBER":
        return f"an operator is missing before {token.value}; write * to multiply"
    if token.type == "_CLOSE":
        return "this bracket was never opened"
    if token.type == "_COMMA":
        return "write decimals with a point, and put ; between statements"
    if token.type == "_COLON":
        return "a : needs a ? before it; what runs only once, as in Fractint, goes in the start"
    if ended:
        return "something is left open; close each |, and finish each if with end"
    return f"{token.value!r} cannot stand here"
