"""Finding the period and the multiplier of an orbit that never escapes, from its iterates alone.

That serves every formula. Both look at the cycle's point nearest to 0: inside a deep minibrot it is
the only one at which doubles can tell two visits apart. See "Colourings" in docs/theory.md.
"""

import math
from typing import NamedTuple

from qtbrot.language.colourings import leaves
from qtbrot.language.colourings.leaves import NEVER, complex_variable, variable
from qtbrot.language.perturbation.terms import Graph, Term
from qtbrot.language.program import Op

_RETURN_DISTANCE = 1e-3
"""An iterate is back at an earlier one if it is within this share of that one's modulus."""

_NEAR_ZERO = 0.1
"""Within this, an orbit that shrinks at every step is taken to tend to 0."""

_LEANS = complex(0.01, 0.0037)
"""Any two small numbers will do, if they are in no simple ratio."""

_RETURNS = 2
"""A period is believed after so many returns in a row."""

_PROBATION = 3
"""And once the orbit is then so many times as long. It may only have passed a repelling cycle."""

_LEAST_CHANGE = 1e-5
"""A smaller share of a cycle's point, from one visit to the next, could be only rounding."""

_ANCHOR = "the anchor's real part", "the anchor's imaginary part"
_ANCHOR_EXPONENT = "the anchor's exponent"
_ANCHOR_NUMBER = "the anchor's number"
_PATIENCE = "the patience"
_GAP = "the gap between returns"
_RUN = "the returns in a row"
_CHANGE = "the change's real part", "the change's imaginary part"
MULTIPLIER = "the multiplier's real part", "the multiplier's imaginary part"


class Tracker(NamedTuple):
    """Some variables' values before any iterate, and their values after one more."""

    starts: dict[str, float]
    updates: dict[str, Term]


def period_finder(graph: Graph) -> Tracker:
    """Brent's method, with an *anchor* that moves to any iterate that is nearer to 0 than it is.

    If nothing returns to the anchor within some patience, it moves anyway. The patience doubles.
    """
    anchor, number = complex_variable(graph, _ANCHOR), variable(graph, leaves.NUMBER)
    z = graph.leaf(Op.INPUT, leaves.MANTISSA) * _two_to(_exponent_beyond_anchor(graph))
    gap, last_gap = number - variable(graph, _ANCHOR_NUMBER), variable(graph, _GAP)
    patience, run = variable(graph, _PATIENCE), variable(graph, _RUN)
    is_back = (z - anchor).norm.apply(Op.AT_MOST, anchor.norm * _RETURN_DISTANCE**2)
    is_back |= _closes_in_on_zero(z, anchor, gap)
    is_late = patience.below(gap)
    moves = is_back | is_late | _lopsided_norm(z).below(_lopsided_norm(anchor))
    longer_run = (gap - last_gap).is_zero().choose(run + 1, 1)
    new_run = is_back.choose(longer_run, moves.choose(0, run))
    ready = run.below(_RETURNS).choose(number * _PROBATION, variable(graph, leaves.READY))
    updates = _anchor_moved(graph, moves) | {
        _PATIENCE: is_late.choose(gap * 2, patience),
        _GAP: is_back.choose(gap, last_gap),
        _RUN: new_run,
        leaves.READY: new_run.below(_RETURNS).choose(NEVER, ready),
    }
    starts = dict.fromkeys(updates, 0.0) | {_ANCHOR[0]: 1e150, _PATIENCE: 1, leaves.READY: NEVER}
    return Tracker(starts, updates)


def _closes_in_on_zero(z: Term, anchor: Term, gap: Term) -> Term:
    """An orbit that tends to 0 itself never comes back to within a share of where it was."""
    graph = z.graph
    size = (graph.leaf(Op.INPUT, leaves.MANTISSA) * variable(graph, leaves.SCALE)).norm
    return gap.below(2) & size.below(_NEAR_ZERO**2) & z.norm.below(anchor.norm)


def _lopsided_norm(z: Term) -> Term:
    """Nearly |z|^2. A symmetric formula has cycles through both z and -z, of which one must win."""
    return z.norm + z.re * z.re.modulus * _LEANS.real + z.im * z.im.modulus * _LEANS.imag


def found_cycle(graph: Graph) -> list[Term]:
    """After period_finder: the period or 0, and the number of an iterate that is nearest to 0."""
    period = variable(graph, _RUN).below(_RETURNS).choose(0, variable(graph, _GAP))
    return [period, variable(graph, _ANCHOR_NUMBER)]


def multiplier_finder(graph: Graph) -> Tracker:
    """The multiplier is the ratio of the changes between three visits to a point of the cycle.

    The latest changes that are well above rounding are used. The orbit must end at such a visit.
    """
    number, period = variable(graph, leaves.NUMBER), variable(graph, leaves.PERIOD)
    to_go = variable(graph, leaves.UNTIL) - number - 1
    is_visit = (((to_go + 0.5) / period).apply(Op.FLOOR) * period - to_go).is_zero()
    follows = (number - variable(graph, _ANCHOR_NUMBER) - period).is_zero()
    z, scale = graph.leaf(Op.INPUT, leaves.MANTISSA), _two_to(-_exponent_beyond_anchor(graph))
    change = follows.choose(z - complex_variable(graph, _ANCHOR) * scale, 0)
    last_change = complex_variable(graph, _CHANGE) * scale
    is_clear = is_visit & follows & (z.norm * _LEAST_CHANGE**2).below(last_change.norm)
    updates = _anchor_moved(graph, is_visit)
    updates |= _set_if(is_visit, _CHANGE, change) | _set_if(
        is_clear, MULTIPLIER, change / last_change
    )
    return Tracker(dict.fromkeys(updates, 0.0) | {_ANCHOR_NUMBER: -NEVER}, updates)


def _anchor_moved(graph: Graph, moves: Term) -> dict[str, Term]:
    updates = _set_if(moves, _ANCHOR, graph.leaf(Op.INPUT, leaves.MANTISSA))
    for name, source in (_ANCHOR_EXPONENT, leaves.EXPONENT), (_ANCHOR_NUMBER, leaves.NUMBER):
        updates[name] = moves.choose(variable(graph, source), variable(graph, name))
    return updates


def _set_if(condition: Term, names: tuple[str, str], value: Term) -> dict[str, Term]:
    parts = zip(names, (value.re, value.im), strict=True)
    return {name: condition.choose(part, variable(value.graph, name)) for name, part in parts}


def _exponent_beyond_anchor(graph: Graph) -> Term:
    return variable(graph, leaves.EXPONENT) - variable(graph, _ANCHOR_EXPONENT)


def _two_to(exponent: Term) -> Term:
    return (exponent * math.log(2)).apply(Op.EXP)
