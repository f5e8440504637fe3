"""A program for plain doubles in which whatever no step changes is still exact.

In doubles, `(c - 1)*1e40` has nothing left of the pixel. Here it is the reference's value, which
is computed precisely and given as an input, plus the offset from that.
"""

from functools import lru_cache
from typing import NamedTuple

from qtbrot.language.nodes import Nodes
from qtbrot.language.perturbation.terms import Graph
from qtbrot.language.perturbation.values import Values
from qtbrot.language.program import PIXEL, Op, Program, Step

_OFFSET = "the pixel's offset"


class AroundReference(NamedTuple):
    """`program` reads the pixel's offset as its pixel. It has no start of its own.

    Each of its `inputs` is the reference's value of a node of `source`.
    """

    program: Program
    source: Program
    inputs: dict[str, int]


@lru_cache(maxsize=16)
def around_reference(program: Program) -> AroundReference:
    graph = Graph(program)
    rules = Values({graph.leaf(Op.INPUT, PIXEL): graph.leaf(Op.INPUT, _OFFSET)}, {})
    roots = [k for step in program.steps for k in (*step.values, step.until)]
    needed = program.needed(roots)
    # Comparisons stay as they are, since the end's are taken apart for smoothing.
    stepped = [k for k in needed if k in graph.varying or program.is_condition(k)]
    fixed = {k: rules.value(graph[k]).index for k in needed if k not in stepped}
    source = program._replace(nodes=tuple(graph.nodes.made))

    sampled = source.depending(lambda node: node.label == _OFFSET)
    nodes, inputs, copies = Nodes(most=float("inf")), dict[str, int](), dict[int, int]()

    def copy_of(index: int) -> int:
        if index in copies:
            return copies[index]
        op, _, label = source.nodes[index]
        if op in (Op.NUMBER, Op.I):
            return nodes.leaf(op, label)
        inputs[name := f"node {index}"] = index
        given = nodes.leaf(Op.INPUT, name)
        return nodes.make(Op.RE, given) if graph.is_real(index) else given

    read = {*roots, *(each for k in stepped for each in program.nodes[k].arguments)} & fixed.keys()
    for index in source.needed(fixed[k] for k in read):
        op, arguments, label = source.nodes[index]
        if label == _OFFSET:
            copies[index] = nodes.leaf(Op.INPUT, PIXEL)
        elif index in sampled:
            copies[index] = nodes.make(op, *map(copy_of, arguments))

    new = {k: copy_of(fixed[k]) for k in sorted(read)}
    for index in stepped:
        op, arguments, label = program.nodes[index]
        given = [new[k] for k in arguments]
        new[index] = nodes.make(op, *given) if given else nodes.leaf(op, label)
    steps = tuple(Step(tuple(new[k] for k in s.values), new[s.until]) for s in program.steps)
    start = (nodes.number(0),) * len(program.variables)
    return AroundReference(
        Program(tuple(nodes.made), program.variables, start, steps), source, inputs
    )
