r"""Other ways to write a value: \frac{a}{b}, sin² z, z.real, z^*, a % b and a if b else c."""

from qtbrot.language.functions import FUNCTIONS
from qtbrot.language.source import MAX_NESTING, TOO_DEEP, Text
from qtbrot.language.spelling.groups import (
    Group,
    Item,
    bracketed,
    ends_value,
    filled,
    first_token,
    flattened,
    is_name,
    split,
    text_of,
)
from qtbrot.language.spelling.names import TEMPLATES, is_function
from qtbrot.language.spelling.tokens import CONJUGATE, Token, TokenKind

_ROUNDING = {"⌊": "floor{}", "⌈": "ceil{}"}
_ATTRIBUTES = {"real": "re{}", "re": "re{}", "imag": "im{}", "im": "im{}", "conj": "conj{}"}
_DIVISIONS = {"%": "mod({}, {})", "//": "floor({}/{})"}
_INVERTIBLE = {"sin", "cos", "tan", "cot", "sinh", "cosh", "tanh"}


def plain_expressions(items: list[Item], text: Text, depth: int = 0) -> list[Item]:
    """`depth` counts the brackets and functions that the items are inside."""
    values = _Reader(items, text, depth).read_all()
    return _with_plain_choices(_with_plain_divisions(values))


class _Reader:
    """Reads items from left to right, and makes one item of each value with its arguments."""

    def __init__(self, items: list[Item], text: Text, depth: int) -> None:
        self._waiting, self._text, self._depth = items[::-1], text, depth

    def read_all(self) -> list[Item]:
        items = []
        while self._waiting:
            items.append(self._value())
        return items

    def _next_is(self, *words: str) -> bool:
        return bool(self._waiting) and text_of(self._waiting[-1]) in words

    def _value(self) -> Item:
        """The next item, with whatever is written after it and applies to it alone."""
        start = first_token(self._waiting[-1])
        self._depth += 1
        if self._depth > MAX_NESTING:
            raise self._text.error(start.start, start.end, TOO_DEEP)
        value = self._primary()
        self._depth -= 1
        while ends_value(value) and self._next_is(CONJUGATE, "."):
            sign = first_token(self._waiting.pop())
            if sign.text == CONJUGATE:
                value = filled("conj{}", sign, [value])
            elif self._next_is(*_ATTRIBUTES):
                value = filled(_ATTRIBUTES[text_of(self._waiting.pop())], sign, [value])
                if (
                    self._waiting
                    and isinstance(call := self._waiting[-1], Group)
                    and not call.items
                ):
                    self._waiting.pop()
            else:
                raise self._text.error(sign.start, sign.end, "write .real, .imag or .conjugate()")
        return value

    def _primary(self) -> Item:
        item = self._waiting.pop()
        if isinstance(item, Group):
            return self._group(item)
        if item.kind is TokenKind.COMMAND:
            return self._command(item)
        if item.text == "√":
            return filled("sqrt{}", item, [self._operand(item)])
        if item.kind is TokenKind.NAME and is_function(item.text) and not self._next_is("="):
            return self._call(item)
        return item

    def _group(self, group: Group) -> Group:
        opening, closing = group.opening, group.closing
        if opening.text == "{" and "=" in map(text_of, group.items):
            raise self._text.error(opening.start, opening.end, "write if ... then ... end")
        items = plain_expressions(group.items, self._text, self._depth)
        if opening.text in _ROUNDING:
            return filled(_ROUNDING[opening.text], opening, items)
        if opening.text == "|":
            # The brackets keep two bars in a row from being read as "or".
            return bracketed([group._replace(items=items)], opening)
        return Group(opening.respelled("("), items, closing.respelled(")"))

    def _operand(self, of: Token) -> Item:
        if not self._next_is_value():
            raise self._text.error(of.start, of.end, "a value is missing after this")
        return self._value()

    def _next_is_value(self) -> bool:
        if not self._waiting:
            return False
        item = self._waiting[-1]
        return ends_value(item) or self._next_is_function() or text_of(item) == "√"

    def _next_is_function(self) -> bool:
        token = first_token(self._waiting[-1])
        return token.kind is TokenKind.COMMAND or (is_name(token) and is_function(token.text))

    def _command(self, command: Token) -> Group:
        if command.text == "frac":
            return filled("{}/{}", command, self._argument(command), self._argument(command))
        if command.text == "sqrt" and self._next_is("["):
            degree = self._value()
            return filled("{}^(1/{})", command, self._argument(command), [degree])
        return filled(command.text + "{}", command, self._argument(command))

    def _argument(self, command: Token) -> list[Item]:
        r"""LaTeX takes a single digit where there are no braces, as in \frac12."""
        item = self._waiting[-1] if self._waiting else None
        if isinstance(item, Token) and item.text.isdigit() and len(item.text) > 1:
            self._waiting[-1] = item._replace(text=item.text[1:])
            return [item._replace(text=item.text[0])]
        return [self._operand(command)]

    def _call(self, function: Token) -> Item:
        name, power = function.text, list[Item]()
        if self._next_is("^"):
            power = self._power()
            exponent = "".join(each.text for each in flattened(power) if each.text not in "()")
            if exponent == "^-1" and name in _INVERTIBLE:
                name, power = f"a{name}", []
        if self._waiting and isinstance(self._waiting[-1], Group) and self._next_is("(", "[", "{"):
            arguments = self._primary()
        elif self._next_is("("):
            return function  # Its bracket is never closed, which the parser will say.
        else:
            arguments = bracketed(self._unbracketed_argument(function), function)
        assert isinstance(arguments, Group)
        call: list[Item] = [function._replace(text=name), arguments]
        listed = split(arguments.items, ",")
        if name == "log" and len(listed) == 2:
            call = [filled("log{}/log{}", function, *listed)]
        elif name in TEMPLATES:
            if len(listed) != TEMPLATES[name].count("{}"):
                raise self._text.error(function.start, function.end, f"write it as {_usage(name)}")
            call = [filled(TEMPLATES[name], function, *listed)]
        return bracketed([*call, *power], function)

    def _power(self) -> list[Item]:
        sign = first_token(self._waiting.pop())
        minus = [self._waiting.pop()] if self._next_is("-") else []
        return [sign, *minus, self._operand(sign)]

    def _unbracketed_argument(self, function: Token) -> list[Item]:
        """As on paper, sin 2z^2 cos z is sin(2z^2) cos(z). Where readers differ, it is refused."""
        items: list[Item] = []
        while self._next_is_value() and not (items and self._next_is_function()):
            if items and is_name(items[-1]) and self._next_is("("):
                break
            items.append(self._value())
            while self._next_is("^"):
                items += self._power()
        if not items or self._next_is("/", "("):
            reason = f"a function needs brackets here, as in {_usage(function.text)}"
            raise self._text.error(function.start, function.end, reason)
        return items


