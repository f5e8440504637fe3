"""From a formula's texts to its Program."""

from functools import lru_cache
from typing import NamedTuple

from lark import Token

from qtbrot.errors import InputError
from qtbrot.language.functions import FUNCTIONS, KEYWORDS
from qtbrot.language.meaning import Meaning, Scope, constants
from qtbrot.language.nodes import Nodes
from qtbrot.language.program import BAILOUT, CONSTANT, PIXEL, Op, Program, Step
from qtbrot.language.source import (
    MAX_LENGTH,
    MAX_PARAMETERS,
    MAX_STEPS,
    MAX_VARIABLES,
    FormulaError,
    Source,
    Text,
    Texts,
    UnknownNameError,
)
from qtbrot.language.spelling.respelling import Respelled, respell
from qtbrot.language.syntax import parse, span

_RESERVED = {"z", "c", "i", "pi", "pixel", "bailout", *FUNCTIONS, *KEYWORDS}
_COUNTER = "n"
"""The name of the step's number, unless the formula has a variable or parameter of that name."""
_RESULT = "the result"
"""The variable that takes a bare expression in a plane or a condition. No text can name it."""
_LONGEST_QUOTED = 40
"""Characters of a name in a message."""


class Reading(NamedTuple):
    """A program, with the plain texts that it was built from and any way back to the typed ones."""

    program: Program
    plain: Texts
    respelled: dict[str, Respelled]


def build(source: Source) -> Program:
    """Raises InputError, which is a FormulaError if there is a place to point to."""
    return read(source).program


@lru_cache(maxsize=64)
def read(source: Source) -> Reading:
    """Only a formula that the plain language refuses is respelled.

    So no new spelling can change the meaning of a stored formula, whatever it calls its variables.
    """
    _check_sizes(source)
    texts = source.texts()
    try:
        return Reading(_built(source, texts), texts, {})
    except FormulaError:
        respelled = respell(texts, dict(source.parameters))
    start, *steps, until, plane = (respelled[text.part].plain for text in texts.in_order())
    plain = Texts(start, tuple(steps), until, plane)
    try:
        return Reading(_built(source, plain), plain, respelled)
    except FormulaError as error:
        raise _as_typed(error, respelled[error.text.part]) from None


def _as_typed(error: FormulaError, text: Respelled) -> FormulaError:
    start, end = text.typed_span(error.start, error.end)
    if isinstance(error, UnknownNameError):
        return UnknownNameError(text.typed, start, end, error.reason, error.name)
    return text.typed.error(start, end, error.reason)


def _built(source: Source, texts: Texts) -> Program:
    start, steps, until, _ = texts
    for step in steps:
        if not parse(step).children:
            raise step.error(0, 0, "it is empty; try z^2 + c")
    nodes, names = Nodes(), _assigned([start, *steps, until])
    has_counter = _COUNTER not in {*names, *dict(source.parameters)}
    counters = [_COUNTER] if has_counter else []
    first = _started(nodes, source, texts, [*names, *counters])
    changing = dict.fromkeys(["z", *_assigned([*steps, until]), *counters])
    before = first | {name: nodes.leaf(Op.VARIABLE, name) for name in changing}
    if has_counter:
        before[_COUNTER] = nodes.make(Op.ADD, before[_COUNTER], nodes.number(1))
    scopes = [Meaning(nodes, step, dict(before)).run() for step in steps]
    ends = [nodes.as_condition(_value_of(nodes, until, scope)) for scope in scopes]
    return _with_what_is_carried(nodes, first, scopes, ends)


def _started(nodes: Nodes, source: Source, texts: Texts, variables: list[str]) -> Scope:
    """Every name's value before the first step."""
    scope = dict.fromkeys(["z", *variables], nodes.number(0)) | constants(nodes)
    scope[BAILOUT] = nodes.make(Op.RE, nodes.leaf(Op.INPUT, BAILOUT))
    for name, is_real in source.parameters:
        value = nodes.leaf(Op.INPUT, name)
        scope[name] = nodes.make(Op.RE, value) if is_real else value
    pixel = nodes.leaf(Op.INPUT, PIXEL)
    if source.plane.strip():
        pixel = _value_of(nodes, texts.plane, scope | {"c": pixel, "pixel": pixel})
    scope |= {"pixel": pixel, "c": nodes.leaf(Op.INPUT, CONSTANT) if source.julia else pixel}
    scope = Meaning(nodes, texts.start, scope).run()
    return scope | {"z": pixel} if source.julia else scope


def _value_of(nodes: Nodes, text: Text, scope: Scope) -> int:
    """That of a text's last bare expression. Its assignments last only as long as it does."""
    unset = nodes.leaf(Op.VARIABLE, _RESULT)
    own = dict.fromkeys(_assigned([text]), nodes.number(0))
    value = Meaning(nodes, text, own | scope | {_RESULT: unset}).run(_RESULT)[_RESULT]
    if unset in Program(tuple(nodes.made), (), (), ()).needed([value]):
        raise text.error(0, len(text.text), "it has no value; end it with an expression")
    return value


def _with_what_is_carried(
    nodes: Nodes, first: Scope, scopes: list[Scope], ends: list[int]
) -> Program:
    """A variable that every step sets before it is read need not be kept."""
    carried, count = ["z"], 0
    while count < len(carried):
        count = len(carried)
        rows = [tuple(nodes.as_number(each[name]) for name in carried) for each in (first, *scopes)]
        steps = tuple(map(Step, rows[1:], ends))
        program = Program(tuple(nodes.made), tuple(carried), rows[0], steps)
        needed = program.needed([*ends, *(value for step in steps for value in step.values)])
        read = (str(nodes.made[k].label) for k in needed if nodes.made[k].op is Op.VARIABLE)
        carried = list(dict.fromkeys([*carried, *read]))
    return program


def _assigned(texts: list[Text]) -> list[str]:
    names: dict[str, None] = {}
    for text in texts:
        for assignment in parse(text).find_data("assignment"):
            for name in (each for each in assignment.children if isinstance(each, Token)):
                names[str(name)] = None
                if name in ("i", "pi", "π"):
                    raise text.error(*span(name), f"{name} is a constant; choose another name")
                if len(names) > MAX_VARIABLES:
                    raise text.error(*span(name), f"there can be {MAX_VARIABLES} variables at most")
    return list(names)


def _check_sizes(source: Source) -> None:
    if not 1 <= len(source.steps) <= MAX_STEPS:
        raise InputError(f"a typed formula has from 1 to {MAX_STEPS} steps")
    if sum(map(len, (*source.steps, source.start, source.until, source.plane))) > MAX_LENGTH:
        raise InputError(f"a formula can have {MAX_LENGTH} characters at most")
    names = [name for name, _ in source.parameters]
    if len(names) > MAX_PARAMETERS:
        raise InputError(f"a formula can have {MAX_PARAMETERS} parameters at most")
    for name in names:
        if name in _RESERVED or not name.isidentifier() or names.count(name) > 1:
            raise InputError(
                f"{name[:_LONGEST_QUOTED]!r} cannot name a parameter; choose another, such as p"
            )
