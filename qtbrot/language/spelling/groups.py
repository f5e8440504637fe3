"""Tokens nested by their brackets, so that a rewriting can move a whole argument at once."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from qtbrot.language.functions import FUNCTIONS, KEYWORDS
from qtbrot.language.source import MAX_NESTING, TOO_DEEP, Text
from qtbrot.language.spelling.tokens import CONJUGATE, Token, TokenKind

_CLOSING = {"(": ")", "[": "]", "{": "}", "|": "|", "⌊": "⌋", "⌈": "⌉"}


class Group(NamedTuple):
    opening: Token
    items: "list[Item]"
    closing: Token


Item = Token | Group


def nested(tokens: list[Token], text: Text) -> list[Item]:
    """A bracket with no partner stays a token, for the parser to complain of."""
    items: list[Item] = []
    opened: list[tuple[Token, list[Item]]] = []
    waiting = tokens[::-1]
    while waiting:
        token = waiting.pop()
        after_value = bool(items) and ends_value(items[-1])
        innermost = [opening.text for opening, _ in opened[-2:]]
        if token.text == "||" and (not after_value or innermost == ["|", "|"]):
            waiting += [token.respelled("|")] * 2
        elif (
            opened and token.text == _CLOSING[innermost[-1]] and (after_value or token.text != "|")
        ):
            opening, outer = opened.pop()
            outer.append(Group(opening, items, token))
            items = outer
        elif token.text in _CLOSING:
            opened.append((token, items))
            items = []
            if len(opened) > MAX_NESTING:
                raise text.error(token.start, token.end, TOO_DEEP)
        elif token.text != "\n" or not opened:
            items.append(token)
    for opening, outer in reversed(opened):
        items = [*outer, opening.respelled("|" if opening.text == "|" else "("), *items]
    return items


def flattened(items: Iterable[Item]) -> Iterator[Token]:
    waiting = list(items)[::-1]
    while waiting:
        if isinstance(item := waiting.pop(), Group):
            waiting += [item.closing, *item.items[::-1], item.opening]
        else:
            yield item


def first_token(item: Item) -> Token:
    return item.opening if isinstance(item, Group) else item


def text_of(item: Item) -> str:
    """A token's text, or a group's opening bracket."""
    return first_token(item).text


def is_name(item: Item) -> bool:
    return isinstance(item, Token) and item.kind is TokenKind.NAME and item.text not in KEYWORDS


def ends_value(item: Item) -> bool:
    if isinstance(item, Group) or item.kind in (
        TokenKind.VARIABLE,
        TokenKind.NUMBER,
        TokenKind.INDEX,
    ):
        return True
    return item.text == CONJUGATE or (is_name(item) and item.text not in FUNCTIONS)


def bracketed(items: list[Item], at: Token) -> Group:
    """In round brackets, which stand for the typed characters of `at`."""
    return Group(at.respelled("("), items, at.respelled(")"))


def split(items: list[Item], separator: str) -> list[list[Item]]:
    parts: list[list[Item]] = [[]]
    for item in items:
        if text_of(item) == separator:
            parts.append([])
        else:
            parts[-1].append(item)
    return parts


def filled(template: str, at: Token, *arguments: list[Item]) -> Group:
    """A plain text in brackets, with each of its blanks `{}` filled by an argument in brackets."""
    items: list[Item] = []
    for number, piece in enumerate(template.split("{}")):
        if number:
            items.append(bracketed(arguments[number - 1], at))
        if piece:
            items.append(at.respelled(piece))
    return bracketed(items, at)