def _usage(name: str) -> str:
    if name in FUNCTIONS:
        return f"{name}({', '.join(FUNCTIONS[name].arguments.split())})"
    return f"{name}(a, b)" if TEMPLATES[name].count("{}") == 2 else f"{name}(z)"


def _with_plain_divisions(items: list[Item]) -> list[Item]:
    """As in Python, % and // take the whole product before them, and one power after them."""
    result: list[Item] = []
    waiting = items[::-1]
    while waiting:
        item = waiting.pop()
        if text_of(item) not in _DIVISIONS:
            result.append(item)
            continue
        start = len(result)
        while start and _is_in_product(result, start - 1):
            start -= 1
        divisor: list[Item] = []
        while waiting and (
            not divisor or text_of(divisor[-1]) in "^-" or text_of(waiting[-1]) == "^"
        ):
            divisor.append(waiting.pop())
        sign = first_token(item)
        result[start:] = [filled(_DIVISIONS[sign.text], sign, result[start:], divisor)]
    return result


def _is_in_product(items: list[Item], at: int) -> bool:
    word = text_of(items[at])
    is_negation = word == "-" and not (at and ends_value(items[at - 1]))
    return ends_value(items[at]) or word in ("*", "/", "^") or is_negation


def _with_plain_choices(items: list[Item]) -> list[Item]:
    """Python's a if b else c, as b ? a : c."""
    result: list[Item] = []
    start = 0  # Where the present value begins in the result.
    condition_start: int | None = None
    for item in items:
        word = text_of(item)
        if word == "if" and len(result) > start and ends_value(result[-1]):
            condition_start = len(result)
            result.append(item)
        elif word == "else" and condition_start is not None:
            at, condition = first_token(item), result[condition_start + 1 :]
            chosen = result[start:condition_start]
            result[start:] = [*condition, at.respelled("?"), *chosen, at.respelled(":")]
            start, condition_start = len(result), None
        else:
            result.append(item)
            if word in ("=", ",", ";", "\n", "then", "else", "end ;"):
                start, condition_start = len(result), None
    return result
