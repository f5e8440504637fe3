"""From a colouring's text to its value and its reductions.

The text is read as a formula's is. A name such as z stays a leaf, which means the last iterate in
the value, and each iterate in turn inside a reduction. A reduction's results are leaves too.
"""

from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache
from typing import NamedTuple

from lark import Token

from qtbrot.errors import InputError
from qtbrot.language.arrays import constant_value
from qtbrot.language.colourings import reducers
from qtbrot.language.colourings.leaves import NEVER, NOT_A_NUMBER
from qtbrot.language.colourings.reducers import ChosenIterate, Reducer
from qtbrot.language.functions import FUNCTIONS, KEYWORDS
from qtbrot.language.meaning import Meaning, Scope, constants
from qtbrot.language.perturbation.terms import Graph, Term
from qtbrot.language.program import Node, Op, Program
from qtbrot.language.size import instructions
from qtbrot.language.source import MAX_PARAMETERS, Text
from qtbrot.language.syntax import Syntax, parse, span

MAX_COLOURING_LENGTH = 2000
"""Characters in a colouring's text."""
MAX_COLOURING_INSTRUCTIONS = 1500
"""What one may compile to, so that a picture's all compile in seconds."""
MAX_WINDOW = 256
"""The greatest K. Each sample keeps that many iterates."""
MAX_REDUCTIONS = 16
"""In one colouring."""

REAL_NAMES = "n", "fraction", "log_distance", "period", "inside", "bailout", "k", "age"
COMPLEX_NAMES = "z", "previous", "earlier", "c", "pixel", "slope", "multiplier"
_ONLY_IN_REDUCTIONS = "k", "age", "earlier"
_ONLY_AT_THE_END = "n", "fraction", "log_distance", "slope", "period", "multiplier", "age"
"""A reduction can use these only if it has a K, since it is then computed after the orbit ends."""

ARGUMENTS = {
    "least": "e",
    "most": "e",
    "total": "e",
    "mean": "e",
    "where_least": "e",
    "where_most": "e",
    "when_least": "e",
    "when_most": "e",
    "at_least": "e f",
    "at_most": "e f",
    "first": "condition e",
    "last": "condition e",
    "fading": "e kept",
    "peak": "e kept",
}
"""Each reduction's arguments. A K may follow them."""

COLOURING_FUNCTIONS = frozenset({*ARGUMENTS, "smooth"})
_RESERVED = {*REAL_NAMES, *COMPLEX_NAMES, *COLOURING_FUNCTIONS, *FUNCTIONS, *KEYWORDS}
_RESERVED |= {"count", "clear", "i", "pi"}
_RESULT = "the result"
"""The variable that takes a bare expression. No text can name it."""


class Reduction(NamedTuple):
    reducer: Reducer
    terms: tuple[int, ...]
    """The nodes that its reducer takes at each iterate."""
    window: int | None
    """How many of the last iterates it is over, or None for all."""


class ReducedPart(NamedTuple):
    """One number of a reduction's final state, or with a `lag` of 1 its state an iterate before."""

    reduction: Reduction
    part: int
    lag: int = 0


class ReadColouring(NamedTuple):
    """The `program` has only nodes. Its inputs are names, parameters and the labels of `parts`."""

    program: Program
    value: int
    parts: Mapping[str, ReducedPart]
    names: frozenset[str]
    """The inputs that the value reads, itself or through its reductions."""
    final_names: frozenset[str]
    """Those that it reads itself."""

    @property
    def reductions(self) -> set[Reduction]:
        return {part.reduction for part in self.parts.values()}


Given = tuple[tuple[str, complex | float], ...]
"""Parameters' names and values. A real one's value is a float."""


@lru_cache(maxsize=256)
def read_colouring(text: Text, parameters: Given = ()) -> ReadColouring:
    """Raises InputError, which is a FormulaError if there is a place to point to."""
    _check_sizes(text, [name for name, _ in parameters])
    graph = Graph(Program((), (), (), ()))
    meaning = _ColouringMeaning(graph, text, parameters)
    value = graph[graph.nodes.as_number(meaning.run(_RESULT)[_RESULT])]
    final_names = inputs_of(value)
    if _RESULT in final_names:
        raise text.error(0, len(text.text), "it has no value; end it with an expression")
    for name in _ONLY_IN_REDUCTIONS:
        if name in final_names:
            reason = f"{name} has a meaning only inside a reduction, such as last(|z| < 1, {name})"
            raise text.error(*meaning.spans[name], reason)
    parts = {label: part for label, part in meaning.parts.items() if label in final_names}
    terms = [graph[term] for part in parts.values() for term in part.reduction.terms]
    program = Program(tuple(graph.nodes.made), (), (), ())
    if instructions(program, [each.index for each in (value, *terms)]) > MAX_COLOURING_INSTRUCTIONS:
        reason = f"it would compile to more than {MAX_COLOURING_INSTRUCTIONS:,} instructions"
        raise text.error(0, len(text.text), reason)
    return ReadColouring(program, value.index, parts, inputs_of(value, *terms), final_names)


