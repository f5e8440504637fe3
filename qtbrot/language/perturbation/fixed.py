"""A program for plain doubles, in which whatever no step changes is still accurate at any depth.

A sample that has moved far from every reference goes on in plain doubles. Its variables need no
more than that, but its *fixed* nodes, which depend on no variable, may: at depth, c rounds to the
same double for every sample, so `(c - 1)*1e40` has nothing left of the pixel. Here each fixed node
is therefore the reference's value, computed precisely and given as an input, plus its offset. See
"Bases" in docs/theory.md, "Perturbing a typed formula".
"""

import math
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from qtbrot.language.nodes import Nodes
from qtbrot.language.perturbation.terms import Graph
from qtbrot.language.perturbation.values import FullStepRules
from qtbrot.language.program import PIXEL, Op, Program, Step

_PIXEL_OFFSET = "the pixel's offset"
"""The label of the input that stands for a sample's offset, while PIXEL is the reference's."""


class AroundReference(NamedTuple):
    """The program for samples in plain doubles, and how to compute its inputs."""

    program: Program
    """Its input PIXEL is the pixel's offset. Its start is all zeros, since samples join midway."""
    source: Program
    """The program that is run precisely at the reference's pixel, to give the other inputs."""
    inputs: dict[str, int]
    """For each of those inputs, the node of `source` whose value it takes."""


@lru_cache(maxsize=16)
def around_reference(program: Program) -> AroundReference:
    """The program's own steps, but with each fixed node computed from the pixel's offset."""
    graph = Graph(program)
    results = [index for step in program.steps for index in (*step.values, step.until)]
    needed = program.needed(results)
    # Conditions are kept even if fixed, since the smooth count takes the end's condition apart.
    kept = [index for index in needed if index in graph.varying or program.is_condition(index)]
    fixed = sorted(set(needed).difference(kept))

    sample_values = _add_sample_values(graph, fixed)
    source = program._replace(nodes=tuple(graph.nodes.made))

    read = set(results).union(*(program.nodes[index].arguments for index in kept))
    fixed_and_read = [index for index in fixed if index in read]
    copier = _SampleNodeCopier(graph, source)
    copies = copier.copy([sample_values[index] for index in fixed_and_read])

    nodes = copier.nodes
    new_index = dict(zip(fixed_and_read, copies, strict=True))
    for index in kept:
        op, arguments, label = program.nodes[index]
        if arguments:
            new_index[index] = nodes.make(op, *(new_index[each] for each in arguments))
        else:
            new_index[index] = nodes.leaf(op, label)
    steps = tuple(
        Step(tuple(new_index[value] for value in step.values), new_index[step.until])
        for step in program.steps
    )
    start = tuple(nodes.number(0) for _ in program.variables)
    for_samples = Program(tuple(nodes.made), program.variables, start, steps)
    return AroundReference(for_samples, source, copier.inputs)


def _add_sample_values(graph: Graph, fixed: Iterable[int]) -> dict[int, int]:
    """Adds the nodes for a sample's value of each fixed node, and maps the latter to the former."""
    leaf_offsets = {graph.leaf(Op.INPUT, PIXEL): graph.leaf(Op.INPUT, _PIXEL_OFFSET)}
    rules = FullStepRules(leaf_offsets, variable_values={})
    return {index: rules.value(graph[index]).index for index in fixed}


class _SampleNodeCopier:
    """Copies nodes of `source` to a new list, `nodes`, with the reference's values as inputs.

    Only nodes that depend on the pixel's offset are copied as operations. Any other that they read
    depends only on the reference, and becomes an input, which is listed in `inputs`.
    """

    def __init__(self, graph: Graph, source: Program) -> None:
        self._graph, self._source = graph, source
        self.nodes = Nodes(most=math.inf)
        self.inputs: dict[str, int] = {}
        self._copies: dict[int, int] = {}

    def copy(self, wanted: list[int]) -> list[int]:
        """Copies some nodes and all that they need, and gives their new indices."""
        per_sample = self._source.depending(lambda node: node.label == _PIXEL_OFFSET)
        for index in self._source.needed(wanted):
            op, arguments, label = self._source.nodes[index]
            if label == _PIXEL_OFFSET:
                self._copies[index] = self.nodes.leaf(Op.INPUT, PIXEL)
            elif index in per_sample:
                self._copies[index] = self.nodes.make(op, *map(self._stand_in, arguments))
        return [self._stand_in(index) for index in wanted]

    def _stand_in(self, index: int) -> int:
        """The new node for one of the source's: its copy, the same constant, or else an input."""
        if index in self._copies:
            return self._copies[index]
        op, _, label = self._source.nodes[index]
        if op in (Op.NUMBER, Op.I):
            return self.nodes.leaf(op, label)
        name = f"node {index}"
        self.inputs[name] = index
        new_input = self.nodes.leaf(Op.INPUT, name)
        # An input is taken to be complex. Marking it as real lets the code for it be shorter.
        return self.nodes.make(Op.RE, new_input) if self._graph.nodes.is_real(index) else new_input
