"""Subscripts that count steps, as in z_{n+1} = z_n^2 + c + p z_{n-1}.

A variable's value of k steps ago becomes a variable of its own, which each step first brings up to
date. So z_n keeps its value after z_{n+1} is assigned, as it does on paper.
"""

import re
from collections.abc import Collection
from itertools import pairwise

from qtbrot.language.source import Text
from qtbrot.language.spelling.tokens import CONJUGATE, Token, TokenKind

MAX_STEPS_BACK = 16
"""How many steps back a subscript may reach. Each costs a variable that every step carries."""

_INDEX = re.compile(r"(?P<counter>[nktijm])?(?P<offset>[-+]?[0-9]{1,3})?")
_IN_ROUND_BRACKETS = re.compile(r"\( n (?:[-+] [0-9]{1,3} )?\)")
_LONGEST_INDEX = 5  # Tokens in (n + 1).
_DECORATIONS = {"^", "{", "}", CONJUGATE}
_LONGEST_DECORATION = 6  # Tokens between a name and its subscript, as in {\bar{z}}^{2}_n.


def indexed_names(tokens: list[Token]) -> list[str]:
    """The variables that are assigned with a subscript that counts steps."""
    triples = zip(tokens, tokens[1:], tokens[2:], strict=False)
    return [a.text for a, b, c in triples if _counts_steps(b) and c.text == "="]


def with_settled_indices(tokens: list[Token], text: Text) -> list[Token]:
    """Decide what is a subscript from the whole step, since z_i and z_t can also be names."""
    tokens = _with_indices_after_names(_with_flattened_indices(_with_round_indices(tokens), text))
    counters = {each.text[0] for each in tokens if _counts_steps(each) and each.text[1:]}
    bare = {a.text for a, b in pairwise([*tokens, *tokens[:1]]) if b.kind is not TokenKind.INDEX}
    # Beside a plain z, an assigned z_t is a variable of its own.
    named = set() if counters else bare.intersection(indexed_names(tokens))
    result: list[Token] = []
    for token in tokens:
        base, _, letter = token.text.rpartition("_")
        if token.kind is TokenKind.NAME and base and letter in counters:
            result += [token._replace(text=base), token.respelled(letter, TokenKind.INDEX)]
        elif _counts_steps(token) and result and result[-1].text in named:
            result[-1] = result[-1]._replace(text=f"{result[-1].text}_{token.text}", end=token.end)
        else:
            result.append(token)
    return result


def _with_indices_after_names(tokens: list[Token]) -> list[Token]:
    r"""In z^2_n and \bar{z}_n, the subscript belongs to z."""
    result: list[Token] = []
    for token in tokens:
        at = len(result)
        while token.kind is TokenKind.INDEX and at > max(len(result) - _LONGEST_DECORATION, 0):
            if (
                result[at - 1].kind is not TokenKind.NUMBER
                and result[at - 1].text not in _DECORATIONS
            ):
                break
            at -= 1
        result.insert(at if at and result[at - 1].kind is TokenKind.NAME else len(result), token)
    return result


def _with_flattened_indices(tokens: list[Token], text: Text) -> list[Token]:
    """Copying from a web page gives zn+1 = zn2 + c."""
    words = [each.text for each in tokens[:4]]
    if words[1:] != ["+", "1", "="] or not re.fullmatch(r"[^\W\d]n", words[0]):
        return tokens
    name = tokens[0]._replace(text=words[0][0])
    result = [name, tokens[2].respelled("n+1", TokenKind.INDEX)]
    for token in tokens[3:]:
        if not (found := re.fullmatch(rf"(\w*{name.text})n([0-9]*)", token.text)):
            result.append(token)
            continue
        if not found[2] and re.match(r"[-\u2212][0-9]", text.text[token.end :]):
            reason = "write z_{n-1} for an earlier value, or z_n - 1 to subtract"
            raise text.error(token.start, token.end, reason)
        result += [token._replace(text=found[1]), token.respelled("n", TokenKind.INDEX)]
        if found[2]:
            result += [token.respelled("^"), token.respelled(found[2], TokenKind.NUMBER)]
    return result