def inputs_of(first: Term, *others: Term) -> frozenset[str]:
    """The labels of the inputs and the variables that some terms depend on."""
    program = Program(tuple(first.graph.nodes.made), (), (), ())
    nodes = (program.nodes[k] for k in program.needed(each.index for each in (first, *others)))
    return frozenset(node.label for node in nodes if isinstance(node.label, str))


def rebuilt(
    program: Program,
    roots: Iterable[int],
    graph: Graph,
    replacement: Callable[[Node, list[Term]], Term | None],
) -> list[Term]:
    """Some nodes made anew in a graph. Each is given, with its new arguments, to `replacement`."""

    def apply(node: Node, arguments: list[Term]) -> Term:
        if (replaced := replacement(node, arguments)) is not None:
            return replaced
        if arguments:
            return graph.make(node.op, *arguments)
        return graph[graph.nodes.leaf(node.op, node.label)]

    known, roots = dict[int, Term](), list(roots)
    program.compute(roots, known, apply)
    return [known[root] for root in roots]


def _check_sizes(text: Text, names: list[str]) -> None:
    if len(text.text) > MAX_COLOURING_LENGTH:
        raise InputError(f"a {text.part} can have {MAX_COLOURING_LENGTH} characters at most")
    if len(names) > MAX_PARAMETERS:
        raise InputError(f"a layer can have {MAX_PARAMETERS} parameters at most")
    for name in names:
        if name in _RESERVED or not name.isidentifier() or names.count(name) > 1:
            raise InputError(f"{name[:40]!r} cannot name a parameter; choose another, such as p")


