"""Everything that is derived from a program, in the form that the engine and the kernels take.

To iterate samples as offsets, the kernels need steps that act on offsets, and the engine needs to
know which of the reference's values those read, and how far they hold. `derive` builds all of that
as new nodes of the formula's program. A new node that depends on a slot is computed by each sample,
in doubles. Any other depends only on the reference, so the engine computes it once for each
iteration, and stores it for the samples. See docs/theory.md, "Perturbing a typed formula".
"""

from functools import lru_cache
from typing import NamedTuple

from qtbrot.language.depth import is_analytic, steps_read_pixel
from qtbrot.language.ending import end_tests_of
from qtbrot.language.perturbation.bounds import OffsetBounds, inverse_smooth_radius_of
from qtbrot.language.perturbation.derivatives import directional_derivatives
from qtbrot.language.perturbation.offsets import OffsetRules
from qtbrot.language.perturbation.slots import END_TESTS, ENDED, JUMPED, OFFSETS, PIXEL_SLOT
from qtbrot.language.perturbation.terms import Graph, Term
from qtbrot.language.perturbation.values import FullStepRules, RulesFromInfinity
from qtbrot.language.program import CONDITIONS, PIXEL, Node, Op, Program

_MOST_DECADES_IN_CODE = 100
"""A constant further from 1, in powers of ten, is stored, since it may need a wide number."""

Routine = dict[int, int]
"""A derived step. For each slot that it writes, it gives the index of the node that goes there."""


class BoundNodes(NamedTuple):
    """The indices of the nodes that say how far from the reference a step's shortcuts hold."""

    curvature: int
    """While no offset exceeds r, the step is within about curvature r^2 of its linear part."""
    inverse_smooth_radius: int
    """The reciprocal of the distance to the nearest cut, pole or change of a comparison."""
    inverse_fold_radius: int
    """The reciprocal of the distance to the nearest fold."""


class Turn(NamedTuple):
    """What is derived from one step of a formula, or from its start. Nodes are given by index."""

    offset_step: Routine
    """Writes only the variables' offsets, and holds only within the smooth radius."""
    full_step: Routine
    """Holds for offsets of any size. It also writes values, JUMPED, ENDED and the end tests."""
    step_from_infinity: Routine
    """Takes the place of the full step where the reference is at a base at infinity."""
    stored: tuple[int, ...]
    """The nodes whose values those three read from the reference. The variables come first."""
    slopes: tuple[int, ...]
    """The derivatives of the variables' new values.

    The outermost order is what they are taken by: each variable, and then the pixel. Within that
    comes its real and then its imaginary part, and within that each new value.
    """
    bounds: BoundNodes


class Derived(NamedTuple):
    """A formula's program, with all that is needed to perturb it."""

    program: Program
    """The formula's own, with the derived nodes after its nodes."""
    start: Turn
    steps: tuple[Turn, ...]
    real: frozenset[int]
    """The nodes whose imaginary part is always 0."""
    analytic: bool
    """Whether the variables are analytic functions of the pixel."""
    steps_read_pixel: bool
    """If not, as in a Julia set, the pixel only decides where an orbit starts."""


@lru_cache(maxsize=16)
def derive(program: Program) -> Derived:
    """The steps for offsets, the derivatives and the bounds, of a program's start and each step."""
    graph = Graph(program)
    start = _TurnBuilder(graph, program, program.start, until=None).build()
    steps = tuple(
        _TurnBuilder(graph, program, step.values, step.until).build() for step in program.steps
    )
    nodes = tuple(graph.nodes.made)
    return Derived(
        program=program._replace(nodes=nodes),
        start=start,
        steps=steps,
        real=frozenset(index for index in range(len(nodes)) if graph.nodes.is_real(index)),
        analytic=is_analytic(program),
        steps_read_pixel=steps_read_pixel(program),
    )


@lru_cache(maxsize=32)
def with_pauses(program: Program, turns: tuple[int, ...]) -> Program:
    """The program, made to pause before any step that would land beside a base's image.

    A base's image is the state that one step takes it to. The step's derivative is 0 at a base, so
    in plain doubles it would merge nearby samples. Pausing lets a sample be rebased first.

    `turns` gives, for each base, which of the program's steps is taken from it. The images and the
    radii around them are new inputs, named by `pause_input`.
    """
    graph, steps = Graph(program), list(program.steps)
    variables = len(program.variables)
    for base, turn in enumerate(turns):
        step = steps[turn]
        image = [graph.leaf(Op.INPUT, pause_input(base, k)) for k in range(variables)]
        radius = graph.leaf(Op.INPUT, pause_input(base, variables))
        squared_distance = graph.total(
            (graph[new_value] - target).norm
            for new_value, target in zip(step.values, image, strict=True)
        )
        lands_beside_image = squared_distance.below(radius.norm)
        steps[turn] = step._replace(pauses=(*step.pauses, (base, lands_beside_image.index)))
    return program._replace(nodes=tuple(graph.nodes.made), steps=tuple(steps))


def pause_input(base: int, k: int) -> str:
    """The name of an input that `with_pauses` adds for a base.

    Input k is variable k of the base's image. The one after the last variable is the radius.
    """
    return f"base {base}, {k}"