def _with_round_indices(tokens: list[Token]) -> list[Token]:
    """z(n) is z times n, unless the text begins as z(n + 1) = does."""
    length = _round_index_length(tokens, 1)
    if not length or [each.text for each in tokens[1 + length : 2 + length]] != ["="]:
        return tokens
    result, at = [], 0
    while at < len(tokens):
        length = (
            _round_index_length(tokens, at) if at and tokens[at - 1].kind is TokenKind.NAME else 0
        )
        if length:
            index = "".join(each.text for each in tokens[at + 1 : at + length - 1])
            result.append(
                Token(TokenKind.INDEX, index, tokens[at].start, tokens[at + length - 1].end)
            )
        else:
            result.append(tokens[at])
        at += length or 1
    return result


class Recurrence:
    """Takes the subscripts out of a formula's texts, and notes how far back each variable goes."""

    def __init__(self, variables: Collection[str], parameters: Collection[str]) -> None:
        self._variables, self._parameters = {"z", *variables}, parameters
        self._steps_back: dict[str, int] = {}

    def updates(self) -> str:
        """The statements with which each step must begin."""
        return "".join(
            f"{_earlier(name, back)} = {_earlier(name, back - 1)}; "
            for name, most in self._steps_back.items()
            for back in range(most, 0, -1)
        )

    def without_indices(self, tokens: list[Token], text: Text) -> list[Token]:
        if text.part == "start" or indexed_names(tokens):
            tokens = [part for token in tokens for part in self._with_index_apart(token)]
        newest, result = _newest_index(tokens, text), list[Token]()
        for token, after in zip(tokens, [*(each.text for each in tokens[1:]), ""], strict=False):
            if token.kind is not TokenKind.INDEX:
                result.append(token)
                continue
            if not (result and result[-1].kind is TokenKind.NAME and _INDEX.fullmatch(token.text)):
                raise text.error(token.start, token.end, "a subscript follows a name, as in z_n^2")
            name = result.pop()._replace(end=token.end)
            plain = self._plain_name(name, token, newest, text, is_assigned=after == "=")
            result.append(name._replace(text=plain))
        return result

    def _plain_name(
        self, name: Token, index: Token, newest: int, text: Text, is_assigned: bool
    ) -> str:
        joined = f"{name.text}_{index.text}"
        if joined in self._parameters or name.text not in self._variables:
            if name.text == "c" and _counts_steps(index):
                return "c"
            return joined if joined.isidentifier() else name.text
        if not _counts_steps(index) and text.part != "start":
            advice = "move this to the start" if is_assigned else "to keep it, name it there"
            raise text.error(name.start, name.end, f"a numbered value is for the start; {advice}")
        back = newest - _offset(index)
        if not 0 <= back <= MAX_STEPS_BACK:
            reason = f"a subscript can go from the assigned one to {MAX_STEPS_BACK} steps before it"
            raise text.error(name.start, name.end, reason)
        self._steps_back[name.text] = max(back, self._steps_back.get(name.text, 0))
        return _earlier(name.text, back)

    def _with_index_apart(self, token: Token) -> list[Token]:
        """z_0 and z0 as z and its subscript."""
        found = (
            re.fullmatch(r"(.+?)_?([0-9])", token.text) if token.kind is TokenKind.NAME else None
        )
        if found and found[1] in self._variables and token.text not in self._parameters:
            is_subscript = found[2] == "0" or "_" in token.text  # z2 may be a name of its own.
            if is_subscript:
                return [token._replace(text=found[1]), token.respelled(found[2], TokenKind.INDEX)]
        return [token]


def _newest_index(tokens: list[Token], text: Text) -> int:
    """The subscript that stands for a variable's present value, as an offset from n."""
    indices = [(at, each) for at, each in enumerate(tokens) if each.kind is TokenKind.INDEX]
    if text.part != "start":
        indices = [(at, each) for at, each in indices if _counts_steps(each)]
    assigned = [each for at, each in indices if [t.text for t in tokens[at + 1 : at + 2]] == ["="]]
    if assigned:
        return max(map(_offset, assigned))
    latest = max((_offset(each) for _, each in indices), default=0)
    # A step with no left side gives the value after the latest that it reads.
    return max(latest, 0) + 1 if text.part.startswith("step") else latest


def _round_index_length(tokens: list[Token], at: int) -> int:
    found = _IN_ROUND_BRACKETS.match(" ".join(t.text for t in tokens[at : at + _LONGEST_INDEX]))
    return len(found[0].split()) if found else 0


def _counts_steps(token: Token) -> bool:
    return token.kind is TokenKind.INDEX and token.text[:1].isalpha()


def _offset(index: Token) -> int:
    found = _INDEX.fullmatch(index.text)
    return int(found["offset"] or 0) if found else 0


def _earlier(name: str, back: int) -> str:
    return f"{name}_back_{back}" if back else name