class _ColouringMeaning(Meaning):
    """Each reduction has a method of its name, after an underscore."""

    more_functions = COLOURING_FUNCTIONS

    def __init__(self, graph: Graph, text: Text, parameters: Given) -> None:
        self._graph, self._parameters = graph, dict(parameters)
        self.parts: dict[str, ReducedPart] = {}
        self.spans: dict[str, tuple[int, int]] = {}
        """Where each name is first written."""
        super().__init__(graph.nodes, text, self._first_scope(text))

    def _first_scope(self, text: Text) -> Scope:
        graph = self._graph
        assignments = parse(text, self.more_functions).find_data("assignment")
        assigned = (name for each in assignments for name in each.children)
        terms = {str(name): graph.term(0) for name in assigned if isinstance(name, Token)}
        terms |= {name: graph[node] for name, node in constants(graph.nodes).items()}
        terms |= {name: self._input(name) for name in (*COMPLEX_NAMES, _RESULT)}
        terms |= {name: self._input(name).re for name in REAL_NAMES}
        terms["clear"] = self._input(NOT_A_NUMBER).re
        terms["count"] = terms["n"] + terms["fraction"]
        for name, value in self._parameters.items():
            terms[name] = self._input(name) if isinstance(value, complex) else self._input(name).re
        return {name: term.index for name, term in terms.items()}

    def name(self, tree: Syntax) -> int:
        self.spans.setdefault(str(tree.children[0]), span(tree))
        return super().name(tree)

    def call(self, tree: Syntax) -> int:
        name = str(tree.children[0])
        if name not in self.more_functions:
            return super().call(tree)
        _, *nodes = self.visit_children(tree)
        terms = [self._graph[self._nodes.as_number(node)] for node in nodes]
        if name == "smooth":
            return self._smooth(tree, terms).index
        wanted = ARGUMENTS[name].split()
        if len(terms) not in (len(wanted), len(wanted) + 1):
            usage = f"{name}({', '.join(wanted)}"
            raise self._text.error(*span(tree), f"write it as {usage}) or {usage}, K)")
        window = self._window(tree, terms.pop()) if len(terms) > len(wanted) else None
        self._check_terms(tree, terms, window)
        result: Term = getattr(self, f"_{name}")(window, *terms)
        if len({part.reduction for part in self.parts.values()}) > MAX_REDUCTIONS:
            reason = f"there can be {MAX_REDUCTIONS} reductions at most, and a mean takes two"
            raise self._text.error(*span(tree), reason)
        return result.index

    def _window(self, tree: Syntax, term: Term) -> int:
        if inputs_of(term) <= self._parameters.keys():
            window = constant_value(self._program(), term.index, self._parameters).real
            if 1 <= window <= MAX_WINDOW:
                return round(window)
        reason = f"K must be a number or a parameter from 1 to {MAX_WINDOW}"
        raise self._text.error(*span(tree.children[-1]), reason)

    def _check_terms(self, tree: Syntax, terms: list[Term], window: int | None) -> None:
        names = inputs_of(*terms)
        if not names.isdisjoint(self.parts):
            raise self._text.error(*span(tree), "a reduction cannot use the result of another")
        if window is None and (late := [name for name in _ONLY_AT_THE_END if name in names]):
            reason = f"{late[0]} is known only once the orbit ends; use it outside, or give a K"
            raise self._text.error(*span(tree), reason)

    def _total(self, window: int | None, term: Term) -> Term:
        (re,) = self._state(reducers.TOTAL, window, term.re)
        if term.is_real:
            return re
        return re.apply(Op.PAIR, *self._state(reducers.TOTAL, window, term.im))

    def _mean(self, window: int | None, term: Term) -> Term:
        return self._total(window, term) / self._total(window, self._graph.term(1))

    def _fading(self, window: int | None, term: Term, kept: Term) -> Term:
        return self._state(reducers.FADING_MEAN, window, term.re, kept.re)[0]

    def _peak(self, window: int | None, term: Term, kept: Term) -> Term:
        return self._state(reducers.FADING_PEAK, window, term.re, kept.re)[0]

    def _least(self, window: int | None, term: Term) -> Term:
        choice = self._choice_of_least(window, term)
        return self._if_chosen(choice, choice.key)

    def _where_least(self, window: int | None, term: Term) -> Term:
        return self._at_least(window, term, self._input("z"))

    def _at_least(self, window: int | None, key: Term, term: Term) -> Term:
        return self._chosen(reducers.LEAST_KEY, window, key.re, term)

    def _when_least(self, window: int | None, term: Term) -> Term:
        if window is None:  # The run begins with z_1, so places are the iterates' numbers.
            choice = self._choice_of_least(window, term)
            return self._if_chosen(choice, choice.place)
        return self._at_least(window, term, self._input("k").re)

    def _most(self, window: int | None, term: Term) -> Term:
        return -self._least(window, -term)

    def _where_most(self, window: int | None, term: Term) -> Term:
        return self._where_least(window, -term)

    def _at_most(self, window: int | None, key: Term, term: Term) -> Term:
        return self._at_least(window, -key, term)

    def _when_most(self, window: int | None, term: Term) -> Term:
        return self._when_least(window, -term)

    def _first(self, window: int | None, condition: Term, term: Term) -> Term:
        return self._chosen(reducers.LEAST_KEY, window, condition.choose(0, NEVER), term)

    def _last(self, window: int | None, condition: Term, term: Term) -> Term:
        return self._chosen(reducers.LAST_WITH_KEY, window, condition.choose(0, NEVER), term)

    def _chosen(self, reducer: Reducer, window: int | None, key: Term, term: Term) -> Term:
        choice = ChosenIterate(*self._state(reducer, window, key, term))
        noted = choice.re if term.is_real else choice.re.apply(Op.PAIR, choice.im)
        return self._if_chosen(choice, noted)

    def _choice_of_least(self, window: int | None, term: Term) -> ChosenIterate:
        return ChosenIterate(*self._state(reducers.LEAST_KEY, window, term.re, self._input("z")))

    def _if_chosen(self, choice: ChosenIterate, value: Term) -> Term:
        return choice.key.below(NEVER / 2).choose(value, self._input(NOT_A_NUMBER).re)

    def _smooth(self, tree: Syntax, terms: list[Term]) -> Term:
        """Where the count steps up, a value as it was an iterate before becomes the latest one.

        So blending those two by the count's fraction leaves no seam.
        """
        if len(terms) != 1:
            raise self._text.error(*span(tree), "write it as smooth(e)")

        def an_iterate_before(node: Node, _arguments: list[Term]) -> Term | None:
            if part := self.parts.get(str(node.label)):
                if part.lag:
                    raise self._text.error(*span(tree), "this is smoothed twice; take one out")
                return self._part(part._replace(lag=1))
            if node.label == "n":
                return self._input("n") - 1
            return self._input("previous") if node.label == "z" else None

        (now,) = terms
        (before,) = rebuilt(self._program(), [now.index], self._graph, an_iterate_before)
        blended = (now - before) * self._input("fraction").re + before
        both_are_numbers = blended.apply(Op.EQUAL, blended)
        return (both_are_numbers & self._input("inside").is_zero()).choose(blended, now)

    def _state(self, reducer: Reducer, window: int | None, *terms: Term) -> list[Term]:
        reduction = Reduction(reducer, tuple(term.index for term in terms), window)
        return [self._part(ReducedPart(reduction, k)).re for k in range(len(reducer.start))]

    def _part(self, part: ReducedPart) -> Term:
        known = (label for label, each in self.parts.items() if each == part)
        label = next(known, f"the reduced part {len(self.parts)}")
        self.parts[label] = part
        return self._input(label)

    def _input(self, name: str) -> Term:
        return self._graph.leaf(Op.INPUT, name)

    def _program(self) -> Program:
        return Program(tuple(self._nodes.made), (), (), ())
