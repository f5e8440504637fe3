"""Cutting a text into tokens, with one spelling for each sign that has several."""

import re
import unicodedata
from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

from qtbrot.language.source import Text


class TokenKind(Enum):
    NAME = auto()
    VARIABLE = auto()  # A name that is spelled like a function, but is not one here.
    NUMBER = auto()
    INDEX = auto()  # A subscript such as n+1 or 0, which follows its name.
    SIGN = auto()  # An operator, a bracket or the end of a statement.
    COMMAND = auto()  # A LaTeX command that takes arguments, without its backslash.


class Token(NamedTuple):
    """`start` and `end` say which of the typed characters it stands for."""

    kind: TokenKind
    text: str
    start: int
    end: int

    def respelled(self, text: str, kind: TokenKind = TokenKind.SIGN) -> "Token":
        return self._replace(kind=kind, text=text)


ARROW = "->"
CONJUGATE = "^*"

# Each plain spelling, with the others that mean the same. Those of "" mean nothing.
_SPELLINGS = {
    "": r"$ \( \) \[ \] \, \; \: \! \left \right \big \Big \bigl \bigr \Bigl \Bigr"
    r" \bigg \Bigg \biggl \biggr \displaystyle \textstyle \rm ` ~",
    "-": "\N{MINUS SIGN} \N{EN DASH} \N{EM DASH} \N{HYPHEN} \N{NON-BREAKING HYPHEN}"
    " \N{FIGURE DASH}",
    "*": "\N{MULTIPLICATION SIGN} · ⋅ ∙ • \N{ASTERISK OPERATOR} \\cdot \\times \\ast .*",
    "/": "÷ \N{DIVISION SLASH} \N{FRACTION SLASH} \\div ./",
    "^": "** .^ \N{MODIFIER LETTER CIRCUMFLEX ACCENT}",
    "=": r":= &= ≔ ← \gets \leftarrow \coloneqq",
    "<=": r"≤ ⩽ \le \leq \leqslant",
    ">=": r"≥ ⩾ \ge \geq \geqslant",
    "<": r"\lt",
    ">": r"\gt",
    "!=": r"≠ \ne \neq",
    "&&": r"∧ \land \wedge",
    "or": "\N{LOGICAL OR} \\lor \\vee",
    "not": r"! ¬ \neg \lnot",
    "%": r"\bmod",
    "|": "\N{DIVIDES} ‖ \\| \\vert \\lvert \\rvert \\Vert \\lVert \\rVert \\mid",
    ":": r"\colon",
    "(": r"\{",
    ")": r"\}",
    "⌊": r"\lfloor",
    "⌋": r"\rfloor",
    "⌈": r"\lceil",
    "⌉": r"\rceil",
    "'": "\N{PRIME} \N{RIGHT SINGLE QUOTATION MARK}",
    ARROW: r"=> |-> → ↦ ⟶ ⟼ ⇒ \to \mapsto \rightarrow \longmapsto \longrightarrow",
    CONJUGATE: "^{*} ^\\ast ^{\\ast} \N{COMBINING MACRON} \N{COMBINING OVERLINE}",
}
_PLAIN = {other: plain for plain, others in _SPELLINGS.items() for other in others.split()}
_LONG_SIGNS = {*_SPELLINGS, *_PLAIN, "==", "||", "//", "+=", "-=", "*=", "/=", "^=", "**="} - {""}
_COMMANDS = {"frac": "frac", "dfrac": "frac", "tfrac": "frac", "cfrac": "frac"}
_COMMANDS |= {"bar": "conj", "overline": "conj", "sqrt": "sqrt"}

