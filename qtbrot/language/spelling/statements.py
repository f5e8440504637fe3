"""Other ways to write a statement: f(z) = ..., z ↦ ..., z += ..., and Python's forms."""

from collections.abc import Iterator
from itertools import pairwise

from qtbrot.language.source import Text
from qtbrot.language.spelling.groups import (
    Group,
    Item,
    bracketed,
    ends_value,
    first_token,
    is_name,
    split,
    text_of,
)
from qtbrot.language.spelling.names import is_reserved
from qtbrot.language.spelling.tokens import ARROW, Token, TokenKind

COMPOUND = {"+=": "+", "-=": "-", "*=": "*", "/=": "/", "^=": "^", "**=": "^"}

_NEVER_BEGINS = {"*", "/", "^", "=", "&&", "?", ":"}
_BRANCHES = "if", "elif", "else"
_LOOPS = "for", "while"
_LONGEST_HEADING = 16  # Tokens before the body of a definition.


def without_heading(tokens: list[Token], text: Text) -> list[Token]:
    """The body of a text that defines a function, with its arguments renamed z and c."""
    while tokens and tokens[0].text == "\n":
        tokens = tokens[1:]
    tokens = _without_annotations(tokens)
    words = [each.text for each in tokens[:_LONGEST_HEADING]]
    if words[1:3] == ["=", "lambda"] and ":" in words:
        return without_heading(tokens[2:], text)
    if words[:1] in (["lambda"], ["def"]) and ":" in words:
        first, end = 1 if words[0] == "lambda" else 2, words.index(":")
    elif ARROW in words:
        end = words.index(ARROW)
        first = words.index(":") + 1 if ":" in words[:end] else 0
    elif "=" in words and words[1:2] == ["("] and words[words.index("=") - 1] == ")":
        first, end = 1, words.index("=")
        if tokens[0].kind is not TokenKind.NAME or is_reserved(words[0]):
            return tokens
    else:
        return tokens
    listed = [each for each in tokens[first:end] if each.text not in ("(", ")", ",", ";")]
    listed = [each for each in listed if each.kind is not TokenKind.INDEX]
    if not listed or any(each.kind is not TokenKind.NAME for each in listed):
        return tokens
    # Any further argument keeps its name, and can be made a parameter.
    arguments = [each.text for each in listed]
    free = [name for name in arguments if name not in ("z", "c")]
    renamed = dict(zip(free, [name for name in "zc" if name not in arguments], strict=False))
    body = tokens[end + 1 :]
    for call, bracket in pairwise(body):
        if first and call.text == words[0] and bracket.text == "(":
            raise text.error(call.start, call.end, "a step cannot call itself; write it out again")
    if any(each.text == "c" for each in body):
        renamed = {old: new for old, new in renamed.items() if new != "c"}
    return [each._replace(text=renamed.get(each.text, each.text)) for each in body]


def _without_annotations(tokens: list[Token]) -> list[Token]:
    """def f(z: complex) -> complex: as def f(z):"""
    if not tokens or tokens[0].text != "def":
        return tokens
    result, at = list[Token](), 0
    while at < len(tokens) and not (tokens[at].text == ":" and result[-1].text == ")"):
        if tokens[at].text in (":", ARROW):
            at += 2
        else:
            result.append(tokens[at])
            at += 1
    return [*result, *tokens[at:]]


def plain_statements(items: list[Item], text: Text) -> Iterator[Item]:
    """Python's indented blocks are closed with end, where the indentation falls back."""
    indents: list[int] = []
    statements = list(_statements(items))
    for number, (statement, separator) in enumerate(statements):
        first, words = first_token(statement[0]), list(map(text_of, statement))
        if first.text in _LOOPS and words[1:2] != ["="] and ":" in words:
            raise text.error(first.start, first.end, "write only the loop's body, as the step")
        indent = first.start - text.text.rfind("\n", 0, first.start)
        while indents and _closes_block(first, indent, indents[-1]):
            indents.pop()
            yield first.respelled("end ;")
        if first.text in _BRANCHES and ":" in words and "?" not in words:
            colon = words.index(":")
            if first.text == "if":
                indents.append(indent)
            yield from statement[:colon]
            yield first_token(statement[colon]).respelled(";" if first.text == "else" else "then")
            statement = statement[colon + 1 :]
        if "return" in words and indents and indent > indents[0]:
            _check_nothing_follows(statements[number + 1 :], indents[0], text)
        yield from _plain_statement(statement, text)
        if separator:
            yield separator
    yield from [Token(TokenKind.SIGN, "; end", len(text.text), len(text.text))] * len(indents)