def _is_literal(node: Node) -> bool:
    """Whether a node is a constant that is written into the code, and so need not be stored."""
    if node.op is Op.I:
        return True
    if node.label is None or isinstance(node.label, str):
        return False
    return abs(node.label.adjusted()) < _MOST_DECADES_IN_CODE


class _TurnBuilder:
    """Adds to a graph all that is derived from one step."""

    def __init__(
        self, graph: Graph, program: Program, new_values: tuple[int, ...], until: int | None
    ) -> None:
        """`new_values` has each variable's node after the step, and `until` the end's condition.

        A formula's start is treated as a step that has no such condition.
        """
        self._graph, self._program, self._until = graph, program, until
        self._variables = [graph.leaf(Op.VARIABLE, name) for name in program.variables]
        self._pixel = graph.leaf(Op.INPUT, PIXEL)
        self._new_values = [graph[index] for index in new_values]
        results = new_values if until is None else (*new_values, until)
        self._nodes = [graph[index] for index in program.needed(results)]
        """The formula's nodes that this step computes, each after its arguments."""
        self._first_value_slot = OFFSETS + len(self._variables)

    def build(self) -> Turn:
        offsets = self._variables_in_slots(OFFSETS)
        values = self._variables_in_slots(self._first_value_slot)
        offsets[self._pixel] = self._graph.slot(PIXEL_SLOT)
        offset_step = self._new_offsets(OffsetRules(offsets))
        full_step = self._full_step(FullStepRules(offsets, values))
        step_from_infinity = self._full_step(RulesFromInfinity(offsets, values))
        bounds = self._bounds()
        stored = self._stored_nodes([offset_step, full_step, step_from_infinity])
        return Turn(offset_step, full_step, step_from_infinity, stored, self._slopes(), bounds)

    def _variables_in_slots(self, first_slot: int) -> dict[Term, Term]:
        """For each variable, the node that reads its slot in a run of consecutive slots."""
        return {
            variable: self._graph.slot(slot)
            for slot, variable in enumerate(self._variables, first_slot)
        }

    def _new_offsets(self, rules: OffsetRules) -> Routine:
        """The routine that writes each variable's offset after the step."""
        # The rules remember their results, so visiting the nodes in order avoids deep recursion.
        for node in self._nodes:
            if node.op not in CONDITIONS:
                rules.value(node)
        return {
            slot: rules.offset(node).index for slot, node in enumerate(self._new_values, OFFSETS)
        }

    def _full_step(self, rules: FullStepRules) -> Routine:
        """The routine that writes new offsets and values, and whether a sample jumped or ended."""
        routine = self._new_offsets(rules)
        jumped = self._graph.term(0)
        for slot, node in enumerate(self._new_values, self._first_value_slot):
            routine[slot] = rules.value(node).index
        for jump in rules.jumps:  # The result is 1 if any of them holds.
            jumped = jump.choose(1, jumped)
        routine[JUMPED] = jumped.index
        if self._until is not None:
            routine |= self._ending(rules, self._until)
        return routine

    def _ending(self, rules: FullStepRules, until: int) -> Routine:
        """The routine that tests the end, and writes each end test's sides for the smooth count."""
        routine = {ENDED: rules.condition(self._graph[until]).index}
        end_tests = end_tests_of(self._program, until)
        sides = [side for end_test in end_tests for side in (end_test.value, end_test.level)]
        for slot, side in enumerate(sides, END_TESTS):
            routine[slot] = rules.value(self._graph[side]).index
        return routine

    def _bounds(self) -> BoundNodes:
        """The step's two reciprocal radii, and its curvature summed over all the new values."""
        bounds = OffsetBounds(self._graph, self._nodes)
        curvature = self._graph.total(bounds.of_node[node].curvature for node in self._new_values)
        inverse_smooth = inverse_smooth_radius_of(self._graph, self._nodes, bounds)
        return BoundNodes(curvature.index, inverse_smooth.index, bounds.inverse_fold_radius.index)

    def _stored_nodes(self, routines: list[Routine]) -> tuple[int, ...]:
        """The nodes whose values the reference must store, for samples to run some routines.

        They are the variables, and then each node that a routine reads but that depends on no slot.
        """
        program = self._program._replace(nodes=tuple(self._graph.nodes.made))
        per_sample = program.depending(lambda node: node.op is Op.SLOT)
        of_reference = set(range(len(program.nodes))) - per_sample

        results = [index for routine in routines for index in routine.values()]
        read = set(results)
        for index in program.needed(results, known=dict.fromkeys(of_reference)):
            read.update(program.nodes[index].arguments)

        variables = [variable.index for variable in self._variables]
        others = read.intersection(of_reference).difference(variables)
        return (*variables, *(k for k in sorted(others) if not _is_literal(program.nodes[k])))

    def _slopes(self) -> tuple[int, ...]:
        """The nodes of the step's derivatives, in the order that `Turn.slopes` describes."""
        slopes = []
        for leaf in (*self._variables, self._pixel):
            for direction in self._graph.term(1), self._graph.leaf(Op.I):
                derivatives = directional_derivatives(self._nodes, {leaf: direction})
                slopes += [derivatives[node].index for node in self._new_values]
        return tuple(slopes)