_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿⁱᶻᶜᵖᵏᵃᵇᵈ"
_LOWERED = "₀₁₂₃₄₅₆₇₈₉₊₋ₙₖ"
_FRACTIONS = "½⅓⅔¼¾"
_LETTER = rf"[^\W\d_{_RAISED}{_LOWERED}{_FRACTIONS}\u02c6]"
_STEP_NUMBER = r"\s*(?:[nktijm]\s*(?:[-+\u2212\u2013]\s*[0-9]{1,3})?|[-\u2212]?[0-9]{1,3})\s*"
_GAP = r"(?:\\q?quad\b|\\\\)"  # In LaTeX it parts two statements, unless an operator follows.
_SIGNS = "|".join(map(re.escape, sorted(_LONG_SIGNS, key=len, reverse=True)))
_TOKEN = re.compile(
    rf"""
    (?P<nothing>[^\S\n]+ | [\u200b-\u200d\u2060-\u2062\ufeff] | \\[ \n] | &(?![&=])(?=\s*[-+=\\])
        | \\(?:begin|end)\{{(?:equation|align|aligned|gather|split)\*?\}} | </?math>
        | \b(?:math|cmath|numpy|np|mpmath|mp|Math)\.(?={_LETTER})
        | (?m:^)(?:import|from)[ ].* | @(?={_LETTER})
        | {_GAP}(?=(?:[\s&]|{_GAP})*(?:[-+*/=]|\\cdot|\\times)))
    | (?P<gap>{_GAP})
    | (?P<star>\*(?=[)^]))
    | (?P<comment>\#.*)
    | \\(?:operatorname|mathrm|mathit|mathbf|text)\s*\{{\s*(?P<upright>{_LETTER}+)\s*\}}
    | (?P<number>(?:[0-9]+(?:\.(?!real|imag)[0-9]*)? | \.[0-9]+) (?:[eE][-+]?[0-9]+)?
        (?:[ij](?!{_LETTER}|[0-9_]))?)
    | (?P<index>_\{{{_STEP_NUMBER}\}} | _\({_STEP_NUMBER}\) | (?<=\w)(?<!\\sqrt)\[{_STEP_NUMBER}\]
        | [{_LOWERED}]+ | _[nkt](?:[-+]1(?=\s*=[^=]))?(?:(?!{_LETTER}|[0-9_])|(?={_LETTER}_)))
    | (?P<subscript>_\{{[\w\\, ]+\}} | _\\[A-Za-z]+)
    | (?P<name>(?:{_LETTER}|_)(?:{_LETTER}|[0-9]
        | _(?![{{(\\] | [nkt](?:(?!{_LETTER}|[0-9_])|(?={_LETTER}_))))*)
    | \\(?P<command>[A-Za-z]+)
    | (?P<raised>[{_RAISED}]+(?:[.·\u02d9][⁰¹²³⁴⁵⁶⁷⁸⁹]+)?)
    | (?P<fraction>[{_FRACTIONS}])
    | (?P<sign>{_SIGNS} | [\s\S])
    """,
    re.VERBOSE,
)
# A formula that is copied from Wikipedia comes twice: as loose characters, and then as this.
_FROM_WIKIPEDIA = re.compile(r"\{\\(?:display|text)style(?P<formula>.*)\}[\s.,]*$", re.DOTALL)
# Ultra Fractal marks its own names with the sign that begins a comment here.
_FROM_ULTRA_FRACTAL = re.compile(r"#(pixel|z|pi|e)\b")
_BEFORE_A_VALUE = {"+", "-", "*", "/", "^", "=", "(", ",", "<", ">"}


def tokens_of(text: Text) -> list[Token]:
    copied = _FROM_WIKIPEDIA.search(text.text)
    start, end = copied.span("formula") if copied else (0, len(text.text))
    tokens: list[Token] = []
    while found := _TOKEN.match(text.text, start, end):
        start, last = found.end(), tokens[-1] if tokens else Token(TokenKind.SIGN, ";", 0, 0)
        is_base = found.lastgroup == "index" and last.text == "log"
        if (found.lastgroup == "subscript" or is_base) and last.kind is TokenKind.NAME:
            subscript = re.sub(r"\W", "", unicodedata.normalize("NFKC", found[0])).lstrip("_")
            tokens[-1] = last._replace(text=f"{last.text}_{subscript}", end=found.end())
        elif _FROM_ULTRA_FRACTAL.match(found[0]) and last.text in _BEFORE_A_VALUE:
            start = found.start() + 1
        else:
            if found.lastgroup == "gap" and last.text == ",":
                tokens.pop()
            tokens += (Token(kind, plain, *found.span()) for kind, plain in _read(found))
    # A formula that ends a sentence is copied with the sentence's punctuation.
    return tokens[:-1] if len(tokens) > 1 and tokens[-1].text in (".", ",") else tokens


def _read(found: re.Match[str]) -> Iterator[tuple[TokenKind, str]]:
    group, typed = found.lastgroup, found[0]
    # This takes raised, lowered, wide and mathematical italic characters to ordinary ones.
    ordinary = unicodedata.normalize("NFKC", typed)
    if group in ("nothing", "comment"):
        return
    if typed in _PLAIN:
        if plain := _PLAIN[typed]:
            yield TokenKind.NAME if plain.isalpha() else TokenKind.SIGN, plain
    elif group == "gap":
        yield TokenKind.SIGN, "\n"
    elif group == "star":
        yield TokenKind.SIGN, CONJUGATE
    elif group == "number":
        yield TokenKind.NUMBER, typed.replace("j", "i")
    elif group == "index":
        yield TokenKind.INDEX, re.sub(r"[\s_{}()\[\]]", "", re.sub("[\u2212\u2013]", "-", ordinary))
    elif group == "command" and found[group] in _COMMANDS:
        yield TokenKind.COMMAND, _COMMANDS[found[group]]
    elif group in ("name", "upright", "command"):
        yield TokenKind.NAME, found[group]
    elif group == "raised":
        yield TokenKind.SIGN, "^"
        yield from _bracketed(unicodedata.normalize("NFKC", re.sub("[·\u02d9]", ".", typed)))
    elif group == "fraction":
        yield from _bracketed(ordinary)
    else:
        yield TokenKind.SIGN, ordinary if ordinary.isascii() else typed


def _bracketed(text: str) -> Iterator[tuple[TokenKind, str]]:
    for found in _TOKEN.finditer(f"({text})"):
        yield from _read(found)
