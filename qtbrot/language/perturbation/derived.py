"""Everything that is derived from a program, in the form that the engine and kernels take."""

from functools import lru_cache
from typing import NamedTuple

from qtbrot.language.depth import is_analytic, steps_read_pixel
from qtbrot.language.ending import end_tests_of
from qtbrot.language.perturbation.bounds import Bounds, derivatives
from qtbrot.language.perturbation.offsets import Offsets
from qtbrot.language.perturbation.slots import END_TESTS, ENDED, JUMPED, OFFSETS, PIXEL_SLOT
from qtbrot.language.perturbation.terms import Graph
from qtbrot.language.perturbation.values import Differences, Values
from qtbrot.language.program import CONDITIONS, PIXEL, Node, Op, Program, Step

_LARGEST_IMMEDIATE = 100  # digits

Routine = dict[int, int]
"""The node that goes into each of some slots."""


class Turn(NamedTuple):
    """A step, or the start.

    `offset_step` gives only offsets, and holds only near the reference. `full_step` gives all the
    slots, and so does `step_from_infinity`, for a base there. They read the reference's nodes that
    are `stored`, of which the first are the variables. `slopes` are the new values' derivatives:
    for each variable and then the pixel, by its real and then its imaginary part. `bounds` are the
    curvature, and the reciprocals of the distances to the nearest discontinuity and fold.
    """

    offset_step: Routine
    full_step: Routine
    step_from_infinity: Routine
    stored: tuple[int, ...]
    slopes: tuple[int, ...]
    bounds: tuple[int, int, int]


class Derived(NamedTuple):
    """`program` has all the new nodes, and `real` those of them that are real."""

    program: Program
    start: Turn
    steps: tuple[Turn, ...]
    real: frozenset[int]
    analytic: bool
    """Whether the variables are analytic functions of the pixel."""
    steps_read_pixel: bool


@lru_cache(maxsize=16)
def derive(program: Program) -> Derived:
    graph = Graph(program)
    start, *steps = (
        _TurnMaker(graph, program, step).turn()
        for step in (Step(program.start, -1), *program.steps)
    )
    return Derived(
        program._replace(nodes=tuple(graph.nodes.made)),
        start,
        tuple(steps),
        frozenset(filter(graph.is_real, range(len(graph.nodes.made)))),
        is_analytic(program),
        steps_read_pixel(program),
    )


@lru_cache(maxsize=32)
def with_pauses(program: Program, turns: tuple[int, ...]) -> Program:
    """The program, pausing before a step that would land beside a base's first step.

    `turns` has each base's step. The inputs that this adds are named by `pause_input`.
    """
    graph, steps = Graph(program), list(program.steps)
    for base, turn in enumerate(turns):
        step = steps[turn]
        *targets, radius = (
            graph.leaf(Op.INPUT, pause_input(base, k)) for k in range(len(step.values) + 1)
        )
        gaps = (graph[value] - target for value, target in zip(step.values, targets, strict=True))
        near = graph.total(gap.norm for gap in gaps).below(radius.norm)
        steps[turn] = step._replace(pauses=(*step.pauses, (base, near.index)))
    return program._replace(nodes=tuple(graph.nodes.made), steps=tuple(steps))


def pause_input(base: int, k: int) -> str:
    """Each variable after the base's first step, and then how near to those a pause is."""
    return f"base {base}, {k}"


def is_immediate(node: Node) -> bool:
    """Whether it is a constant that code can hold, rather than one that is stored."""
    label = node.label
    return node.op is Op.I or (
        not isinstance(label, str | None) and abs(label.adjusted()) < _LARGEST_IMMEDIATE
    )


class _TurnMaker:
    def __init__(self, graph: Graph, program: Program, step: Step) -> None:
        self._graph, self._ends = graph, step.until >= 0
        self._variables = [graph.leaf(Op.VARIABLE, name) for name in program.variables]
        self._pixel, self._new = graph.leaf(Op.INPUT, PIXEL), [graph[k] for k in step.values]
        self._until = graph[step.until]
        self._end_tests = end_tests_of(program, step.until) if self._ends else []
        roots = [*step.values, *[step.until] * self._ends]
        self._nodes = [graph[k] for k in program.needed(roots)]
        self._numbers = [each for each in self._nodes if each.op not in CONDITIONS]

    def turn(self) -> Turn:
        graph, count = self._graph, len(self._variables)
        offsets = {leaf: graph.slot(OFFSETS + k) for k, leaf in enumerate(self._variables)}
        values = {leaf: graph.slot(OFFSETS + count + k) for k, leaf in enumerate(self._variables)}
        offsets[self._pixel] = graph.slot(PIXEL_SLOT)
        quiet = self._offsets(Offsets(offsets))
        full, far = self._full(Values(offsets, values)), self._full(Differences(offsets, values))
        bounds = Bounds(graph, self._nodes)
        curvature = graph.total(bounds.changes[node].curvature for node in self._new)
        return Turn(
            quiet,
            full,
            far,
            self._stored([*quiet.values(), *full.values(), *far.values()]),
            self._slopes(),
            (curvature.index, bounds.roughness.index, bounds.creasing.index),
        )

    def _offsets(self, rules: Offsets) -> Routine:
        for node in self._numbers:
            rules.value(node)
        return {OFFSETS + k: rules.offset(node).index for k, node in enumerate(self._new)}

    def _full(self, rules: Values) -> Routine:
        routine, jumped = self._offsets(rules), self._graph.term(0)
        for k, node in enumerate(self._new, OFFSETS + len(self._new)):
            routine[k] = rules.value(node).index
        for jump in rules.jumps:
            jumped = jump.choose(1, jumped)
        routine[JUMPED] = jumped.index
        if self._ends:
            routine[ENDED] = rules.condition(self._until).index
        sides = (side for end_test in self._end_tests for side in end_test[:2])
        return routine | {
            k: rules.value(self._graph[n]).index for k, n in enumerate(sides, END_TESTS)
        }

    def _stored(self, roots: list[int]) -> tuple[int, ...]:
        whole = Program(tuple(self._graph.nodes.made), (), (), ())
        sampled = whole.depending(lambda node: node.op is Op.SLOT)
        known = dict.fromkeys(set(range(len(whole.nodes))) - sampled)
        read = {*roots, *(a for k in whole.needed(roots, known) for a in whole.nodes[k].arguments)}
        wanted = (k for k in sorted(read - sampled) if not is_immediate(whole.nodes[k]))
        return tuple(dict.fromkeys([*(leaf.index for leaf in self._variables), *wanted]))

    def _slopes(self) -> tuple[int, ...]:
        slopes = []
        for leaf in (*self._variables, self._pixel):
            for direction in self._graph.term(1), self._graph.leaf(Op.I):
                known = derivatives(self._nodes, {leaf: direction})
                slopes += [known[node].index for node in self._new]
        return tuple(slopes)
