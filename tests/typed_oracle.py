"""Plain iteration of a typed formula in gmpy2. It shares only the parser with the engine."""

import operator

import gmpy2
from gmpy2 import mpc, mpfr

from qtbrot.language.program import BAILOUT, CONSTANT, PIXEL

_LARGEST = 1e12  # exp, sin and cos of anything larger overflow, or take gmpy2 very long.


def _bounded(function):
    return lambda z: function(z) if abs(z) < _LARGEST else mpc("nan")


def _exp(z):
    return mpc(0) if z.real < -_LARGEST else _bounded(gmpy2.exp)(z)


def _tan(z):
    if abs(z.imag) > 1e4:
        return mpc(0, gmpy2.sign(z.imag))
    return _bounded(gmpy2.sin)(z) / _bounded(gmpy2.cos)(z)


_NUMBERS = {
    "i": lambda: 1j,
    "pi": gmpy2.const_pi,
    "add": operator.add,
    "subtract": operator.sub,
    "multiply": operator.mul,
    "divide": operator.truediv,
    "negate": operator.neg,
    "square": lambda z: z * z,
    "power": lambda a, b: _exp(b * gmpy2.log(a)) if a != 0 else int(b == 0),
    "pair": lambda a, b: mpc(a.real, b.real),
    "re": lambda z: z.real,
    "im": lambda z: z.imag,
    "conj": lambda z: z.conjugate(),
    "abs": abs,
    "norm": gmpy2.norm,
    "arg": gmpy2.phase,
    "floor": lambda z: mpc(gmpy2.rint_floor(z.real), gmpy2.rint_floor(z.imag)),
    "sqrt": gmpy2.sqrt,
    "exp": _exp,
    "log": gmpy2.log,
    "sin": _bounded(gmpy2.sin),
    "cos": _bounded(gmpy2.cos),
    "tan": _tan,
    "where": lambda condition, a, b: a if condition else b,
}
_CONDITIONS = {
    "less": lambda a, b: a.real < b.real,
    "at_most": lambda a, b: a.real <= b.real,
    "equal": operator.eq,
    "not": operator.not_,
    "and": operator.and_,
    "or": operator.or_,
}


def true_count(scene, x, y, spare_bits=0):
    """At a place in the view, in its heights from its centre; or -1."""
    formula, point = scene.formula, scene.view.point_at(x, y)
    program, bits = formula.program, 160 + spare_bits + 10 * max(scene.view.zoom.adjusted(), 0)
    with gmpy2.context(precision=bits, emax=1 << 20, emin=-(1 << 20)):
        inputs = {each.name: _number(each) for each in formula.parameters}
        inputs |= {PIXEL: _number(point), BAILOUT: mpc(mpfr(repr(formula.bailout)))}
        if formula.julia:
            inputs[CONSTANT] = _number(formula.julia)
        state = _values(program, program.start, program.needed(program.start), inputs, {})
        turns = [(*step.values, step.until) for step in program.steps]
        orders = [program.needed(roots) for roots in turns]
        for n in range(scene.iterations):
            variables, turn = dict(zip(program.variables, state, strict=True)), n % len(turns)
            *state, ended = _values(program, turns[turn], orders[turn], inputs, variables)
            if ended or not all(map(gmpy2.is_finite, state)):
                return n + 1
    return -1


def _values(program, roots, order, inputs, variables):
    known, zero = {}, mpc(0)
    for index in order:
        op, arguments, label = program.nodes[index]
        given = [known[k] for k in arguments]
        if op in _CONDITIONS:
            known[index] = _CONDITIONS[op](*given)
        elif op in _NUMBERS:  # Adding 0 makes it complex, and leaves no negative zero.
            known[index] = _NUMBERS[op](*given) + zero
        elif op == "number":
            known[index] = mpc(mpfr(str(label)))
        else:
            known[index] = (inputs if op == "input" else variables)[label]
    return [known[root] for root in roots]


def _number(exact):
    return mpc(mpfr(str(exact.re)), mpfr(str(exact.im or 0)))
