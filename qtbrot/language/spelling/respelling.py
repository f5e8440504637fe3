"""A formula's texts in the plain language, with the way back to what was typed."""

from collections.abc import Iterable
from typing import NamedTuple

from qtbrot.language.source import MAX_LENGTH, Text, Texts
from qtbrot.language.spelling.expressions import plain_expressions
from qtbrot.language.spelling.groups import flattened, nested
from qtbrot.language.spelling.names import is_greek, is_reserved, with_plain_names
from qtbrot.language.spelling.recurrences import Recurrence, indexed_names, with_settled_indices
from qtbrot.language.spelling.statements import COMPOUND, plain_statements, without_heading
from qtbrot.language.spelling.tokens import Token, TokenKind, tokens_of

_LONGEST_PLAIN_TEXT = 3 * MAX_LENGTH  # Characters, with a blank after each token.


class Respelled(NamedTuple):
    """`origins` has the typed token that each character of the plain text comes from."""

    typed: Text
    plain: Text
    origins: tuple[Token, ...]

    def typed_span(self, start: int, end: int) -> tuple[int, int]:
        """Where some characters of the plain text were typed."""
        tokens = self.origins[start:end]
        if not tokens:
            length = len(self.typed.text.rstrip())
            return length, length + 1
        return min(each.start for each in tokens), max(each.end for each in tokens)


def respell(texts: Texts, parameters: Iterable[str]) -> dict[str, Respelled]:
    """By the name of each part. All are read together, since they share their variables."""
    tokens = {text: tokens_of(text) for text in texts.in_order()}
    for step in texts.steps:
        tokens[step] = without_heading(with_settled_indices(tokens[step], step), step)
    parameters = set(parameters)
    iterated = _other_name_for_z([token for step in texts.steps for token in tokens[step]])
    if iterated not in parameters:
        tokens = {text: _renamed_to_z(each, iterated) for text, each in tokens.items()}
    variables = {name for each in tokens.values() for name in _assigned(each)}
    own = variables | parameters
    counted = {name for step in texts.steps for name in indexed_names(tokens[step])}
    recurrence = Recurrence(counted, parameters)
    for text, each in tokens.items():
        _check_commands(each, text, own)
        named = list(with_plain_names(each, own))
        tokens[text] = recurrence.without_indices(named, text)
    respelled = {}
    for text, each in tokens.items():
        statements = list(plain_statements(nested(each, text), text))
        plain = list(flattened(plain_expressions(statements, text)))
        if plain and text in texts.steps and (updates := recurrence.updates()):
            plain.insert(0, plain[0].respelled(updates))
        respelled[text.part] = _joined(text, plain)
    return respelled


def _check_commands(tokens: list[Token], text: Text, own: set[str]) -> None:
    r"""As a parameter, a command such as \hat would silently become a factor."""
    for token in tokens:
        is_command = token.kind is TokenKind.NAME and text.text.startswith(
            f"\\{token.text}", token.start
        )
        if is_command and not (
            token.text in own or is_reserved(token.text) or is_greek(token.text)
        ):
            reason = "this LaTeX command has no meaning here; write it with functions, or a ? b : c"
            raise text.error(token.start, token.end, reason)


def _assigned(tokens: list[Token]) -> Iterable[str]:
    """The names before an =, and those that are listed with them, as in x, y = y, x."""
    for at, token in enumerate(tokens):
        if token.text != "=" and token.text not in COMPOUND:
            continue
        names, before = [], at - 1
        while before >= 0:
            while before and (
                tokens[before].kind is TokenKind.INDEX or tokens[before].text in ")'"
            ):
                before -= 1
            if tokens[before].kind is not TokenKind.NAME:
                break
            names.append(tokens[before].text)
            if not before or tokens[before - 1].text != ",":
                before -= 1
                break
            before -= 2
        begins_statement = before < 0 or tokens[before].text in (";", "\n", "(", ":", "then")
        yield from names if begins_statement else names[:1]


def _other_name_for_z(steps: list[Token]) -> str:
    """Steps that never set z iterate Z instead, or the only variable with a subscript."""
    assigned, counted = set(_assigned(steps)), set(indexed_names(steps))
    if "z" in assigned:
        return "z"
    if "Z" in assigned:
        return "Z"
    is_z_read = any(token.text == "z" for token in steps)
    return counted.pop() if len(counted) == 1 and not is_z_read else "z"


def _renamed_to_z(tokens: list[Token], name: str) -> list[Token]:
    renamed = {name: "z", f"{name}_0": "z_0", f"{name}0": "z0"}
    return [token._replace(text=renamed.get(token.text, token.text)) for token in tokens]


def _joined(typed: Text, tokens: list[Token]) -> Respelled:
    pieces = [f"{token.text} " for token in tokens]
    if sum(map(len, pieces)) > _LONGEST_PLAIN_TEXT:
        raise typed.error(0, len(typed.text), "it is too long once it is written out in full")
    origins = tuple(token for token, piece in zip(tokens, pieces, strict=True) for _ in piece)
    return Respelled(typed, typed._replace(text="".join(pieces)), origins[:-1])
