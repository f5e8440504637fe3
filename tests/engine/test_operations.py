"""Every operation is in every place that needs it. A failure's name says which place lacks which.

test_functions.py checks that the values are true.
"""

import pytest

from qtbrot.kernels.derived.emitting import compile_derived
from qtbrot.kernels.typed.emitting import compile_program
from qtbrot.language.growth import degree_at_infinity
from qtbrot.language.operations.in_gmpy2 import IN_GMPY2
from qtbrot.language.operations.in_numpy import IN_COMPLEX_ARRAYS, IN_REAL_OR_COMPLEX_ARRAYS
from qtbrot.language.operations.in_python import IN_PYTHON
from qtbrot.language.operations.traits import TRAITS, ResultType
from qtbrot.language.perturbation.bounds import OffsetBounds
from qtbrot.language.perturbation.derivatives import directional_derivatives
from qtbrot.language.perturbation.offsets import OffsetRules
from qtbrot.language.perturbation.terms import Graph
from qtbrot.language.program import CONDITIONS, PIXEL, Op, Program, Step

LOOKED_UP = {Op.NUMBER, Op.INPUT, Op.VARIABLE, Op.SLOT}
"""These have their value from their label, so there is nothing to compute."""
COMPUTED = [op for op in Op if op not in LOOKED_UP]

TABLES = {
    "IN_PYTHON in language/operations/in_python.py": IN_PYTHON,
    "IN_COMPLEX_ARRAYS in language/operations/in_numpy.py": IN_COMPLEX_ARRAYS,
    "IN_REAL_OR_COMPLEX_ARRAYS in language/operations/in_numpy.py": IN_REAL_OR_COMPLEX_ARRAYS,
    "IN_GMPY2 in language/operations/in_gmpy2.py": IN_GMPY2,
}


def program_with(op):
    """Its step is z = op(z, z + c, ...) + z, with as many arguments as the operation takes."""
    if op not in TRAITS:
        pytest.fail(f"TRAITS in language/operations/traits.py lacks {op.name}")
    graph = Graph(Program((), (), (), ()))
    z, c = graph.leaf(Op.VARIABLE, "z"), graph.leaf(Op.INPUT, PIXEL)
    arguments = [z + c * k for k in range(TRAITS[op].arguments)]
    result = graph.make(op, *arguments) if arguments else graph.leaf(op)
    step = Step(((result + z).index,), graph.term(4).below(z).index)
    assert result.op is op
    return Program(tuple(graph.nodes.made), ("z",), (c.index,), (step,))


def step_as_terms(program):
    """A graph, its variable and its pixel, and the nodes of the step's new value, in order."""
    graph = Graph(program)
    nodes = [graph[index] for index in program.needed(program.steps[0].values)]
    return graph, graph.leaf(Op.VARIABLE, "z"), graph.leaf(Op.INPUT, PIXEL), nodes


def build_offsets(program):
    graph, z, c, nodes = step_as_terms(program)
    OffsetRules({z: graph.slot(1), c: graph.slot(0)}).offset(nodes[-1])


def build_derivatives(program):
    graph, z, _, nodes = step_as_terms(program)
    directional_derivatives(nodes, {z: graph.term(1)})


def build_bounds(program):
    graph, _, _, nodes = step_as_terms(program)
    OffsetBounds(graph, nodes)


RULES = {
    "language/growth.py": lambda program: degree_at_infinity(program, {}),
    "language/perturbation/offsets.py": build_offsets,
    "language/perturbation/derivatives.py": build_derivatives,
    "language/perturbation/bounds.py": build_bounds,
    "kernels/typed/operations.py": compile_program,
    "the wide numbers of kernels/derived": compile_derived,
}
"""Each raises an exception if it is given a program with an operation that it does not know."""


def test_every_operation_has_traits():
    assert set(Op) - TRAITS.keys() == set(), "TRAITS in language/operations/traits.py lacks these"


def test_the_conditions_are_the_operations_that_give_truth_values():
    giving_truth = {op for op, traits in TRAITS.items() if traits.result is ResultType.TRUTH}
    assert giving_truth == CONDITIONS, "CONDITIONS in language/program.py differs from TRAITS"


@pytest.mark.parametrize("place", TABLES)
def test_a_table_has_every_operation(place):
    assert set(COMPUTED) - TABLES[place].keys() == set(), f"{place} lacks these"


@pytest.mark.parametrize("op", COMPUTED, ids=lambda op: op.name)
@pytest.mark.parametrize("place", RULES)
def test_a_set_of_rules_has_every_operation(place, op):
    program = program_with(op)
    try:
        RULES[place](program)
    except (AttributeError, KeyError, NotImplementedError) as error:
        raise AssertionError(f"{place}, or a place that it uses, lacks {op.name}") from error