def _closes_block(first: Token, indent: int, indent_of_if: int) -> bool:
    """Whether a statement is outside an if. An elif or else at the if's indentation is inside."""
    if first.text in ("elif", "else"):
        return indent < indent_of_if
    return indent <= indent_of_if


def _check_nothing_follows(
    rest: list[tuple[list[Item], Token | None]], indent: int, text: Text
) -> None:
    """A step always runs to its end, so it cannot return early as Python would."""
    for statement, _ in rest:
        first = first_token(statement[0])
        is_outside = first.start - text.text.rfind("\n", 0, first.start) <= indent
        if is_outside and first.text not in _BRANCHES[1:]:
            reason = "this would run even after the return above; put it under else"
            raise text.error(first.start, first.end, reason)


def _statements(items: list[Item]) -> Iterator[tuple[list[Item], Token | None]]:
    """Each with what ends it. A line goes on if it cannot end, or if the next cannot begin."""
    statement: list[Item] = []
    has_assigned = False
    for at, item in enumerate(items):
        word, ahead = text_of(item), [text_of(each) for each in items[at + 1 : at + 3]]
        if word == "\n" and statement:
            last = text_of(statement[-1])
            opens_block = last == ":" and text_of(statement[0]) in _BRANCHES
            can_end = ends_value(statement[-1]) or is_name(statement[-1]) or last.isalpha()
            if not (can_end or opens_block) or _NEVER_BEGINS.intersection(ahead[:1]):
                continue
        if word in ("\n", ";") or (word == "," and has_assigned and ahead[1:] == ["="]):
            if statement:
                yield statement, first_token(item).respelled("\n" if word == "\n" else ";")
            statement, has_assigned = [], False
        else:
            statement.append(item)
            has_assigned = has_assigned or word == "="
    if statement:
        yield statement, None


def _plain_statement(items: list[Item], text: Text) -> list[Item]:
    words = list(map(text_of, items))
    if words[:1] == ["return"]:
        return items[1:]
    if words[1:3] == ["'", "="]:
        return [items[0], *items[2:]]
    if COMPOUND.keys() & words:
        return _with_plain_assignments(items)
    if "=" in words:
        at = words.index("=")
        targets, values = _listed(items[:at]), _listed(items[at + 1 :])
        if len(targets) > 1 and all(len(each) == 1 and is_name(each[0]) for each in targets):
            return _all_at_once(targets, values, first_token(items[at]), text)
    return items


def _with_plain_assignments(items: list[Item]) -> list[Item]:
    """z *= a + b as z = z * (a + b). One line of if ... then ... end may hold several."""
    result: list[Item] = []
    waiting = items[::-1]
    while waiting:
        item = waiting.pop()
        if text_of(item) not in COMPOUND or not result or not is_name(result[-1]):
            result.append(item)
            continue
        value: list[Item] = []
        open_choices = 0  # Each if inside the value has an else that does not end the value.
        while waiting and (open_choices or text_of(waiting[-1]) not in ("elif", "else", "end")):
            value.append(waiting.pop())
            open_choices += {"if": 1, "else": -1}.get(text_of(value[-1]), 0)
        sign = first_token(item)
        operator = sign.respelled(COMPOUND[sign.text])
        result += [sign.respelled("="), result[-1], operator, bracketed(value, sign)]
    return result


def _listed(items: list[Item]) -> list[list[Item]]:
    is_bracketed = len(items) == 1 and isinstance(items[0], Group) and text_of(items[0]) == "("
    return split(items[0].items if is_bracketed and isinstance(items[0], Group) else items, ",")


def _all_at_once(
    targets: list[list[Item]], values: list[list[Item]], sign: Token, text: Text
) -> list[Item]:
    """x, y = y, x computes every value before it assigns any."""
    if len(targets) != len(values):
        raise text.error(sign.start, sign.end, "give as many values as there are names")
    computing: list[Item] = []
    assigning: list[Item] = []
    for (target,), value in zip(targets, values, strict=True):
        held = first_token(target)._replace(text=f"{text_of(target)}_next_value")
        computing += [held, sign, *value, sign.respelled(";")]
        assigning += [target, sign, held, sign.respelled(";")]
    return [*computing, *assigning]
