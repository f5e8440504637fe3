"""Other names for the language's functions and constants, and names that are run together."""

import unicodedata
from collections.abc import Collection, Iterator
from contextlib import suppress

from qtbrot.language.functions import FUNCTIONS, KEYWORDS
from qtbrot.language.spelling.tokens import Token, TokenKind

TEMPLATES = {
    "sec": "1/cos{}",
    "csc": "1/sin{}",
    "sech": "1/cosh{}",
    "csch": "1/sinh{}",
    "acot": "atan(1/{})",
    "log2": "log{}/log(2)",
    "log10": "log{}/log(10)",
    "cbrt": "{}^(1/3)",
    "cis": "exp(i*{})",
    "complex": "{} + i*{}",
    "atan2": "arg(i*{} + {})",
    "hypot": "abs({} + i*{})",
}
"""Functions that are not in the language itself, where their names stay free for variables."""

_INVERSES = "sin", "cos", "tan", "cot", "sinh", "cosh", "tanh"
_SYNONYMS = {
    **{f"{prefix}{name}": f"a{name}" for name in _INVERSES for prefix in ("arc", "ar")},
    **dict.fromkeys(["cabs", "fabs", "absolute"], "abs"),
    **dict.fromkeys(["phase", "angle", "carg"], "arg"),
    **dict.fromkeys(["conjugate", "conjg"], "conj"),
    **dict.fromkeys(["\N{BLACK-LETTER CAPITAL R}", "creal"], "re"),
    **dict.fromkeys(["\N{BLACK-LETTER CAPITAL I}", "cimag"], "im"),
    **dict.fromkeys(["log_10", "lg"], "log10"),
    **dict.fromkeys(["cotan", "ctg"], "cot"),
    **dict.fromkeys(["elseif", "elsif"], "elif"),
    "log_2": "log2",
    "log_e": "log",
    "arctan2": "atan2",
    "cosec": "csc",
    "tg": "tan",
    "sgn": "sign",
    "square": "sqr",
    "power": "pow",
    "minimum": "min",
    "maximum": "max",
    "ceiling": "ceil",
    "endif": "end",
}
_GIVEN = {"z", "c", "i", "pi", "π", "e", "pixel", "bailout"}
_FACTORS = {"z", "c", "i", "pi", "π"}
_BEGINS_NO_ARGUMENT = {*"+-*/)]},;<>?:\n", "", "<=", ">=", "==", "!="}
_MOST_FACTORS = 3  # A longer word that happens to split up is more likely a mistyped name.
_LONGEST_PRODUCT = 16  # Characters. It bounds the search for a way to split a word.


def is_function(name: str) -> bool:
    return name in FUNCTIONS or name in TEMPLATES


def is_greek(word: str) -> bool:
    letter = word.partition("_")[0].removeprefix("var")
    return bool(letter) and _greek_letter(letter) != letter


def is_reserved(word: str) -> bool:
    """Whether a word is some spelling of a function, a constant or a keyword."""
    return _plain_name(word, ()) is not None


def with_plain_names(tokens: list[Token], own: Collection[str]) -> Iterator[Token]:
    """`own` holds the formula's variables and parameters, which always stay as they are."""
    before = ["", *(each.text for each in tokens)]
    for token, last, after in zip(tokens, before, [*before[2:], ""], strict=False):
        if token.kind is not TokenKind.NAME:
            yield token
        elif token.text in own and token.text in TEMPLATES:
            yield token._replace(kind=TokenKind.VARIABLE)
        elif name := _plain_name(token.text, own):
            # With no argument, a word such as power or angle is more likely meant as a parameter.
            is_bare = is_function(name) and last != "." and after in _BEGINS_NO_ARGUMENT
            yield token._replace(kind=TokenKind.VARIABLE) if is_bare else token._replace(text=name)
        else:
            factors = _factors(token.text, own, is_raised=after == "^")
            yield from (token._replace(text=each) for each in factors or [token.text])


def _plain_name(word: str, own: Collection[str]) -> str | None:
    ordinary = unicodedata.normalize("NFKC", word)
    for name in word, ordinary, _greek_letter(word):
        if name in own:
            return name
    for name in word, ordinary, ordinary.lower():
        name = _SYNONYMS.get(name, name)
        if name in _GIVEN or name in KEYWORDS or is_function(name):
            return name
    return None


def _greek_letter(word: str) -> str:
    """The letter that a word such as alpha names, or else the word."""
    with suppress(KeyError):
        case = "CAPITAL" if word[0].isupper() else "SMALL"
        name = word.upper().replace("LAMBDA", "LAMDA")  # Unicode's own spelling.
        return unicodedata.lookup(f"GREEK {case} LETTER {name}")
    return word


def _factors(word: str, own: Collection[str], is_raised: bool) -> list[str] | None:
    """The names in a word such as cz, iy, λe or sinz, if it can be split in just one way."""
    if len(word) > _LONGEST_PRODUCT:
        return None
    values = {*_FACTORS, *own}

    def ways(rest: str, most: int) -> Iterator[list[str]]:
        if not rest:
            yield []
        for length in range(1, len(rest) + 1) if most else ():
            name = _plain_name(rest[:length], own) or ""
            is_last = length == len(rest)
            if name in values or is_function(name) or (name == "e" and is_last and is_raised):
                yield from ([name, *others] for others in ways(rest[length:], most - 1))

    found = [way for way in ways(word, _MOST_FACTORS) if _is_likely_product(way)]
    if not found and word[1:] == "z" and word[0] not in (*_GIVEN, "n"):
        return [word[0], "z"]  # The factor of az is then what needs a value.
    return found[0] if len(found) == 1 else None


def _is_likely_product(names: list[str]) -> bool:
    functions = [name for name in names if is_function(name)]
    # In C, csin is the complex sine, and on paper it is c times the sine.
    is_from_c = names[0] == "c" and names[1:] == functions
    return len(set(names)) == len(names) and len(functions) < 2 and not is_from_c
